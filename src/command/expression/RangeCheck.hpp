#pragma once

#include <string>
#include <vector>

#include "command/expression/Program.hpp"
#include "command/text/InputError.hpp"

namespace LSCM::Command {

/// The calls of tables in some terms, which have to stay within the knots.
class RangeCheck {
 public:
  /// `sources` has one entry per term. Throws InputError if a constant argument is outside.
  RangeCheck(Graph& graph, const std::vector<Term>& terms, const std::vector<Located>& sources);

  /// Only that check of the constructor.
  static void refuseConstants(Graph& graph, Term term, const Located& source);

  /// Throws InputError if a call is outside at a point. input(i) points to the value of input i.
  template <class Input>
  void require(const Input& input) const {
    if (calls_.empty()) return;
    std::vector<double> arguments(calls_.size());
    arguments_.run<double>(1, input, [&](std::size_t i) { return &arguments[i]; });
    requireInside(arguments);
  }

 private:
  struct Call {
    std::shared_ptr<const Interpolant> table;
    std::string place;
    std::string quoted;
  };

  std::vector<Term> findCalls(Graph& graph, const std::vector<Term>& terms,
                              const std::vector<Located>& sources);
  void requireInside(const std::vector<double>& arguments) const;
  static InputError complaint(const Call& call, double argument);

  std::vector<Call> calls_;
  Program arguments_;  ///< per call; NaN in a branch that is not taken
};

}  // namespace LSCM::Command
