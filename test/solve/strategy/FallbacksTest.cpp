// The table of fallbacks, with made-up outcomes in place of solves.

#include "solve/strategy/Fallbacks.hpp"
#include "support/Inside.hpp"

using namespace LSCM::Details;
using LSCM::Status;
using Support::Inside;

namespace {

TEST(Fallbacks, AreNotTriedAfterASuccess) {
  Inside inside(Support::riccatiFrom(0));
  for (const Route route : {Route::Start, Route::March, Route::Adapt, Route::FixedMesh}) {
    int calls = 0;
    pursue({inside.context}, Plan(route), [&](const Plan& plan) {
      ++calls;
      Outcome outcome{plan, Attempt(Verdict{Status::Solved, ""})};
      outcome.attempt.x = coarseGuess(inside.context);
      return outcome;
    });
    EXPECT_EQ(calls, 1);
  }
}

TEST(Fallbacks, ReportTheFirstFailureIfNoOtherStartConverges) {
  Inside inside(Support::riccatiFrom(0));
  std::vector<Approach> starts;
  const Outcome best = pursue({inside.context}, Plan(Route::Start), [&](const Plan& plan) {
    starts.push_back(plan.approach);
    return Outcome{plan, Attempt(Verdict{Status::NotConverged, std::to_string(starts.size())})};
  });
  EXPECT_THAT(starts,
              testing::ElementsAre(Approach::Plain, Approach::Relaxed, Approach::Above, Approach::Below));
  EXPECT_EQ(best.attempt.verdict.message, "1");
}

TEST(Fallbacks, TightenAMarchUntilItMeetsTheToleranceIfItCanBeRepeated) {
  Inside inside(Support::riccatiFrom(0));
  Plan first(Route::March);
  first.stepping = steppingFor(inside.context, 1, 1);
  const auto execute = [&](const Plan& plan) {
    Outcome outcome{plan, {}};
    outcome.attempt.x = coarseGuess(inside.context);
    outcome.attempt.errors = {1e3 * plan.stepping.tolerance};
    outcome.march.stepping = plan.stepping;
    return outcome;
  };
  EXPECT_LE(pursue({inside.context}, first, execute).attempt.error(), 1e-8);
  EXPECT_DOUBLE_EQ(pursue({inside.context, false}, first, execute).attempt.error(), 1e-5);
}

}  // namespace
