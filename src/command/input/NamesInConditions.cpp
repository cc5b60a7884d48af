// The calls of Names that concern live parameters, and what conditions read.

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/Numbers.hpp"
#include "command/input/Names.hpp"

namespace LSCM::Command {
namespace {

using Details::length;

/// A term that changes by less than this fraction when its time is rounded does not jump there.
constexpr long double continuity = 1e-8L;

}  // namespace

void Names::defineLive(const std::vector<Located>& live) {
  for (const Located& name : live) {
    checkParameter(name);
    Entry& entry = entries_.at(name.text);
    if (entry.live) continue;
    entry.live = graph_.input(inputOf({length(variables_) + length(live_), 0}));
    live_.push_back({name.text, static_cast<double>(*graph_.valueOf(*entry.term))});
  }
}

Term Names::parameterIn(const std::string& name, Entry& entry) {
  const Term value = parameter(entry);
  if (live_.empty() || use_ == Use::Constants || use_ == Use::Time) return value;
  if (!entry.live) entry.live = parse(entry.definition.value, Use::Live);
  if (graph_.valueOf(*entry.live)) return value;
  if (use_ == Use::Structure)
    throw Refusal{
        concat(name, " is to vary, so it cannot set a range, a table or the start of a discrete value")};
  return use_ == Use::Values ? valueAt(name, *entry.live, graph_.constant(0)) : *entry.live;
}

Term Names::withLiveValues(Term term) {
  if (live_.empty()) return term;
  return graph_.substitute({term}, [this](int input) {
    const int k = input == 0 ? -1 : derivativeOf(input).variable - length(variables_);
    return k < 0 ? graph_.input(input) : graph_.constant(live_[k].value);
  })[0];
}

Term Names::ofLive(const Located& source) {
  return graph_.substitute({parse(source, Use::Live)}, [this](int input) {
    return graph_.input(derivativeOf(input).variable - length(variables_));
  })[0];
}

/// The input of the condition at hand that stands for an input of the graph at a time.
Term Names::valueOf(int input, double time, Term when) {
  const Derivative what = derivativeOf(input);
  const auto [number, isNew] =
      numbers_.try_emplace({input, what.variable < length(variables_) ? time : 0}, length(*values_));
  if (isNew) values_->push_back({what, time, when});
  return graph_.input(number->second);
}

Term Names::integral(const std::function<std::pair<Term, std::string>()>& read) {
  if (use_ != Use::Values) return Scope::integral(read);
  use_ = Use::Everything;
  const auto [integrand, text] = read();
  use_ = Use::Values;
  const auto found = std::find_if(integrals_.begin(), integrals_.end(),
                                  [term = integrand](const Integral& own) { return own.integrand == term; });
  const auto place = static_cast<int>(found - integrals_.begin());
  if (found == integrals_.end()) integrals_.push_back({{text, place_}, integrand});
  return valueOf(inputOf({length(variables_) + length(live_) + place, 0}), 0, graph_.constant(0));
}

Term Names::valueAt(const std::string& name, Term term, Term time) {
  const Term inLive = graph_.substitute({time}, [&](int input) {
    const int k = (*values_)[input].what.variable - length(variables_);
    if (k < 0 || k >= length(live_))
      throw Refusal{concat("the time in ", name, "(...) has to be a constant")};
    return graph_.input(k);
  })[0];
  const std::optional<long double> when = graph_.valueOf(
      graph_.substitute({inLive}, [this](int k) { return graph_.constant(live_[k].value); })[0]);
  if (!when) throw Refusal{concat("the time in ", name, "(...) has to be a constant")};
  // The variables are read at the nearest double, and t has to match, or a steep term would be off by its
  // slope. A term that jumps between the two times keeps the one that is written.
  const auto probe = [&](Term at) {
    const auto inputOf = [&](int input) { return input == 0 ? at : graph_.constant(1); };
    return graph_.valueOf(graph_.substitute({term}, inputOf)[0]).value_or(NAN);
  };
  const Term nearest = graph_.constant(static_cast<double>(*when));
  const long double written = probe(time);
  if (std::abs(probe(nearest) - written) <= continuity * std::abs(written) && graph_.valueOf(time))
    time = nearest;
  return graph_.substitute({term}, [&](int input) {
    return input == 0 ? time : valueOf(input, static_cast<double>(*when), inLive);
  })[0];
}

}  // namespace LSCM::Command
