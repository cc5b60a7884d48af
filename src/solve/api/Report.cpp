#include <array>
#include <ostream>

#include "LSCM_Report.hpp"
#include "base/Text.hpp"

namespace LSCM {

using namespace Details;

std::string toString(Status status) {
  constexpr std::array names{"solved",       "inaccurate", "underdetermined",
                             "inconsistent", "singular",   "not_converged"};
  return names.at(static_cast<std::size_t>(status));
}

std::ostream& operator<<(std::ostream& out, Status status) { return out << toString(status); }

std::ostream& operator<<(std::ostream& out, const Report& report) {
  out << report.status << ": " << report.message << '\n';
  for (const std::string& warning : report.warnings) out << "  warning: " << warning << '\n';
  if (report.index && report.degreesOfFreedom)
    out << "  index " << *report.index << ", " << counted(*report.degreesOfFreedom, "degree")
        << " of freedom\n";
  // A long run may have thousands.
  constexpr int mostListed = 10;
  const int count = static_cast<int>(report.events.size());
  for (int i = 0; i < count; ++i) {
    const Firing& firing = report.events[i];
    if (i < mostListed - 1 || i == count - 1)
      out << concat("  event at t = ", firing.t, ": ", firing.text, '\n');
    if (i == mostListed - 1 && count > mostListed) out << "  ... " << count - mostListed << " more\n";
  }
  if (report.intervals > 0) {
    out << "  " << counted(report.intervals, "interval") << " of degree " << report.degree;
    if (!report.shifted) out << ", " << report.rows << " x " << report.columns;
    if (report.residual) out << ", residual " << rounded(*report.residual);
    out << '\n';
  }
  if (const std::optional<ShiftedWork>& work = report.shifted) {
    std::vector<std::string> steps;
    if (work->squareSteps > 0) steps.push_back(counted(work->squareSteps, "square (Radau) step"));
    if (work->leastSquaresSteps > 0) steps.push_back(counted(work->leastSquaresSteps, "least-squares step"));
    out << "  " << (steps.empty() ? "no step" : join(steps, " and ")) << " with " << work->solver << ": "
        << counted(work->evaluations, "evaluation") << ", " << counted(work->jacobians, "Jacobian") << ", "
        << counted(work->linearIterations, "linear iteration");
    if (work->innerIterations > 0) out << " with " << work->innerIterations << " inner ones";
    out << '\n';
  }
  return out << "  " << counted(report.factorisations, "factorisation") << ", "
             << counted(report.iterations, "iteration") << ", " << rounded(report.seconds.total) << " s\n";
}

}  // namespace LSCM
