#include "command/expression/Activity.hpp"

#include <algorithm>
#include <cmath>

#include "base/Numbers.hpp"

namespace LSCM::Command {
namespace {

using O = Operation;

/// Whether a is "b and something".
bool narrows(const Graph& graph, Term a, Term b) {
  return graph[a].op == O::Multiply && (graph[a].operands[0] == b || graph[a].operands[1] == b);
}

}  // namespace

Term either(Graph& graph, Term a, Term b) {
  if (a == b || graph.valueOf(a) == 1 || graph.valueOf(b) == 0 || narrows(graph, b, a)) return a;
  if (graph.valueOf(b) == 1 || graph.valueOf(a) == 0 || narrows(graph, a, b)) return b;
  return graph.make(O::Max, a, b);
}

std::vector<Term> activities(Graph& graph, const Graph::Cone& cone, const std::vector<Term>& forms) {
  const Term always = graph.constant(1);
  std::vector<Term> active(cone.terms.size(), graph.constant(0));
  for (const int root : cone.roots) active[root] = always;
  for (std::size_t k = active.size(); k-- > 0;) {
    const O op = graph[cone.terms[k]].op;
    for (int i = 0; i < arity(op); ++i) {
      const int operand = cone.operands[k][i];
      if (arity(graph[cone.terms[operand]].op) == 0) continue;
      Term used = active[k];
      if (op == O::Select && i > 0) {
        const Term condition = forms[cone.operands[k][0]];
        used = graph.make(O::Multiply, used, i == 1 ? condition : graph.make(O::Subtract, always, condition));
      }
      active[operand] = either(graph, active[operand], used);
    }
  }
  return active;
}

Term whileActive(Graph& graph, Term term, Term activity) {
  return graph.make(O::Select, activity, term, graph.constant(NAN));
}

std::vector<int> firstUsers(const Graph& graph, const Graph::Cone& cone) {
  std::vector<int> first(cone.terms.size(), Details::length(cone.roots));
  for (int root = Details::length(cone.roots); root-- > 0;) first[cone.roots[root]] = root;
  for (std::size_t k = first.size(); k-- > 0;) {
    for (int i = 0; i < arity(graph[cone.terms[k]].op); ++i)
      first[cone.operands[k][i]] = std::min(first[cone.operands[k][i]], first[k]);
  }
  return first;
}

}  // namespace LSCM::Command
