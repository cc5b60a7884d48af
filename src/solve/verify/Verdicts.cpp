#include "solve/verify/Verdicts.hpp"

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

std::string facts(const ProblemData& problem, const Findings& findings) {
  if (!findings.index || !findings.freedom) return "";
  std::string text = concat(" The model has index ", *findings.index, " and ",
                            counted(*findings.freedom - problem.integrals, "degree"), " of freedom.");
  for (const SingularEnd& end : problem.singularEnds) {
    text += concat(" The end t = ", end.time,
                   " is singular. That all unknowns of the first-order form are bounded there counts as ",
                   counted(end.unbounded, "condition"), ", and leaves ", counted(end.lasting, "value"),
                   " to be given there.");
  }
  return text;
}

std::string valuesOf(const ProblemData& problem, const Contradiction& found) {
  const std::vector<Reading>& readings = problem.conditions[found.surplus.condition].readings;
  std::vector<std::string> values(readings.size());
  for (int i = 0; i < length(readings); ++i)
    values[i] = concat(describe(problem, {readings[i]}), " = ", found.values[i]);
  return values.empty() ? "no such value" : listed(values);
}

constexpr int misfitDigits = 3;

}  // namespace

Verdict notRegular(bool linear) {
  return {
      Status::Singular,
      concat(
          "The equations are not regular", linear ? "" : " along the solution found",
          ": some follow from the others, or contradict them, and so an unknown is left open at every time. "
          "Look for a repeated or a missing equation.")};
}

Verdict irregularAt(double t) {
  return {Status::Singular, concat("The equations are singular at t = ", t,
                                   ": they do not fix the unknowns there. Look for a repeated equation, "
                                   "or a coefficient that vanishes; start later, or from another guess.")};
}

Verdict rankChangeAt(double t) {
  return {
      Status::Singular,
      concat(
          "The equations are singular at t = ", roundedTime(t),
          ", where a rank changes. Beyond it the solution "
          "may not exist, or not be unique. End the interval before that time, or reformulate the model.")};
}

std::optional<Verdict> notFiniteAt(const ProblemData& problem, const Piecewise& x) {
  const int m = problem.size();
  const double t = (x.mesh().points[0] + x.mesh().points[1]) / 2;
  std::vector<double> values(m);
  std::vector<double> slopes(m);
  x.evaluate(0, 0.5, values.data(), slopes.data());
  std::vector<double> f(m);
  Matrix byValue(m, m);  // with an equation in each column
  Matrix bySlope(m, m);
  try {
    problem.model->linearise({1, &t, values.data(), slopes.data()}, f.data(), byValue.data(), bySlope.data());
  } catch (const std::domain_error& error) {
    return badGuess(error.what());
  }
  for (int e = 0; e < m; ++e) {
    if (!std::isfinite(f[e])) return badGuess(concat("Equation ", e + 1, " is ", f[e], " at t = ", t, "."));
  }
  for (int e = 0; e < m; ++e) {
    for (int j = 0; j < m; ++j) {
      const double sum = byValue(j, e) + bySlope(j, e);
      if (!std::isfinite(sum))
        return badGuess(concat("A derivative of equation ", e + 1, " is ", sum, " at t = ", t, "."));
    }
  }
  return std::nullopt;
}

Verdict notIsolated() {
  return {Status::NotConverged,
          "The iteration has found a point with a small residual, but does not come back to it from nearby. "
          "That is no isolated solution, and may be a trivial one. Give another guess."};
}

Verdict leftDomain(const std::string& fault) {
  return {Status::NotConverged,
          concat("The iteration left the model's domain. ", fault, " Give another guess.")};
}

std::string describe(const ProblemData& problem, const std::vector<Reading>& readings) {
  std::vector<std::string> texts(readings.size());
  std::transform(readings.begin(), readings.end(), texts.begin(), [&problem](const Reading& r) {
    return concat(problem.names[r.unknown], r.derivative ? "'(" : "(", problem.shown(r.time), ')');
  });
  return listed(texts);
}

Verdict underdetermined(const ProblemData& problem, const Selection& selection, const Findings& findings) {
  const int missing = length(selection.missing);
  std::vector<int> idle;
  for (const Selection::Surplus& surplus : selection.surplus) idle.push_back(surplus.condition);
  std::string message =
      concat(counted(missing, "condition"), missing == 1 ? " is" : " are", " missing. Giving ",
             describe(problem, selection.missing), " would fix the solution.");
  if (!idle.empty())
    message += concat(' ', quoted(problem, idle), idle.size() == 1 ? " follows" : " follow",
                      " from the rest of the problem.");
  if (length(idle) >= missing && !problem.isLinear())
    message +=
        " That holds at the solution found. If it is a trivial one, such as a state of rest, give another "
        "guess instead.";
  return {Status::Underdetermined, message + facts(problem, findings)};
}

Verdict inconsistent(const ProblemData& problem, const Contradiction& found, const Findings& findings) {
  const auto& [row, from] = found.surplus;
  const char* const constraints =
      findings.index >= 2 ? "the equations and their hidden constraints" : "the equations";
  return {Status::Inconsistent,
          concat("The condition \"", problem.conditions[row].text, "\" contradicts ", constraints,
                 from.empty() ? "" : ", together with " + quoted(problem, from), ". They give ",
                 valuesOf(problem, found), ", so it is off by ", rounded(found.misfit, misfitDigits), ".",
                 facts(problem, findings), " Remove the condition, or make it a guess.")};
}

std::string gaveWay(const ProblemData& problem, const Contradiction& found) {
  return concat("The initial vector is not consistent: \"", problem.conditions[found.surplus.condition].text,
                "\" gave way to ", valuesOf(problem, found), ", and maybe other entries too.");
}

}  // namespace LSCM::Details
