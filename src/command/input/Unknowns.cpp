#include "command/input/Unknowns.hpp"

#include "base/Numbers.hpp"

namespace LSCM::Command {

Unknowns::Unknowns(Graph& graph, const std::vector<Located>& variables, const std::vector<Term>& equations,
                   int live)
    : graph_(graph), live_(live), orders_(variables.size(), -1) {
  for (const int input : graph.inputsOf(equations)) {
    if (input > 0 && Names::derivativeOf(input).variable < Details::length(variables))
      orders_[Names::derivativeOf(input).variable] = Names::derivativeOf(input).order;
  }
  for (const Located& variable : variables) {
    if (orders_[count()] < 0)
      throw InputError(variable.place, "the variable ", quote(variable.text), " occurs in no equation.");
    chains_.push_back({count()});
    names_.push_back(variable.text);
  }
  for (std::size_t j = 0; j < orders_.size(); ++j) {
    for (int order = 1; order <= orders_[j]; ++order) {
      differentiated_.push_back(names_[chains_[j].back()]);
      if (order == orders_[j]) break;
      chains_[j].push_back(count());
      names_.push_back(differentiated_.back() + '\'');
    }
  }
}

bool Unknowns::has(Derivative what) const { return what.order <= Details::length(chains_[what.variable]); }

Unknowns::Place Unknowns::locate(Derivative what) const {
  const std::vector<int>& chain = chains_[what.variable];
  return what.order < Details::length(chain) ? Place{chain[what.order], false} : Place{chain.back(), true};
}

int Unknowns::unknownOf(Derivative what, const Located& key) const {
  const auto [unknown, slope] = locate(what);
  if (slope)
    throw InputError(key.place, quote(key.text), " is not an unknown: it follows from ", names_[unknown],
                     ".");
  return unknown;
}

void Unknowns::checkOrder(Derivative what, const Located& source, const char* role) const {
  if (has(what)) return;
  throw InputError(source.place, role, ' ', quote(source.text), " has a higher derivative of ",
                   names_[what.variable], " than the equations.");
}

std::vector<Term> Unknowns::firstOrder(const std::vector<Term>& terms, const std::vector<Located>& sources,
                                       const char* role) const {
  return graph_.substitute(terms, [&](int input) {
    if (input == 0) return graph_.input(0);
    const Derivative what = Names::derivativeOf(input);
    if (const int k = what.variable - Details::length(chains_); k >= 0) return graph_.input(1 + count() + k);
    for (std::size_t i = 0; !has(what) && i < terms.size(); ++i) {
      for (const int used : graph_.inputsOf({terms[i]})) {
        if (used == input) checkOrder(what, sources[i], role);
      }
    }
    const auto [unknown, slope] = locate(what);
    return graph_.input(1 + unknown + (slope ? width() : 0));
  });
}

std::vector<Term> Unknowns::links() const {
  std::vector<Term> residuals;
  for (const std::vector<int>& chain : chains_) {
    for (std::size_t i = 1; i < chain.size(); ++i)
      residuals.push_back(graph_.make(Operation::Subtract, graph_.input(1 + width() + chain[i - 1]),
                                      graph_.input(1 + chain[i])));
  }
  return residuals;
}

}  // namespace LSCM::Command
