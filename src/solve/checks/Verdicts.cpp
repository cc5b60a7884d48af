#include "solve/checks/Verdicts.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

std::string listed(std::vector<std::string> words) {
  constexpr std::size_t shown = 12;
  if (words.size() > shown) {
    words[shown - 1] = concat(words.size() - shown + 1, " more");
    words.resize(shown);
  }
  if (words.size() < 2) return join(words);
  const std::string last = words.back();
  words.pop_back();
  return concat(join(words), " and ", last);
}

std::string quoted(const ProblemData& problem, const std::vector<int>& conditions) {
  std::vector<std::string> texts(conditions.size());
  std::transform(conditions.begin(), conditions.end(), texts.begin(),
                 [&problem](int i) { return concat('"', problem.conditions[i].text, '"'); });
  return listed(texts);
}

std::string facts(const Report& report) {
  if (!report.index || !report.degreesOfFreedom) return "";
  return concat(" The model has index ", *report.index, " and ", counted(*report.degreesOfFreedom, "degree"),
                " of freedom.");
}

}  // namespace

void warnOfCloseRank(Report& report, double t) {
  const std::string start = "A rank decision is close";
  const auto isSame = [&start](const std::string& warning) { return warning.rfind(start, 0) == 0; };
  if (std::none_of(report.warnings.begin(), report.warnings.end(), isSame))
    report.warnings.push_back(
        concat(start, " near t = ", rounded(t, 6), ": a slightly different model has another index."));
}

void reportStructure(Report& report, const Structure& structure, double t) {
  report.index = structure.index();
  report.degreesOfFreedom = structure.freedom();
  if (structure.close) warnOfCloseRank(report, t);
}

Failure notRegular(bool linear) {
  return {
      Status::Singular,
      concat(
          "The equations are not regular", linear ? "" : " along the solution found",
          ": some follow from the others, or contradict them, and so an unknown is left open at every time. "
          "Look for a repeated or a missing equation.")};
}

Failure irregularAt(double t) {
  return {Status::Singular, concat("The equations are singular at t = ", t,
                                   ": they do not fix the unknowns there. Look for a repeated equation, "
                                   "or a coefficient that vanishes; start later, or from another guess.")};
}

Failure rankChangeAt(double t) {
  return {
      Status::Singular,
      concat(
          "The equations are singular at t = ", rounded(t, 7),
          ", where a rank changes. Beyond it the solution "
          "may not exist, or not be unique. End the interval before that time, or reformulate the model.")};
}

void explainGuess(const ProblemData& problem, const Piecewise& x, Failure& verdict) {
  const std::size_t m = problem.names.size();
  const double t = (x.mesh().points[0] + x.mesh().points[1]) / 2;
  std::vector<double> own(3 * m + 2 * m * m);
  x.evaluate(0, 0.5, own.data(), &own[m]);
  std::string fault;
  try {
    problem.model->linearise({1, &t, own.data(), &own[m]}, &own[2 * m], &own[3 * m], &own[3 * m + m * m]);
    const auto bad = std::find_if(own.begin() + static_cast<long>(2 * m), own.end(),
                                  [](double value) { return !std::isfinite(value); });
    if (bad == own.end()) return;
    const auto place = static_cast<std::size_t>(bad - own.begin()) - 2 * m;
    fault = concat(place < m ? "Equation " : "A derivative of equation ",
                   1 + (place < m ? place : (place - m) / m % m), " is ", *bad, " at t = ", t, ".");
  } catch (const std::domain_error& error) {
    fault = error.what();
  }
  verdict = {Status::NotConverged,
             concat("The model cannot be linearised at the guess. ", fault, " Give another guess.")};
}

void warnOfMisses(const Context& context, const Piecewise& x) {
  ConditionRows rows(context.problem.conditions, context.team);
  std::vector<double> residual;
  rows.linearise(x, context.weighting(), residual);
  for (int row = 0; row < rows.count(); ++row) {
    if (rows.relativeMisfit(row) < 1e-4) continue;
    context.report.warnings.push_back(
        concat("The solution misses the condition \"", context.problem.conditions[row].text, "\" by ",
               rounded(std::abs(rows.misfit(row))),
               ". The conditions are inconsistent, or the mesh is too coarse."));
    return;
  }
}

