#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "command/run/Commands.hpp"
#include "command/run/Sampling.hpp"

namespace LSCM::Command {

/// What a command has to say, in each of its forms.
struct Results {
  /// Collective: those of a solution, under the report of the whole command.
  Results(const Request& request, const Job& job, Report overall, Sampled sampled);

  /// Collective: adds the derivatives by a parameter to the table, and to the curves if there are any.
  void addDerivatives(const std::string& parameter, const Solution& derivative, const Columns& columns);
  /// Collective. Returns the exit code. With `quiet`, standard output is one of the files.
  int deliver(const Request& request, const Job& job, bool quiet, const Comm& comm) const;

  Report report;
  std::string remarks;  ///< lines that follow the report
  Table table;
  bool hasTable;
  Json json;
  Table curves{{}, {}};
  Table marks{{}, {}};

 private:
  Table plain_;
  Table plainCurves_{{}, {}};
};

/// The times at which values are given unless --at is.
inline int samplesOf(const Request& request) {
  return request.samples.value_or(request.csv || request.json ? 101 : 11);
}

}  // namespace LSCM::Command
