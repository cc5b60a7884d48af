#include <mutex>
#include <set>
#include <thread>

#include "support/Support.hpp"

using namespace Support;
using LSCM::Problem;

namespace {

/// Bratu's problem, with a term that sets in halfway, so that the blocks differ in their zeros.
Problem bratu(const std::function<void(double)>& called) {
  Problem problem({"y", "w", "z"}, {0, 1}, [called](auto t, auto x, auto dx, auto f) {
    called(static_cast<double>(t));
    f[0] = dx[0] - x[1];
    f[1] = dx[1] + exp(x[0]);
    f[2] = x[2] - (t > 0.5 ? 1.0 : 0.0) * x[1];
  });
  return problem.fix("y", 0, 0).fix("y", 1, 0).breakpoints({0.5});
}

TEST(ThreadsOnRanks, DoNotChangeTheResult) {
  const double a = 1.5171645990508;  // a = sqrt(2) cosh(a / 4)
  const Problem plain = bratu([](double /*t*/) {});
  for (const ParameterList& parameters :
       {fixed(4, 3000), fixed(20, 40), ParameterList().set("Maximum Step", 1e-3)}) {
    const LSCM::Solution one = solve(plain, parameters);
    EXPECT_NEAR(one.sample({0.5})[0].x[0], 2 * std::log(std::cosh(a / 4)), 1e-10);
    for (const Problem& problem : {plain, Problem(plain).threadSafe()}) {
      for (const int threads : {2, 3}) {
        const LSCM::Solution many = solve(problem, ParameterList(parameters).set("Threads", threads));
        EXPECT_EQ(distance(one, many), 0);
        EXPECT_EQ(one.report().residual, many.report().residual);
        EXPECT_EQ(one.report().errorEstimates, many.report().errorEstimates);
      }
    }
  }
}

TEST(Threads, CallAModelOnlyIfItIsDeclaredSafe) {
  std::mutex mutex;
  std::set<std::thread::id> callers;
  Problem problem = bratu([&](double /*t*/) {
    const std::lock_guard lock(mutex);
    callers.insert(std::this_thread::get_id());
  });
  const ParameterList parameters = fixed(4, 500).set("Threads", 3);
  solve(problem, parameters, self());
  EXPECT_THAT(callers, testing::ElementsAre(std::this_thread::get_id()));
  const bool hasThreads = solve(problem.threadSafe(), parameters, self()).report().warnings.empty();
  EXPECT_EQ(callers.size(), hasThreads ? 3 : 1);
}

TEST(ThreadsOnRanks, PassOnAnException) {
  Problem problem = bratu([](double t) {
    if (t > 0.9995 && t < 0.9999) throw std::runtime_error("beyond the table");
  });
  EXPECT_THAT([&] { solve(problem.threadSafe(), fixed(4, 4000).set("Threads", 2)); },
              Refuses<std::runtime_error>("beyond the table"));
  EXPECT_THAT([&] { solve(problem, ParameterList().set("Threads", 0)); },
              Refuses<std::invalid_argument>("Threads"));
}

}  // namespace