std::optional<Failure> unmetCondition(const Context& context, const Piecewise& x, double residual) {
  const ProblemData& problem = context.problem;
  ConditionRows rows(problem.conditions, context.team);
  std::vector<double> weighted;
  rows.linearise(x, {true, 1, context.floors()}, weighted);
  const double allowed = std::max(1e-3, 10 * context.options.relativeTolerance);
  for (int row = 0; row < rows.count(); ++row) {
    const std::vector<Reading>& readings = problem.conditions[row].readings;
    double size = 0;
    for (int i = 0; i < length(readings); ++i)
      size += std::abs(rows.gradient(row, i)) * rows.magnitude(row, i) /
              (readings[i].derivative ? problem.end - problem.begin : 1);
    // Least squares miss an independent condition only by the square of the residual.
    if (rows.relativeMisfit(row) < allowed || std::abs(rows.misfit(row)) < allowed * size ||
        std::abs(weighted[row]) < 100 * residual * residual)
      continue;
    return Failure{Status::NotConverged,
                   concat("The solution found misses the condition \"", problem.conditions[row].text,
                          "\" by ", rounded(std::abs(rows.misfit(row))),
                          ". Check that it can be met, and give a nearer guess or a higher degree.")};
  }
  return std::nullopt;
}

std::string describe(const ProblemData& problem, const std::vector<Reading>& readings) {
  std::vector<std::string> texts(readings.size());
  std::transform(readings.begin(), readings.end(), texts.begin(), [&problem](const Reading& r) {
    return concat(problem.names[r.unknown], r.derivative ? "'(" : "(", r.time, ')');
  });
  return listed(texts);
}

Failure underdetermined(const Context& context, const Selection& selection) {
  const int missing = length(selection.missing);
  std::vector<int> idle;
  for (const Selection::Surplus& surplus : selection.surplus) idle.push_back(surplus.condition);
  std::string message =
      concat(counted(missing, "condition"), missing == 1 ? " is" : " are", " missing. Giving ",
             describe(context.problem, selection.missing), " would fix the solution.");
  if (!idle.empty())
    message += concat(' ', quoted(context.problem, idle), idle.size() == 1 ? " follows" : " follow",
                      " from the rest of the problem.");
  return {Status::Underdetermined, message + facts(context.report)};
}

std::optional<Failure> contradiction(const Context& context, const Selection& selection, const Piecewise& x,
                                     const std::vector<double>& errors) {
  if (selection.surplus.empty()) return std::nullopt;
  const ProblemData& problem = context.problem;
  const double relative = context.options.relativeTolerance;
  const std::vector<double> floors = context.floors();
  ConditionRows rows(problem.conditions, context.team);
  rows.read(x);
  for (const auto& [row, from] : selection.surplus) {
    const std::vector<Reading>& readings = problem.conditions[row].readings;
    double allowed = 0;
    std::vector<std::string> values;
    for (int i = 0; i < length(readings); ++i) {
      const int j = readings[i].unknown;
      const double size = readings[i].derivative ? std::abs(rows.value(row, i)) : rows.magnitude(row, i);
      const double degree = x.space().degree();
      const double amplification =
          readings[i].derivative ? degree * degree / x.mesh().width(x.mesh().find(readings[i].time)) : 1;
      const double error =
          (errors.empty() ? 0 : errors[j]) * (rows.magnitude(row, i) + floors[j]) * amplification;
      // An unknown far below the absolute tolerance is still held to its own size, as far as its error
      // allows.
      const double absolute = relative * floors[j];
      allowed += std::abs(rows.gradient(row, i)) *
                 (3 * error + relative * size +
                  (size < 1e-3 * absolute ? 1e-3 * absolute : std::min(1e-6 * size, absolute)));
      values.push_back(concat(describe(problem, {readings[i]}), " = ",
                              std::abs(rows.value(row, i)) <= error ? 0 : rows.value(row, i)));
    }
    if (std::abs(rows.misfit(row)) <= allowed) continue;
    if (problem.conditions[row].nominal) {
      const std::string start = "The initial vector is not consistent";
      std::vector<std::string>& warnings = context.report.warnings;
      const auto isSame = [&start](const std::string& warning) { return warning.rfind(start, 0) == 0; };
      if (!errors.empty() && std::none_of(warnings.begin(), warnings.end(), isSame))
        warnings.push_back(concat(start, ": \"", problem.conditions[row].text, "\" gave way to ",
                                  listed(values), ", and maybe other entries too."));
      continue;
    }
    const char* const constraints =
        context.report.index >= 2 ? "the equations and their hidden constraints" : "the equations";
    return Failure{Status::Inconsistent,
                   concat("The condition \"", problem.conditions[row].text, "\" contradicts ", constraints,
                          from.empty() ? "" : ", together with " + quoted(problem, from), ". They give ",
                          values.empty() ? "no such value" : listed(values), ", so it is off by ",
                          rounded(std::abs(rows.misfit(row)), 3), ".", facts(context.report),
                          " Remove the condition, or make it a guess.")};
  }
  return std::nullopt;
}

}  // namespace LSCM::Details
