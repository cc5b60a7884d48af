#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

#include "command/expression/Operation.hpp"

namespace LSCM::Command {

/// A node of a Graph. Its operands have smaller numbers, so no walk needs recursion.
using Term = int;

/// Expressions in numbered inputs. Equal terms are one node, and constants are folded in extended precision.
/// Growing beyond a fixed size throws std::length_error.
class Graph {
 public:
  struct Node {
    Operation op;
    std::array<Term, 3> operands;  ///< for an input, its number comes first
    long double value;
  };

  Term constant(long double value);
  Term input(int number);
  Term make(Operation op, Term a, Term b = 0, Term c = 0);

  const Node& operator[](Term term) const { return nodes_[term]; }
  std::optional<long double> valueOf(Term term) const;

  /// The terms that the roots need, the roots included, in rising order.
  std::vector<Term> needed(const std::vector<Term>& roots) const;
  /// The numbers of the inputs that occur.
  std::vector<int> inputsOf(const std::vector<Term>& roots) const;
  /// Whether the roots are affine in all inputs from `first` on.
  bool isAffine(const std::vector<Term>& roots, int first) const;

  /// The roots with each input replaced.
  std::vector<Term> substitute(std::vector<Term> roots, const std::function<Term(int input)>& replacement);

  /// Counts work against the limit on size.
  void spend(std::size_t work) const;

 private:
  struct Hash {
    std::size_t operator()(const std::array<int, 4>& key) const;
  };
  Term intern(const Node& node);
  std::optional<Term> simplify(Operation op, Term a, Term b, Term c);
  Term wholePower(Term base, int exponent);

  std::vector<Node> nodes_;
  std::map<long double, Term> constants_;
  std::unordered_map<std::array<int, 4>, Term, Hash> known_;
  mutable std::size_t spent_ = 0;
};

/// Per root, its derivatives that are not zero, by the number of the input, for the inputs from `first` on.
std::vector<std::map<int, Term>> differentiate(Graph& graph, const std::vector<Term>& roots, int first);

}  // namespace LSCM::Command
