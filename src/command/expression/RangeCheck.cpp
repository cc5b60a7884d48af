#include "command/expression/RangeCheck.hpp"

#include "command/expression/Activity.hpp"

namespace LSCM::Command {
namespace {

// A computed argument that should end at a knot may pass it by its error: this fraction of the table's range.
constexpr double overshoot = 1e-7;

}  // namespace

RangeCheck::RangeCheck(Graph& graph, const std::vector<Term>& terms, const std::vector<Located>& sources)
    : arguments_(graph, findCalls(graph, terms, sources)) {}

std::vector<Term> RangeCheck::findCalls(Graph& graph, const std::vector<Term>& terms,
                                        const std::vector<Located>& sources) {
  if (graph.tables().empty()) return {};
  const Graph::Cone cone = graph.needed(terms);
  const std::vector<Term> active = activities(graph, cone, cone.terms);
  const std::vector<int> users = firstUsers(graph, cone);
  std::vector<Term> arguments;
  for (std::size_t k = 0; k < cone.terms.size(); ++k) {
    if (graph[cone.terms[k]].op != Operation::Piece) continue;
    const Located& source = sources[users[k]];
    calls_.push_back({graph.tableOf(cone.terms[k]), source.place, quote(source.text)});
    const Term argument = graph[cone.terms[k]].operands[0];
    arguments.push_back(whileActive(graph, argument, active[k]));
    // The graph folds every call whose argument is a constant within the knots.
    if (const std::optional<long double> value = graph.valueOf(arguments.back());
        value && !std::isnan(*value))
      throw complaint(calls_.back(), static_cast<double>(*value));
  }
  return arguments;
}

void RangeCheck::refuseConstants(Graph& graph, Term term, const Located& source) {
  if (!graph.tables().empty() && !graph.valueOf(term)) const RangeCheck check(graph, {term}, {source});
}

void RangeCheck::requireInside(const std::vector<double>& arguments) const {
  for (std::size_t i = 0; i < calls_.size(); ++i) {
    if (calls_[i].table->excludes(arguments[i], overshoot)) throw complaint(calls_[i], arguments[i]);
  }
}

InputError RangeCheck::complaint(const Call& call, double argument) {
  const std::vector<double>& knots = call.table->knots();
  return InputError(call.place, "in ", call.quoted, ": the table ", call.table->name(), " is called at ",
                    argument, ", outside its range [", knots.front(), ", ", knots.back(),
                    "]. Extend the table, or limit the argument with min and max.");
}

}  // namespace LSCM::Command
