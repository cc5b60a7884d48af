#include <gmock/gmock.h>

#include <cmath>

#include "solve/step/Controller.hpp"

using namespace LSCM::Details;
using Action = Decision::Action;

namespace {

/// The order is 10.
constexpr ControlLaw law{1e-9, 1e-8, 3, 11, 5};
constexpr double floorLevel = 1e-16;

/// A step of length 1 whose error is this many times the tolerance.
Trial trialWith(double ratio) {
  return {1, law.degree, false, true, {ratio * 1e-9, ratio * 1e-10, floorLevel}, false};
}

Trial noisy() { return {1, law.degree, false, true, {1e-6, floorLevel / 2, floorLevel}, false}; }

Control planned(double width) {
  Control control;
  control.width = width;
  return control;
}

/// That of exp(t) on an interval of this length, roughly.
std::vector<double> spectrumFor(double width) {
  std::vector<double> terms(law.degree);
  for (int l = 0; l < law.degree; ++l) terms[l] = std::pow(width, l);
  return terms;
}

TEST(Controller, AimsJustBelowTheToleranceByTheOrder) {
  for (const double ratio : {0.01, 1.0, 2.0, 1024.0}) {
    const Decision decision = decide(law, planned(1), {}, trialWith(ratio));
    EXPECT_EQ(decision.action, ratio <= 2 ? Action::Accept : Action::Reject);
    const double predicted = ratio * std::pow(decision.control.width, 10);
    EXPECT_THAT(predicted, testing::AllOf(testing::Gt(0.1), testing::Lt(0.5))) << ratio;
  }
}

TEST(Controller, BoundsTheChangeOfLength) {
  EXPECT_EQ(decide(law, planned(1), {}, trialWith(0)).control.width, 2.5);
  EXPECT_EQ(decide(law, planned(1), {}, trialWith(1e30)).control.width, 0.1);
  TrialLog log;
  log.failures = 1;
  EXPECT_EQ(decide(law, planned(1), log, trialWith(1e-6)).control.width, 1);
}

TEST(Controller, RejectsAnErrorThatIsNotANumber) {
  const Decision decision = decide(law, planned(1), {}, trialWith(NAN));
  EXPECT_EQ(decision.action, Action::Reject);
  EXPECT_LT(decision.control.width, 1);
}

TEST(Controller, ExpectsAFallingOptimumToFallAgain) {
  Control falling = planned(1);
  falling.optimum = 1.25;
  EXPECT_DOUBLE_EQ(decide(law, falling, {}, trialWith(1)).control.width,
                   0.8 * decide(law, planned(1), {}, trialWith(1)).control.width);
}

TEST(Controller, ShortensAfterAFailureAndAFirstStepMore) {
  Trial failed = trialWith(1);
  failed.converged = false;
  TrialLog log;
  EXPECT_EQ(decide(law, planned(1), log, failed).control.width, 0.5);
  EXPECT_EQ(decide(law, planned(1), log, failed).trials.failures, 1);
  log.first = true;
  EXPECT_LT(decide(law, planned(1), log, failed).control.width, 0.5);
}

TEST(Controller, MeetsNoiseWithPrecisionLengthOrDegree) {
  Trial trial = noisy();
  trial.canRaisePrecision = true;
  EXPECT_EQ(decide(law, planned(1), {}, trial).action, Action::RaisePrecision);
  const Decision longer = decide(law, planned(1), {}, noisy());
  EXPECT_EQ(longer.action, Action::Retry);
  EXPECT_GT(longer.control.width, 1);

  trial = noisy();
  trial.limited = true;
  trial.spectrum = spectrumFor(1e-4);
  const Decision lower = decide(law, planned(1), {}, trial);
  EXPECT_EQ(lower.action, Action::Retry);
  EXPECT_EQ(lower.trials.degree, 6);
  trial.degree = 6;
  EXPECT_EQ(decide(law, lower.control, lower.trials, trial).action, Action::Accept);
}

TEST(Controller, TakesAResidualThatWillNotFallForTheModelsNoise) {
  const Trial stalled{1, law.degree, false, true, {1e-7, 1e-13, floorLevel}, false};
  const Decision first = decide(law, planned(1), {}, stalled);
  EXPECT_EQ(first.control.modelNoise, 0);
  const Decision second = decide(law, first.control, first.trials, stalled);
  EXPECT_EQ(second.control.modelNoise, 0) << "A step that is a little shorter proves nothing.";
  EXPECT_GT(decide(law, second.control, second.trials, stalled).control.modelNoise, 1e-13);
}

TEST(Controller, KeepsItsPlanAcrossAStop) {
  Trial cut = trialWith(1e-9);
  cut.limited = true;
  EXPECT_EQ(decide(law, planned(40), {}, cut).control.width, 40);
}

TEST(Controller, LowersTheDegreeOnlyOfStepsFarShorterThanPlanned) {
  Control control = planned(0.1);
  control.spectrum = spectrumFor(0.1);
  control.spectrumWidth = 0.1;
  // The tail of degree N is 0.09 h^(N - 3), and has to be below 3e-10.
  EXPECT_EQ(degreeFor(law, control, 1e-3, true), 6);
  EXPECT_EQ(degreeFor(law, control, 1e-2, true), 8);
  EXPECT_EQ(degreeFor(law, control, 1e-9, true), law.leastDegree);
  EXPECT_EQ(degreeFor(law, control, 0.08, true), law.degree);
  EXPECT_EQ(degreeFor(law, control, 1e-3, false), law.degree);

  Trial low = trialWith(100);
  low.degree = 6;
  const Decision decision = decide(law, control, {}, low);
  EXPECT_GT(decision.trials.degree, 6);
  EXPECT_EQ(decision.control.width, control.width);
}

TEST(Controller, LeavesNoSliverBeforeAStop) {
  EXPECT_EQ(endOfStep(0, 1, 10, infinity), 1);
  EXPECT_EQ(endOfStep(0, 1, 1.01, infinity), 1.01);
  EXPECT_EQ(endOfStep(0, 1, 1.5, infinity), 0.75);
  EXPECT_EQ(endOfStep(0, 5, 1.01, 1), 0.505);
  EXPECT_EQ(endOfStep(0.1 + 0.1, 1, 0.1 + 0.1 + 0.1, 0.1), 0.1 + 0.1 + 0.1);
}

}  // namespace
