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
  if (report.intervals > 0) {
    out << "  " << counted(report.intervals, "interval") << " of degree " << report.degree << ", "
        << report.rows << " x " << report.columns;
    if (report.residual) out << ", residual " << rounded(*report.residual);
    out << '\n';
  }
  return out << "  " << counted(report.factorisations, "factorisation") << ", "
             << counted(report.iterations, "iteration") << ", " << rounded(report.seconds.total) << " s\n";
}

}  // namespace LSCM
