#pragma once

#include <string>
#include <vector>

#include "command/input/Names.hpp"

namespace LSCM::Command {

/// The unknowns of the first-order form: the variables, then one named x' for each x that has a second
/// derivative, and so on.
class Unknowns {
 public:
  /// The orders are those in the equations. Throws InputError for a variable that occurs in none.
  Unknowns(Graph& graph, const std::vector<Located>& variables, const std::vector<Term>& equations, int live);

  int count() const { return static_cast<int>(names_.size()); }
  /// With the live parameters, which follow the unknowns in a compiled model.
  int width() const { return count() + live_; }
  const std::vector<std::string>& names() const { return names_; }
  const std::vector<std::string>& differentiated() const { return differentiated_; }
  /// Per variable, the unknowns that hold it and its derivatives below the highest.
  const std::vector<std::vector<int>>& chains() const { return chains_; }
  bool isAlgebraic(int variable) const { return orders_[variable] == 0; }

  struct Place {
    int unknown;
    bool slope;  ///< it is the derivative of that unknown
  };
  Place locate(Derivative what) const;
  /// The unknown that a key such as x or x' names. Throws InputError for a highest derivative.
  int unknownOf(Derivative what, const Located& key) const;
  /// Throws InputError if the first-order form lacks the derivative. `role` is the word for the source.
  void checkOrder(Derivative what, const Located& source, const char* role) const;

  /// Terms of Names in the inputs of a compiled model: t, the unknowns, and their derivatives.
  /// `sources` has one entry per term.
  std::vector<Term> firstOrder(const std::vector<Term>& terms, const std::vector<Located>& sources,
                               const char* role) const;
  /// The residuals that make each added unknown the derivative of the one before.
  std::vector<Term> links() const;

 private:
  bool has(Derivative what) const;

  Graph& graph_;
  int live_;
  std::vector<int> orders_;
  std::vector<std::string> names_;
  std::vector<std::string> differentiated_;
  std::vector<std::vector<int>> chains_;
};

}  // namespace LSCM::Command
