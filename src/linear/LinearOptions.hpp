#pragma once

#include <optional>

#include "base/MemoryBudget.hpp"

namespace LSCM::Details {

/// Lsqr is only a name: it becomes Weighting on that back end when the options are read.
enum class Method { Automatic, BlockQr, Elimination, Weighting, DeferredCorrection, Lsqr };
enum class Backend { Spqr, Lsqr };
enum class RowOrder { ConstraintsFirst, Interleaved };

struct LinearOptions {
  Method method = Method::Automatic;
  Backend backend = Backend::Spqr;
  std::optional<double> constraintWeight;
  RowOrder rowOrder = RowOrder::ConstraintsFirst;
  double correctionTolerance = 1e-15;
  int mostCorrections = 10;
  int mostLsqrIterations = 5000;
  /// For the sparse QR factors. Its team is one rank alone, since only some ranks factor.
  std::optional<MemoryBudget> budget;

  /// Whether the method works on Tpetra matrices.
  bool isSparse() const { return method != Method::Automatic && method != Method::BlockQr; }
};

}  // namespace LSCM::Details
