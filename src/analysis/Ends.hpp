#pragma once

#include <optional>
#include <vector>

#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// What the equations are like at the end t of their interval, with the unknowns held at x. Nothing if that
/// end is regular, or the index is above 1.
///
/// At the distance d from the end, the differentiated unknowns obey d dy/dd = G(d) y, and each entry of G
/// goes like a power of d. Dividing unknowns by powers of d gives G a limit, if the singularity is of the
/// first kind. The solutions with a limit then belong to its kernel, and to its eigenvalues with a positive
/// real part (de Hoog and Weiss, 1976).
std::optional<SingularEnd> singularEnd(const ProblemData& problem, double t, const std::vector<double>& x);

}  // namespace LSCM::Details
