#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>
#include <map>
#include <string>
#include <vector>

namespace Paper {

/// One figure of the paper. For the tables on nodes, `subject` is a family of nodes and `degree` their
/// number.
struct Figure {
  std::string experiment;
  std::string table;
  std::string subject;
  double end = 1;
  int degree = 0;
  int intervals = 1;
  std::string settings;  ///< KEY=VALUE;... on top of the paper's defaults
  std::string quantity;
  std::string published;
};

/// Those of experiments 1 to 6, whose plots are missing from the paper's source, then those of the file.
std::vector<Figure> readFigures(const std::string& path);

/// Computes our figures, each solve once.
class Laboratory {
 public:
  /// `comm` has one rank.
  explicit Laboratory(Teuchos::RCP<const Teuchos::Comm<int>> comm) : comm_(std::move(comm)) {}

  /// A number, or the status of a solve that gave no solution.
  std::string measure(const Figure& figure, const std::string& refinement);

 private:
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  std::map<std::string, std::map<std::string, std::string>> results_;
};

}  // namespace Paper
