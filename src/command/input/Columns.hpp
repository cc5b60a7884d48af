#pragma once

#include <LSCM_Solution.hpp>
#include <optional>
#include <string>
#include <vector>

#include "command/expression/RangeCheck.hpp"
#include "command/input/Unknowns.hpp"

namespace LSCM::Command {

/// What a solve gives at each time: the variables, the discrete values, and the outputs.
class Columns {
 public:
  /// `equations` are in the inputs of a compiled model, and `sources` has their texts. Throws InputError.
  Columns(const std::vector<Definition>& outputs, Names& names, const Unknowns& unknowns,
          const std::vector<Term>& equations, const std::vector<Located>& sources);

  const std::vector<std::string>& names() const { return names_; }
  /// How many of the names, from the first on, are variables.
  std::size_t variables() const { return variables_; }
  /// The place of the first output, or the number of names.
  std::size_t firstOutput() const { return firstOutput_; }

  /// Makes the outputs known to a problem with live parameters.
  void addOutputs(Graph& graph, Problem& problem) const;

  /// One value per name, at a state of the solution. Throws InputError if an output or an equation calls a
  /// table outside its range there.
  std::vector<double> operator()(const Solution& solution, State state) const;

 private:
  std::vector<std::string> names_;
  std::size_t variables_;
  std::size_t firstOutput_;
  std::vector<Parameter> live_;
  std::vector<Term> terms_;  ///< of the outputs
  /// Their inputs are those of a compiled model, and then the discrete values.
  std::optional<Program> outputs_;
  std::optional<RangeCheck> ranges_;
};

}  // namespace LSCM::Command
