#pragma once

namespace LSCM::Details {

/// Four doubles in one vector register, or in two. They may lie anywhere in an array of doubles.
using Four = double __attribute__((vector_size(32), aligned(8), may_alias));

inline Four* fours(double* entries) { return reinterpret_cast<Four*>(entries); }
inline const Four* fours(const double* entries) { return reinterpret_cast<const Four*>(entries); }

}  // namespace LSCM::Details
