#pragma once

#include <LSCM_Model.hpp>
#include <memory>
#include <vector>

#include "command/expression/Graph.hpp"

namespace LSCM::Command {

/// A model in m unknowns from its residuals, in which input 0 is t, the next m are x, and the last m are x'.
std::shared_ptr<const Model> compileModel(Graph& graph, const std::vector<Term>& residuals, int m);

}  // namespace LSCM::Command
