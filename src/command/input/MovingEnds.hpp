#pragma once

#include <LSCM_Problem.hpp>
#include <vector>

#include "command/input/Job.hpp"
#include "command/input/Names.hpp"

namespace LSCM::Command {

/// The ends of a model's interval, as they depend on its live parameters.
class Ends {
 public:
  Ends(const ModelFile& file, Names& names);

  bool move() const { return !graph_.valueOf(terms_[0]) || !graph_.valueOf(terms_[1]); }
  /// Throws InputError unless a time keeps its fraction of the interval as the parameters change.
  void checkTime(Term when, const Located& condition) const;
  /// Tells the job's problem, which has all its conditions. `times` are terms in the live parameters.
  void addTo(Job& job, const std::vector<Term>& times) const;

 private:
  Graph& graph_;
  const std::vector<Parameter>& live_;
  std::vector<Term> terms_;
};

/// The value of a term in numbered inputs, with its gradient.
Problem::PlainCondition compileFormula(Graph& graph, Term term, int inputs);

}  // namespace LSCM::Command
