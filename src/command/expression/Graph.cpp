#include "command/expression/Graph.hpp"

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>

namespace LSCM::Command {
namespace {

using O = Operation;

/// A product is searched so deep for a factor.
constexpr int mostFactorDepth = 3;
/// Whole powers up to this one become products.
constexpr int mostWholePower = 16;

// A small file may cause about a second's work, however its terms multiply.
constexpr std::size_t baseWork = 10'000'000;
// Reading, differentiating and compiling a sparse model takes a few operations for each byte of its text.
constexpr std::size_t workPerByte = 10;
// A power of 2, like every size of the hash table.
constexpr std::size_t fewestSlots = 64;

}  // namespace

Graph::Graph(std::size_t sourceBytes)
    : known_(fewestSlots, -1), mostWork_(baseWork + workPerByte * sourceBytes) {}

void Graph::spend(std::size_t work) const {
  spent_ += work;
  if (spent_ > mostWork_)
    throw std::length_error("the expressions and their derivatives exceed the limit of " +
                            std::to_string(mostWork_ / 1'000'000) +
                            " million operations for a file of this size.");
}

void Graph::allowFor(std::size_t sourceBytes) { mostWork_ += workPerByte * sourceBytes; }

Term Graph::append(const Node& node) {
  hasBranches_ |= isPiecewise(node.op);
  int last = node.op == O::Input ? node.operands[0] : -1;
  for (int i = 0; i < arity(node.op); ++i) last = std::max(last, lastInputs_[node.operands[i]]);
  lastInputs_.push_back(last);
  positions_.push_back(-1);
  nodes_.push_back(node);
  return static_cast<Term>(nodes_.size()) - 1;
}

/// The slot that holds the node, or the free one where it belongs.
std::size_t Graph::slotOf(const Node& node) const {
  constexpr std::uint64_t goldenRatio = 0x9e3779b97f4a7c15U;  // Fibonacci hashing
  auto hash = static_cast<std::uint64_t>(node.op) * goldenRatio;
  for (const Term operand : node.operands) hash = ((hash ^ hash >> 32) + operand) * goldenRatio;
  for (std::size_t slot = hash >> 32;; ++slot) {
    slot &= known_.size() - 1;
    const Term term = known_[slot];
    if (term < 0 || (nodes_[term].op == node.op && nodes_[term].operands == node.operands)) return slot;
  }
}

Term Graph::intern(const Node& node) {
  // The table stays at most half full.
  if (2 * nodes_.size() >= known_.size()) {
    std::size_t slots = known_.size();
    while (2 * nodes_.size() >= slots) slots *= 2;
    known_.assign(slots, -1);
    for (std::size_t term = 0; term < nodes_.size(); ++term) {
      const Node& old = nodes_[term];
      if (old.op != O::Constant || std::isnan(old.value)) known_[slotOf(old)] = static_cast<Term>(term);
    }
  }
  Term& term = known_[slotOf(node)];
  if (term < 0) term = append(node);
  return term;
}

Term Graph::constant(long double value) {
  if (std::isnan(value)) return intern({O::Constant, {}, value});
  const auto [place, isNew] = constants_.try_emplace(value, static_cast<Term>(nodes_.size()));
  if (isNew) append({O::Constant, {}, value + 0.0L});
  return place->second;
}

Term Graph::input(int number) { return intern({O::Input, {number, 0, 0}, 0}); }

Term Graph::held(const Discrete& value) {
  held_.push_back(value);
  return intern({O::Held, {static_cast<int>(held_.size()) - 1, 0, 0}, 0});
}

int Graph::addTable(std::shared_ptr<const Interpolant> table) {
  tables_.push_back(std::move(table));
  return static_cast<int>(tables_.size()) - 1;
}

Term Graph::call(int table, Term argument) {
  const Term number = constant(table);
  const Term piece = make(O::Piece, argument, number);
  const Term offset = make(O::Subtract, argument, make(O::Knot, piece, number));
  Term horner = constant(0);
  for (int power = tables_[table]->degree(); power >= 0; --power) {
    const Term coefficient = make(O::Coefficient, piece, number, constant(power));
    horner = make(O::Add, coefficient, make(O::Multiply, horner, offset));
  }
  return horner;
}

const std::shared_ptr<const Interpolant>& Graph::tableOf(Term piece) const {
  return tables_[static_cast<std::size_t>(nodes_[nodes_[piece].operands[1]].value)];
}

std::optional<long double> Graph::valueOf(Term term) const {
  return nodes_[term].op == O::Constant ? std::optional(nodes_[term].value) : std::nullopt;
}

Term Graph::wholePower(Term base, int exponent) {
  if (exponent < 0) return make(O::Divide, constant(1), wholePower(base, -exponent));
  if (exponent == 0) return constant(1);
  const Term half = wholePower(base, exponent / 2);
  return make(O::Multiply, make(O::Multiply, half, half), exponent % 2 == 1 ? base : constant(1));
}

/// v / abs(v) and abs(v) / v are sign(v), which has a value at 0. The numerator may have other factors.
std::optional<Term> Graph::withSign(Term numerator, Term denominator, int depth) {
  const auto isAbsOf = [this](Term outer, Term inner) {
    return nodes_[outer].op == O::Abs && nodes_[outer].operands[0] == inner;
  };
  if (isAbsOf(denominator, numerator)) return make(O::Sign, numerator);
  if (isAbsOf(numerator, denominator)) return make(O::Sign, denominator);
  const Node node = nodes_[numerator];
  const int factors = depth == 0 ? 0 : node.op == O::Multiply ? 2 : node.op == O::Negate ? 1 : 0;
  for (int i = 0; i < factors; ++i) {
    if (const std::optional<Term> part = withSign(node.operands[i], denominator, depth - 1))
      return make(node.op, *part, node.operands[1 - i]);
  }
  return std::nullopt;
}

std::optional<Term> Graph::simplify(Operation op, Term a, Term b, Term c) {
  const std::optional<long double> x = valueOf(a);
  const std::optional<long double> y = arity(op) > 1 ? valueOf(b) : 0;
  if (op == O::Select) {
    if (x) return *x != 0 ? b : c;
    return b == c ? std::optional(b) : std::nullopt;
  }
  if (x && y) {
    if (op == O::Piece && tables_[static_cast<std::size_t>(*y)]->excludes(static_cast<double>(*x)))
      return std::nullopt;
    const long double z = arity(op) > 2 ? nodes_[c].value : 0;
    long double result = 0;
    withOperation<long double>(op, tables_, [&](auto f) { result = f(*x, *y, z); });
    return constant(result);
  }
  if (const std::optional<Term> quotient = op == O::Divide ? withSign(a, b, mostFactorDepth) : std::nullopt)
    return quotient;
  const bool product = op == O::Multiply || op == O::Chain;
  if (op == O::Negate && nodes_[a].op == O::Negate) return nodes_[a].operands[0];
  if ((op == O::Add && x == 0) || (product && (x == 1 || y == 0))) return b;
  if (((op == O::Add || op == O::Subtract) && y == 0) || ((product || op == O::Divide) && (y == 1 || x == 0)))
    return a;
  if ((op == O::Subtract && x == 0) || (product && x == -1)) return make(O::Negate, b);
  if (product && y == -1) return make(O::Negate, a);
  if (op == O::Power && y == 0.5L) return make(O::Sqrt, a);
  if (op == O::Power && y && *y == std::floor(*y) && std::abs(*y) <= mostWholePower)
    return wholePower(a, static_cast<int>(*y));
  return std::nullopt;
}

Term Graph::make(Operation op, Term a, Term b, Term c) {
  spend(1);
  if (const std::optional<Term> simpler = simplify(op, a, b, c)) return *simpler;
  if ((op == O::Add || op == O::Multiply) && b < a) std::swap(a, b);
  return intern({op, {a, arity(op) > 1 ? b : 0, arity(op) > 2 ? c : 0}, 0});
}

Graph::Cone Graph::needed(const std::vector<Term>& roots) const {
  Cone cone;
  std::vector<Term>& terms = cone.terms;
  const auto reach = [&](Term term) {
    if (std::exchange(positions_[term], 0) < 0) terms.push_back(term);
  };
  for (const Term root : roots) reach(root);
  for (std::size_t done = 0; done < terms.size();) {
    const Node& node = nodes_[terms[done++]];
    std::for_each_n(node.operands.begin(), arity(node.op), reach);
  }
  std::stable_sort(terms.begin(), terms.end());

  cone.operands.resize(terms.size());
  cone.uses.resize(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    positions_[terms[k]] = static_cast<int>(k);
    const Node& node = nodes_[terms[k]];
    for (int i = 0; i < arity(node.op); ++i) ++cone.uses[cone.operands[k][i] = positions_[node.operands[i]]];
  }
  for (const Term root : roots) ++cone.uses[cone.roots.emplace_back(positions_[root])];
  for (const Term term : terms) positions_[term] = -1;
  spend(terms.size());
  return cone;
}

std::vector<int> Graph::inputsOf(const std::vector<Term>& roots) const {
  std::vector<int> inputs;
  for (const Term term : needed(roots).terms) {
    if (nodes_[term].op == O::Input) inputs.push_back(nodes_[term].operands[0]);
  }
  std::sort(inputs.begin(), inputs.end());
  return inputs;
}

bool Graph::isAffine(const std::vector<Term>& roots, int first) const {
  for (const Term term : needed(roots).terms) {
    if (lastInput(term) < first) continue;
    const Node& node = nodes_[term];
    std::array<bool, 3> varies{};
    for (int i = 0; i < arity(node.op); ++i) varies[i] = lastInput(node.operands[i]) >= first;
    const bool keeps = node.op == O::Input || node.op == O::Negate || node.op == O::Add ||
                       node.op == O::Subtract || (node.op == O::Multiply && !(varies[0] && varies[1])) ||
                       (node.op == O::Divide && !varies[1]) || (node.op == O::Select && !varies[0]);
    if (!keeps) return false;
  }
  return true;
}

std::vector<Term> Graph::substitute(std::vector<Term> roots, const Replacement& input,
                                    const Replacement& held) {
  const Cone cone = needed(roots);
  std::vector<Term> replaced = cone.terms;
  for (std::size_t k = 0; k < replaced.size(); ++k) {
    const Node node = nodes_[cone.terms[k]];
    const auto [a, b, c] = cone.operands[k];
    if (node.op == O::Input) replaced[k] = input(node.operands[0]);
    if (node.op == O::Held && held) replaced[k] = held(node.operands[0]);
    if (arity(node.op) > 0) replaced[k] = make(node.op, replaced[a], replaced[b], replaced[c]);
  }
  for (std::size_t i = 0; i < roots.size(); ++i) roots[i] = replaced[cone.roots[i]];
  return roots;
}

}  // namespace LSCM::Command
