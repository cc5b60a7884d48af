#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "command/expression/Operation.hpp"

namespace LSCM::Command {

/// A node of a Graph. Its operands have smaller numbers, so no walk needs recursion.
using Term = int;

/// Expressions in numbered inputs. Equal terms are one node, and constants are folded in extended precision.
/// Work beyond a limit throws std::length_error.
class Graph {
 public:
  struct Node {
    Operation op;
    std::array<Term, 3> operands;  ///< for an input, its number comes first
    long double value;
  };

  /// The terms that some roots need, the roots included, in rising order. Walks keep what they know of a term
  /// at its position in that order, and so cost nothing for the rest of the graph.
  struct Cone {
    std::vector<Term> terms;
    std::vector<std::array<int, 3>> operands;  ///< positions, per term
    std::vector<int> roots;                    ///< positions
    std::vector<int> uses;                     ///< per term, how often it is an operand or a root
  };

  /// The limit on work grows with the bytes of the text that the expressions come from.
  explicit Graph(std::size_t sourceBytes = 0);

  Term constant(long double value);
  Term input(int number);
  Term make(Operation op, Term a, Term b = 0, Term c = 0);

  const Node& operator[](Term term) const { return nodes_[term]; }
  std::optional<long double> valueOf(Term term) const;

  /// The highest number of an input that occurs, or -1.
  int lastInput(Term term) const { return lastInputs_[term]; }

  Cone needed(const std::vector<Term>& roots) const;
  /// The numbers of the inputs that occur.
  std::vector<int> inputsOf(const std::vector<Term>& roots) const;
  /// Whether the roots are affine in all inputs from `first` on.
  bool isAffine(const std::vector<Term>& roots, int first) const;

  /// The roots with each input replaced.
  std::vector<Term> substitute(std::vector<Term> roots, const std::function<Term(int input)>& replacement);

  /// Counts work against the limit.
  void spend(std::size_t work) const;

 private:
  Term append(const Node& node);
  std::size_t slotOf(const Node& node) const;
  Term intern(const Node& node);
  std::optional<Term> simplify(Operation op, Term a, Term b, Term c);
  Term wholePower(Term base, int exponent);

  std::vector<Node> nodes_;
  std::map<long double, Term> constants_;
  std::vector<int> lastInputs_;
  std::vector<Term> known_;             ///< a hash table with linear probing; -1 is free
  mutable std::vector<int> positions_;  ///< per term, -1 except within needed()
  std::size_t mostWork_;
  mutable std::size_t spent_ = 0;
};

/// Per root, its derivatives that are not zero, by the number of the input, for the inputs from `first` on.
std::vector<std::map<int, Term>> differentiate(Graph& graph, const std::vector<Term>& roots, int first);

}  // namespace LSCM::Command
