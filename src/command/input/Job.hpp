#pragma once

#include <LSCM_Problem.hpp>
#include <LSCM_Solution.hpp>
#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

#include "command/input/Columns.hpp"
#include "command/input/ModelFile.hpp"

namespace LSCM::Command {

/// What the command line adds to a model file.
struct Changes {
  std::vector<Definition> parameters;
  std::vector<Definition> settings;
  std::vector<std::string> times;    ///< lists, as given to --at
  std::vector<Located> varied = {};  ///< parameters that the library is to change, beside the free ones
};

/// A model file, ready for the library.
struct Job {
  /// In first-order form: the variables, then an unknown named x' for each x that has a second derivative,
  /// and so on.
  Problem problem;
  std::shared_ptr<const Columns> columns;
  Teuchos::ParameterList settings;
  std::vector<double> times;
  Solution::Exact exact;            ///< may be empty
  std::vector<Located> conditions;  ///< as written
  bool mayStop = false;             ///< an event can end the run
  std::vector<std::string> free = {};
  /// Only if the ends of the interval can move: the interval and the times for the parameters of a solution.
  std::function<std::pair<Interval, std::vector<double>>(const Solution&)> timesFor = nullptr;
};

/// Throws InputError.
Job compileJob(const ModelFile& file, const Changes& changes);

}  // namespace LSCM::Command
