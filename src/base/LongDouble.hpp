#pragma once

namespace LSCM::Details {

/// The unit of rounding of long double. It is that of double where the type is no wider, as on Apple's
/// processors.
double extendedEpsilon();

}  // namespace LSCM::Details
