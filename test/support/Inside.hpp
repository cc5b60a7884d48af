#pragma once

#include "base/Access.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/setup/Context.hpp"
#include "support/Support.hpp"

namespace Support {

/// What the parts of a solve need, on one rank.
struct Inside {
  explicit Inside(const LSCM::Problem& stated, const ParameterList& parameters = {})
      : options(LSCM::Details::parseOptions(parameters)),
        problem(completed(*LSCM::Details::Access::data(stated), options, {})) {}

  LSCM::Details::Options options;
  LSCM::Details::ProblemData problem;
  LSCM::Details::Meter meter{{}, std::nullopt};
  LSCM::Details::Context context{problem, options, {}, meter};
};

/// x' = -x^2 on [0, 1], with the value of 1 / (1 + t) at this time.
inline LSCM::Problem riccatiFrom(double t) {
  return LSCM::Problem({"x"}, {0, 1}, [](auto /*t*/, auto x, auto dx, auto f) { f[0] = dx[0] + x[0] * x[0]; })
      .fix("x", t, 1 / (1 + t));
}

}  // namespace Support
