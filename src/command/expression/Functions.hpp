#pragma once

#include <string>
#include <vector>

#include "command/expression/Graph.hpp"

namespace LSCM::Command {

/// A function that expressions can call.
struct Function {
  std::string name;
  int least;  ///< arguments
  int most;
  std::function<Term(Graph&, const std::vector<Term>&)> build;
};

/// Null if there is none of that name.
const Function* findFunction(const std::string& name);
std::vector<std::string> functionNames();

}  // namespace LSCM::Command
