#pragma once

#include <LSCM_Events.hpp>
#include <functional>
#include <string>
#include <vector>

#include "command/expression/Graph.hpp"

namespace LSCM::Command {

/// Terms whose branches are chosen by held values, so that they are smooth. With the switch s for the sign of
/// x - y, abs(y - x) becomes -s (y - x), and if(x < y, a, b) becomes if(s < 0, a, b).
struct Frozen {
  std::vector<Term> roots;
  std::vector<Switch> switches;
  /// Per switch. It reads only earlier ones, and is NaN while no root uses the switch.
  std::vector<Term> functions;
};

/// Input 0 is t. describe(i) is the text of root i, for those of its switches.
Frozen freeze(Graph& graph, const std::vector<Term>& roots, const std::function<std::string(int)>& describe);

}  // namespace LSCM::Command
