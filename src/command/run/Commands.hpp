#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "command/input/Job.hpp"

namespace LSCM::Command {

using Comm = Teuchos::RCP<const Teuchos::Comm<int>>;

/// The command line.
struct Request {
  std::string model;
  std::vector<std::string> settings;
  std::vector<std::string> parameters;
  std::vector<std::string> times;
  std::optional<int> samples;
  std::optional<std::string> guess;
  std::optional<std::string> csv;
  std::optional<std::string> json;
  std::optional<std::string> plot;
  std::vector<std::string> sweeps;
  std::optional<std::string> cases;
  std::string folder;
  std::vector<std::string> varied;  ///< lists of the parameters to differentiate by, or to fit
  std::optional<std::string> data;
  std::string range;
};

/// Each is collective, returns the exit code, and throws on every rank for bad input.
int runSolve(const Request& request, const Comm& comm);
int runFit(const Request& request, const Comm& comm);
int runContinue(const Request& request, const Comm& comm);
int runAnalyze(const Request& request, const Comm& comm);
int runBatch(const Request& request, const Comm& comm);

// What the commands share.

/// Runs work on rank 0, and returns its result, or throws its message, on every rank.
std::string onRoot(const Comm& comm, const std::function<std::string()>& work);

/// The bytes of a sheet, which rank 0 reads for all.
std::string sheetOnRoot(const Comm& comm, const std::string& path);

/// Rank 0 prints them.
void warn(const std::vector<std::string>& warnings, const Comm& comm);

ModelFile loadModel(const Request& request, const Comm& comm);
Changes changesOf(const Request& request);
/// The names in Request::varied.
std::vector<std::string> variedOf(const Request& request);
/// With those parameters live, which `flag` has named, and with the guess from a file.
Job jobOf(const Request& request, const ModelFile& file, const std::vector<std::string>& varied,
          const char* flag, const Comm& comm);

/// The report for people. If it names a condition, it starts with that condition's place in the file.
std::string reportText(const Report& report, const Job& job);

/// Refuses outputs that cannot be written, or that would replace the model, its tables or each other.
/// Returns whether one of them is standard output.
bool checkOutputs(const Request& request, const ModelFile& file, const Comm& comm);

}  // namespace LSCM::Command
