#pragma once

#include <vector>

#include "command/expression/Graph.hpp"

namespace LSCM::Command {

/// A term that is not 0 where either of two conditions holds. Each is 0 or 1.
Term either(Graph& graph, Term a, Term b);

/// Per term of a cone, the condition that a root uses its value: 0 where it stands only in branches of `if`
/// that are not taken, else 1. In if(t > 1, 1/t, 0), that of 1/t is t > 1.
/// `forms` has, per term, what stands for it in these conditions.
std::vector<Term> activities(Graph& graph, const Graph::Cone& cone, const std::vector<Term>& forms);

/// The term where it is active, and NaN elsewhere.
Term whileActive(Graph& graph, Term term, Term activity);

/// Per term of a cone, the number of the first root that needs it.
std::vector<int> firstUsers(const Graph& graph, const Graph::Cone& cone);

}  // namespace LSCM::Command
