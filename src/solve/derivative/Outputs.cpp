#include "solve/derivative/Outputs.hpp"

#include <algorithm>

#include "base/Difference.hpp"
#include "problem/HostSystem.hpp"
#include "problem/Tangent.hpp"
#include "problem/Tape.hpp"

namespace LSCM::Details {

Output::Output(const ProblemData& stated, int which)
    : stated_(stated), which_(which), parameters_(stated.parametric->values()) {
  if (stated.host) {
    host_ = stated.host->withParameters(parameters_);
  } else {
    model_ = stated.parametric->outputs[which].function->at(parameters_, {});
  }
}

void Output::hold(double t, const Local& state) const {
  if (!stated_.switching) return;
  stated_.switching->hold({state.constants.begin() + length(parameters_), state.constants.end()});
  if (stated_.switching->switches.empty() || stated_.switching->equations) return;
  std::vector<double> x = state.value;
  std::vector<double> dx = state.slope;
  x.insert(x.end(), parameters_.begin(), parameters_.end());
  dx.resize(x.size());
  modeAt(*stated_.switching, t, x, dx).hold(*stated_.switching);
}

double Output::at(double t, const Local& state) const {
  hold(t, state);
  if (host_)
    return host_->response(which_, t, host_->share()->pick(state.value.data()).data(),
                           host_->share()->pick(state.slope.data()).data());
  std::vector<double> f(stated_.size() + parameters_.size());
  model_->residual({1, &t, state.value.data(), state.slope.data()}, f.data());
  return f[0];
}

Local Output::gradient(double t, const Local& state, double step) const {
  const int m = stated_.size();
  Local slopes(m, length(state.constants));
  Local moved = state;
  for (int k = length(parameters_); k < length(state.constants); ++k) {
    const auto along = [&](double by) {
      moved.constants[k] = state.constants[k] + by;
      return std::vector{at(t, moved)};
    };
    slopes.constants[k] = slopeAtZero(along, step * naturalSize(state.constants[k]))[0];
    moved.constants[k] = state.constants[k];
  }
  hold(t, state);
  if (host_) {
    const Share& share = *host_->share();
    const auto [byValue, bySlope, byParameter] = host_->responseGradient(
        which_, t, share.pick(state.value.data()).data(), share.pick(state.slope.data()).data(), step);
    slopes.value = share.gather(byValue.data());
    slopes.slope = share.gather(bySlope.data());
    std::copy(byParameter.begin(), byParameter.end(), slopes.constants.begin());
    return slopes;
  }
  for (const Partials& pair : partialsOf(*model_, m, t, state.value.data(), state.slope.data())) {
    if (pair.equation != 0) continue;
    slopes.value[pair.unknown] += pair.dfdx;
    slopes.slope[pair.unknown] += pair.dfddx;
  }
  Tape tape(m, parameters_);
  tape.record(*stated_.parametric->outputs[which_].function, {1, &t, state.value.data(), state.slope.data()},
              0);
  const double weight = 1;
  tape.pull(&weight, 1, 1);
  tape.takeGradient(slopes.constants.data());
  return slopes;
}

}  // namespace LSCM::Details
