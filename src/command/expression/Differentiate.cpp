#include <utility>

#include "command/expression/Graph.hpp"

namespace LSCM::Command {
namespace {

using O = Operation;

/// The rules of differentiation for one node y = op(a, b, c).
class Rules {
 public:
  Rules(Graph& graph, Term y)
      : graph_(graph), node_(graph[y]), y_(y), a_(node_.operands[0]), b_(node_.operands[1]) {}

  /// The derivative of y, from those of its operands.
  Term apply(Term da, Term db, Term dc) {
    switch (node_.op) {
      case O::Negate:
      case O::Add:
      case O::Subtract:
        return make(node_.op, da, db);
      case O::Multiply:
        return plus(times(b_, da), times(a_, db));
      case O::Chain:
        return plus(make(O::Chain, da, b_), make(O::Chain, a_, db));
      case O::Divide:
        return over(minus(da, times(y_, db)), b_);
      case O::Power:
        return plus(make(O::Chain, times(b_, make(O::Power, a_, minus(b_, number(1)))), da),
                    make(O::Chain, make(O::Chain, make(O::Log, a_), y_), db));
      case O::Atan2:
        return over(minus(times(b_, da), times(a_, db)), plus(times(a_, a_), times(b_, b_)));
      case O::Min:
        return make(O::Select, make(O::LessEqual, a_, b_), da, db);
      case O::Max:
        return make(O::Select, make(O::LessEqual, b_, a_), da, db);
      case O::Select:
        return make(O::Select, a_, db, dc);
      default:
        return make(O::Chain, outer(), da);
    }
  }

 private:
  /// dy/da for a function of one argument; 0 for those that are constant between jumps.
  Term outer() {
    const Term one = number(1);
    // clang-format off
    switch (node_.op) {
      case O::Sin: return make(O::Cos, a_);
      case O::Cos: return make(O::Negate, make(O::Sin, a_));
      case O::Tan: return plus(one, times(y_, y_));
      case O::Asin: return over(one, make(O::Sqrt, minus(one, times(a_, a_))));
      case O::Acos: return over(number(-1), make(O::Sqrt, minus(one, times(a_, a_))));
      case O::Atan: return over(one, plus(one, times(a_, a_)));
      case O::Sinh: return make(O::Cosh, a_);
      case O::Cosh: return make(O::Sinh, a_);
      case O::Tanh: return minus(one, times(y_, y_));
      case O::Asinh: return over(one, make(O::Sqrt, plus(times(a_, a_), one)));
      case O::Acosh: return over(one, make(O::Sqrt, minus(times(a_, a_), one)));
      case O::Atanh: return over(one, minus(one, times(a_, a_)));
      case O::Exp: return y_;
      case O::Expm1: return make(O::Exp, a_);
      case O::Log: return over(one, a_);
      case O::Log1p: return over(one, plus(one, a_));
      case O::Sqrt: return over(number(0.5L), y_);
      case O::Cbrt: return over(number(1.0L / 3), times(y_, y_));
      case O::Erf: return times(number(1 / std::sqrt(std::atan(1.0L))), make(O::Exp, make(O::Negate, times(a_, a_))));
      case O::Abs: return make(O::Select, make(O::Less, a_, number(0)), number(-1), one);
      default: return number(0);
    }
    // clang-format on
  }

  Term make(O op, Term a, Term b = 0, Term c = 0) { return graph_.make(op, a, b, c); }
  Term number(long double value) { return graph_.constant(value); }
  Term plus(Term a, Term b) { return make(O::Add, a, b); }
  Term minus(Term a, Term b) { return make(O::Subtract, a, b); }
  Term times(Term a, Term b) { return make(O::Multiply, a, b); }
  Term over(Term a, Term b) { return make(O::Divide, a, b); }

  Graph& graph_;
  Graph::Node node_;
  Term y_;
  Term a_;
  Term b_;
};

using Gradient = std::map<int, Term>;

/// Forward differentiation, term by term. A gradient is kept only until its last use.
class Sweep {
 public:
  Sweep(Graph& graph, const std::vector<Term>& roots)
      : graph_(graph), zero_(graph.constant(0)), cone_(graph.needed(roots)), gradients_(cone_.terms.size()) {}

  std::vector<Gradient> run(int first) {
    for (std::size_t k = 0; k < cone_.terms.size(); ++k) {
      const Graph::Node node = graph_[cone_.terms[k]];
      if (node.op == O::Input && node.operands[0] >= first)
        gradients_[k][node.operands[0]] = graph_.constant(1);
      if (arity(node.op) > 0 && !extendSum(k, node.op)) applyRules(k, node.op);
      for (int i = 0; i < arity(node.op); ++i) {
        if (--cone_.uses[cone_.operands[k][i]] == 0) gradients_[cone_.operands[k][i]].clear();
      }
    }
    std::vector<Gradient> result;
    result.reserve(cone_.roots.size());
    for (const int root : cone_.roots) {
      graph_.spend(gradients_[root].size());
      result.push_back(--cone_.uses[root] == 0 ? std::move(gradients_[root]) : Gradient(gradients_[root]));
    }
    return result;
  }

 private:
  /// A sum takes over the gradient of its longer operand, if nothing else needs it. A sum of n terms then
  /// costs n steps, and not n^2 / 2.
  bool extendSum(std::size_t k, O op) {
    if (op != O::Add && op != O::Subtract) return false;
    int kept = cone_.operands[k][0];
    int added = cone_.operands[k][1];
    if (op == O::Add && gradients_[kept].size() < gradients_[added].size()) std::swap(kept, added);
    if (cone_.uses[kept] > 1) return false;
    Gradient& own = gradients_[k];
    own.swap(gradients_[kept]);
    for (const auto& [input, derivative] : gradients_[added]) {
      const auto entry = own.try_emplace(input, zero_).first;
      entry->second = graph_.make(op, entry->second, derivative);
      if (entry->second == zero_) own.erase(entry);
    }
    return true;
  }

  void applyRules(std::size_t k, O op) {
    std::map<int, std::array<Term, 3>> inner;
    for (int i = 0; i < arity(op); ++i) {
      for (const auto& [input, derivative] : gradients_[cone_.operands[k][i]])
        inner.try_emplace(input, std::array{zero_, zero_, zero_}).first->second[i] = derivative;
    }
    graph_.spend(inner.size());
    for (const auto& [input, d] : inner) {
      const Term derivative = Rules(graph_, cone_.terms[k]).apply(d[0], d[1], d[2]);
      if (derivative != zero_) gradients_[k].emplace_hint(gradients_[k].end(), input, derivative);
    }
  }

  Graph& graph_;
  Term zero_;
  Graph::Cone cone_;
  std::vector<Gradient> gradients_;
};

}  // namespace

std::vector<std::map<int, Term>> differentiate(Graph& graph, const std::vector<Term>& roots, int first) {
  return Sweep(graph, roots).run(first);
}

}  // namespace LSCM::Command
