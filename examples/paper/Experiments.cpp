#include "Experiments.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <fstream>
#include <sstream>

#include "Problems.hpp"
#include "Reference.hpp"

namespace Paper {
namespace {

using Results = std::map<std::string, std::string>;

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

std::string shown(double value) {
  std::ostringstream text;
  text.precision(4);
  text << value;
  return text.str();
}

Results measureNodes(const Figure& figure) {
  const LSCM::Nodes nodes(figure.subject, figure.degree);
  Results results{{"lebesgue", shown(nodes.lebesgueConstant())}, {"condition", shown(nodes.condition())}};
  if (figure.subject != "Lobatto") return results;
  std::map<std::string, double> errors;
  for (int i = 0; i < figure.degree; ++i) {
    const auto [node, weight] = referenceNode(figure.subject, figure.degree, nodes.points()[i]);
    const auto record = [&errors](const std::string& name, double ours, const Precise& exact) {
      const auto error = static_cast<double>(abs(ours - exact));
      errors[name + "-error"] = std::max(errors[name + "-error"], error);
      errors[name + "-relative"] = std::max(errors[name + "-relative"], ours > 0 ? error / ours : 0);
    };
    record("node", nodes.points()[i], node);
    record("weight", nodes.weights()[i], weight);
  }
  for (const auto& [name, error] : errors) results[name] = shown(error);
  return results;
}

Teuchos::ParameterList parametersOf(const Figure& figure, const std::string& refinement) {
  Teuchos::ParameterList parameters;
  parameters.set("Degree", figure.degree).set("Intervals", figure.intervals).set("Refinement", refinement);
  parameters.set("Scaling", "None").set("Linear Solver", "Elimination");
  for (const std::string& setting : split(figure.settings, ';')) {
    const std::vector<std::string> parts = split(setting, '=');
    if (std::isdigit(parts.at(1)[0]) != 0) {
      parameters.set(parts[0], std::stod(parts[1]));
    } else {
      parameters.set(parts[0], parts[1]);
    }
  }
  return parameters;
}

void recordErrors(const LSCM::Solution& solution, const LSCM::Solution::Exact& exact,
                  const std::string& suffix, Results& results) {
  const LSCM::Errors errors = solution.exists() ? solution.errors(exact) : LSCM::Errors();
  for (const auto& [name, error] :
       {std::pair("max", errors.max), std::pair("l2", errors.l2), std::pair("h1", errors.h1)})
    results[name + suffix] = solution.exists() ? shown(error) : toString(solution.status());
}

Results measureSolve(const Figure& figure, const std::string& refinement,
                     const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  const Example example = figure.subject == "index-3"   ? indexThree()
                          : figure.subject == "index-4" ? indexFour()
                                                        : campbellMoore(figure.end);
  Teuchos::ParameterList parameters = parametersOf(figure, refinement);
  const LSCM::Solver solver(comm, parameters);
  const LSCM::Solution solution = solver.solve(example.problem);
  const LSCM::Seconds seconds = solution.report().seconds;
  Results results{{"assemble-ms", shown(1e3 * seconds.assemble)},
                  {"factor-ms", shown(1e3 * seconds.factor)},
                  {"solve-ms", shown(1e3 * seconds.solve)}};
  recordErrors(solution, example.exact, "", results);

  if (figure.experiment == "10" || figure.experiment == "11") {
    const LSCM::Solution direct =
        LSCM::Solver(comm, parameters.set("Linear Solver", "Elimination")).solve(example.problem);
    const auto reference = [&direct](long double t, auto x, auto dx) {
      // Rounding a time next to a mesh point must not move it into the next interval.
      const auto rounded = static_cast<double>(t);
      const LSCM::State state = direct.at(rounded > t ? std::nextafter(rounded, 0.0) : rounded);
      for (int j = 0; j < x.size(); ++j) {
        x[j] = state.x[j];
        dx[j] = state.dx[j];
      }
    };
    recordErrors(solution, reference, "-to-elimination", results);
  }
  if (figure.experiment == "12" || figure.experiment == "13") {
    const LSCM::System system = solver.assemble(example.problem);
    results["dimA"] = std::to_string(system.matrix()->getGlobalNumRows());
    results["dimC"] = std::to_string(system.constraints()->getGlobalNumRows());
    results["nun"] = std::to_string(system.matrix()->getGlobalNumCols());
    results["nnzA"] = std::to_string(system.matrix()->getGlobalNumEntries());
    results["nnzC"] = std::to_string(system.constraints()->getGlobalNumEntries());
  }
  return results;
}

}  // namespace

std::vector<Figure> readFigures(const std::string& path) {
  const std::string rungeKutta = "Basis=Runge-Kutta";
  const std::vector<std::vector<std::string>> curves{
      {rungeKutta + ";Representation=Monomial", rungeKutta, rungeKutta + ";Representation=Chebyshev"},
      {rungeKutta + ";Interpolation Nodes=Uniform", rungeKutta,
       rungeKutta + ";Interpolation Nodes=Chebyshev"},
      {rungeKutta, "Basis=Legendre", "Basis=Chebyshev"}};
  std::vector<Figure> figures;
  for (int experiment = 0; experiment < 6; ++experiment) {
    const bool first = experiment < 3;
    for (const std::string& settings : curves[experiment % 3])
      for (int degree = 2; degree <= 40; ++degree)
        for (const char* norm : {"max", "l2", "h1"})
          figures.push_back({std::to_string(experiment + 1), "plot", first ? "index-3" : "campbell-moore",
                             first ? 1.0 : 5.0, degree, 1, settings, norm, ""});
  }
  std::ifstream file(path);
  std::string line;
  if (!std::getline(file, line)) throw std::runtime_error("Cannot read " + path);
  while (std::getline(file, line)) {
    const std::vector<std::string> cell = split(line, ',');
    figures.push_back({cell.at(0), cell.at(1), cell.at(2), std::stod(cell.at(3)), std::stoi(cell.at(4)),
                       std::stoi(cell.at(5)), cell.at(6), cell.at(7), cell.at(8)});
  }
  return figures;
}

std::string Laboratory::measure(const Figure& figure, const std::string& refinement) {
  std::ostringstream key;
  key << figure.experiment << figure.subject << figure.end << ' ' << figure.degree << ' ' << figure.intervals
      << figure.settings << refinement;
  Results& results = results_[key.str()];
  if (results.empty())
    results = figure.experiment == "tables" ? measureNodes(figure) : measureSolve(figure, refinement, comm_);
  return results.at(figure.quantity);
}

}  // namespace Paper
