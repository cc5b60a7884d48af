#pragma once

#include <LSCM_Events.hpp>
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
    std::array<Term, 3> operands;  ///< for an input or a held value, its number comes first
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
  explicit Graph(std::size_t sourceBytes);

  Term constant(long double value);
  Term input(int number);
  /// A new term that reads the value when it is evaluated. It is no input, so nothing is differentiated by
  /// it.
  Term held(const Discrete& value);
  Term make(Operation op, Term a, Term b = 0, Term c = 0);

  /// Returns its number.
  int addTable(std::shared_ptr<const Interpolant> table);
  /// The value of a table. A constant argument is folded only if it is within the knots.
  Term call(int table, Term argument);
  const Interpolants& tables() const { return tables_; }
  /// Of an Operation::Piece.
  const std::shared_ptr<const Interpolant>& tableOf(Term piece) const;

  /// In the order of the calls of held().
  const std::vector<Discrete>& heldValues() const { return held_; }
  /// Whether any term jumps or kinks.
  bool hasBranches() const { return hasBranches_; }

  const Node& operator[](Term term) const { return nodes_[term]; }
  std::optional<long double> valueOf(Term term) const;

  /// The highest number of an input that occurs, or -1.
  int lastInput(Term term) const { return lastInputs_[term]; }

  Cone needed(const std::vector<Term>& roots) const;
  /// The numbers of the inputs that occur.
  std::vector<int> inputsOf(const std::vector<Term>& roots) const;
  /// Whether the roots are affine in all inputs from `first` on.
  bool isAffine(const std::vector<Term>& roots, int first) const;

  using Replacement = std::function<Term(int number)>;
  /// The roots with each input replaced, and each held value if there is a replacement for those.
  std::vector<Term> substitute(std::vector<Term> roots, const Replacement& input,
                               const Replacement& held = nullptr);

  /// Counts work against the limit.
  void spend(std::size_t work) const;
  /// Raises the limit as for so much more text.
  void allowFor(std::size_t sourceBytes);
  /// Raises the limit, so that the work up to now can be done so many more times.
  void allowRepeats(std::size_t times) { mostWork_ += times * spent_; }

 private:
  Term append(const Node& node);
  std::size_t slotOf(const Node& node) const;
  Term intern(const Node& node);
  std::optional<Term> withSign(Term numerator, Term denominator, int depth);
  std::optional<Term> simplify(Operation op, Term a, Term b, Term c);
  Term wholePower(Term base, int exponent);

  std::vector<Node> nodes_;
  std::map<long double, Term> constants_;
  std::vector<Discrete> held_;
  Interpolants tables_;
  bool hasBranches_ = false;
  std::vector<int> lastInputs_;
  std::vector<Term> known_;             ///< a hash table with linear probing; -1 is free
  mutable std::vector<int> positions_;  ///< per term, -1 except within needed()
  std::size_t mostWork_;
  mutable std::size_t spent_ = 0;
};

/// Per root, its derivatives that are not zero, by the number of the input, for the inputs from `first` on.
std::vector<std::map<int, Term>> differentiate(Graph& graph, const std::vector<Term>& roots, int first);

}  // namespace LSCM::Command
