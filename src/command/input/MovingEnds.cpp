#include "command/input/MovingEnds.hpp"

#include <cmath>

#include "base/Noise.hpp"
#include "base/Numbers.hpp"
#include "command/expression/Program.hpp"

namespace LSCM::Command {
namespace {

/// The parameters are tried this fraction away, and a time has moved if its fraction changes by more than the
/// second.
constexpr double trialChange = 1e-3;
constexpr double sameFraction = 1e-12;

}  // namespace

Ends::Ends(const ModelFile& file, Names& names)
    : graph_(names.graph()),
      live_(names.live()),
      terms_{names.ofLive(file.interval[0]), names.ofLive(file.interval[1])} {}

void Ends::checkTime(Term when, const Located& condition) const {
  if (!move() && graph_.valueOf(when)) return;
  const Program program(graph_, {terms_[0], terms_[1], when});
  const auto fractionAfter = [&](double change) {
    std::vector<long double> values;
    for (const Parameter& parameter : live_)
      values.push_back(parameter.value + change * (2 + Details::noise(Details::length(values))) *
                                             (parameter.value != 0 ? parameter.value : 1));
    const std::vector<long double> t = program(values.data());
    return (t[2] - t[0]) / (t[1] - t[0]);
  };
  if (!(std::abs(fractionAfter(trialChange) - fractionAfter(0)) <= sameFraction))
    throw InputError(
        condition.place, "as the parameters vary, a time in the condition ", quote(condition.text),
        " moves within the interval. It has to stay at an end, or at a fixed fraction such as T/2.");
}

void Ends::addTo(Job& job, const std::vector<Term>& times) const {
  const auto formulaOf = [this](Term term) {
    return graph_.valueOf(term) ? nullptr : compileFormula(graph_, term, Details::length(live_));
  };
  job.problem.endsAt(formulaOf(terms_[0]), formulaOf(terms_[1]));
  std::vector<Term> all = terms_;
  all.insert(all.end(), times.begin(), times.end());
  job.timesFor = [program = Program(graph_, all), live = live_](const Solution& solution) {
    std::vector<long double> values;
    values.reserve(live.size());
    for (const Parameter& parameter : live) values.push_back(solution.parameter(parameter.name));
    const std::vector<long double> t = program(values.data());
    return std::pair(Interval{static_cast<double>(t[0]), static_cast<double>(t[1])},
                     std::vector<double>(t.begin() + 2, t.end()));
  };
}

Problem::PlainCondition compileFormula(Graph& graph, Term term, int inputs) {
  std::vector<Term> outputs(inputs, graph.constant(0));
  const std::map<int, Term> gradient = differentiate(graph, {term}, 0)[0];
  for (const auto& [input, derivative] : gradient) outputs[input] = derivative;
  outputs.push_back(term);
  return
      [program = Program(graph, outputs)](VectorView<const long double> v, VectorView<double> derivatives) {
        const std::vector<long double> results = program(v.size() > 0 ? &v[0] : nullptr);
        for (int i = 0; i < v.size(); ++i) derivatives[i] = static_cast<double>(results[i]);
        return results.back();
      };
}

}  // namespace LSCM::Command
