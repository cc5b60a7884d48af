#include "command/expression/Graph.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>

namespace LSCM::Command {

using O = Operation;

std::size_t Graph::Hash::operator()(const std::array<int, 4>& key) const {
  std::size_t hash = 0;
  for (const int part : key) hash = hash * 1000003 + static_cast<std::size_t>(part);
  return hash;
}

void Graph::spend(std::size_t work) const {
  constexpr std::size_t mostWork = 10'000'000;
  spent_ += work;
  if (spent_ > mostWork)
    throw std::length_error(
        "the expressions and their derivatives exceed the limit of ten million operations.");
}

Term Graph::intern(const Node& node) {
  const std::array key{static_cast<int>(node.op), node.operands[0], node.operands[1], node.operands[2]};
  const auto [place, isNew] = known_.emplace(key, static_cast<Term>(nodes_.size()));
  if (isNew) nodes_.push_back(node);
  return place->second;
}

Term Graph::constant(long double value) {
  if (std::isnan(value)) return intern({O::Constant, {}, value});
  const auto [place, isNew] = constants_.emplace(value, static_cast<Term>(nodes_.size()));
  if (isNew) nodes_.push_back({O::Constant, {}, value + 0.0L});
  return place->second;
}

Term Graph::input(int number) { return intern({O::Input, {number, 0, 0}, 0}); }

std::optional<long double> Graph::valueOf(Term term) const {
  return nodes_[term].op == O::Constant ? std::optional(nodes_[term].value) : std::nullopt;
}

Term Graph::wholePower(Term base, int exponent) {
  if (exponent < 0) return make(O::Divide, constant(1), wholePower(base, -exponent));
  if (exponent == 0) return constant(1);
  const Term half = wholePower(base, exponent / 2);
  return make(O::Multiply, make(O::Multiply, half, half), exponent % 2 == 1 ? base : constant(1));
}

std::optional<Term> Graph::simplify(Operation op, Term a, Term b, Term c) {
  const std::optional<long double> x = valueOf(a);
  const std::optional<long double> y = arity(op) > 1 ? valueOf(b) : 0;
  if (op == O::Select) {
    if (x) return *x != 0 ? b : c;
    return b == c ? std::optional(b) : std::nullopt;
  }
  if (x && y) {
    long double result = 0;
    withOperation<long double>(op, [&](auto f) { result = f(*x, *y, 0); });
    return constant(result);
  }
  const bool product = op == O::Multiply || op == O::Chain;
  if (op == O::Negate && nodes_[a].op == O::Negate) return nodes_[a].operands[0];
  if ((op == O::Add && x == 0) || (product && (x == 1 || y == 0))) return b;
  if (((op == O::Add || op == O::Subtract) && y == 0) || ((product || op == O::Divide) && (y == 1 || x == 0)))
    return a;
  if ((op == O::Subtract && x == 0) || (product && x == -1)) return make(O::Negate, b);
  if (product && y == -1) return make(O::Negate, a);
  if (op == O::Power && y == 0.5L) return make(O::Sqrt, a);
  if (op == O::Power && y && *y == std::floor(*y) && std::abs(*y) <= 16)
    return wholePower(a, static_cast<int>(*y));
  return std::nullopt;
}

Term Graph::make(Operation op, Term a, Term b, Term c) {
  spend(1);
  if (const std::optional<Term> simpler = simplify(op, a, b, c)) return *simpler;
  if ((op == O::Add || op == O::Multiply) && b < a) std::swap(a, b);
  return intern({op, {a, arity(op) > 1 ? b : 0, arity(op) > 2 ? c : 0}, 0});
}

std::vector<Term> Graph::needed(const std::vector<Term>& roots) const {
  std::set<Term> open(roots.begin(), roots.end());
  std::vector<Term> terms;
  while (!open.empty()) {
    terms.push_back(open.extract(std::prev(open.end())).value());
    const Node& node = nodes_[terms.back()];
    open.insert(node.operands.begin(), node.operands.begin() + arity(node.op));
  }
  spend(terms.size());
  std::reverse(terms.begin(), terms.end());
  return terms;
}

std::vector<int> Graph::inputsOf(const std::vector<Term>& roots) const {
  std::vector<int> inputs;
  for (const Term term : needed(roots)) {
    if (nodes_[term].op == O::Input) inputs.push_back(nodes_[term].operands[0]);
  }
  std::sort(inputs.begin(), inputs.end());
  return inputs;
}

bool Graph::isAffine(const std::vector<Term>& roots, int first) const {
  std::set<Term> varying;
  for (const Term term : needed(roots)) {
    const Node& node = nodes_[term];
    std::array<bool, 3> varies{};
    for (int i = 0; i < arity(node.op); ++i) varies[i] = varying.count(node.operands[i]) > 0;
    if (node.op == O::Input ? node.operands[0] < first : !(varies[0] || varies[1] || varies[2])) continue;
    varying.insert(term);
    const bool keeps = node.op == O::Input || node.op == O::Negate || node.op == O::Add ||
                       node.op == O::Subtract || (node.op == O::Multiply && !(varies[0] && varies[1])) ||
                       (node.op == O::Divide && !varies[1]) || (node.op == O::Select && !varies[0]);
    if (!keeps) return false;
  }
  return true;
}

std::vector<Term> Graph::substitute(std::vector<Term> roots, const std::function<Term(int)>& replacement) {
  std::unordered_map<Term, Term> replaced;
  for (const Term term : needed(roots)) {
    Node node = nodes_[term];
    for (int i = 0; i < arity(node.op); ++i) node.operands[i] = replaced[node.operands[i]];
    replaced[term] = node.op == O::Constant ? term
                     : node.op == O::Input
                         ? replacement(node.operands[0])
                         : make(node.op, node.operands[0], node.operands[1], node.operands[2]);
  }
  for (Term& root : roots) root = replaced[root];
  return roots;
}

}  // namespace LSCM::Command
