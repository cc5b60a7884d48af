#pragma once

namespace Bench {

/// Solves the Campbell-Moore problem on [0, 5] by the paper's fastest pipeline, without the library: Eigen
/// triplets, continuity by weighting, and SuiteSparseQR. Returns x2 at the end.
double solveByBaseline(int degree, int intervals);

}  // namespace Bench
