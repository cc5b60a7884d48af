#pragma once

/// \file
/// Model files from a program. Link LSCM::models. examples/15_model_file.cpp is a whole program.

#include <Teuchos_ParameterList.hpp>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "LSCM_Fit.hpp"
#include "LSCM_Problem.hpp"
#include "LSCM_Solution.hpp"

namespace LSCM {

namespace Command {
struct Job;
}

/// What a program changes in a model file. Each value is a text, as the file would have it.
struct ModelChanges {
  std::vector<std::pair<std::string, std::string>> parameters = {};
  /// They replace entries of the solver block.
  std::vector<std::pair<std::string, std::string>> settings = {};
  /// The parameters that the Problem is to have, beside the free ones, for Problem::set, derivatives, fits
  /// and continuation. The others become constants, which is faster.
  std::vector<std::string> varied = {};
};

/// A compiled model file. Nothing here communicates, so every rank reads the file for itself. Copies share
/// their compiled equations, and serve one solve at a time.
///
/// A mistake throws std::runtime_error, with the message that the command would print.
class FileModel {
 public:
  static FileModel read(const std::string& path, const ModelChanges& changes = {});
  /// Messages give the text this name, and its tables are found beside that.
  static FileModel parse(const std::string& text, const ModelChanges& changes = {},
                         const std::string& name = "model");

  /// In first-order form: the variables, then an unknown x' for each x that has a second derivative, and so
  /// on.
  const Problem& problem() const;
  /// The solver block, for a Solver or an Integrator.
  const Teuchos::ParameterList& settings() const;
  /// The variables, the discrete values and the outputs.
  const std::vector<std::string>& columns() const;
  const std::vector<std::string>& freeParameters() const;
  /// About rows and columns of its tables that were left out.
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Collective: one of the columns, or an unknown, from a solution of the problem.
  std::vector<double> values(const Solution& solution, const std::string& name,
                             const std::vector<double>& times) const;
  /// The measurements in a file, as `lscm fit` reads them. What it leaves out is added to `warnings`.
  std::vector<Measurement> readData(const std::string& path, std::vector<std::string>& warnings) const;

 private:
  FileModel() = default;

  std::shared_ptr<const Command::Job> job_;
  std::vector<std::string> warnings_;
};

}  // namespace LSCM
