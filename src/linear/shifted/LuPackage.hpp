#pragma once

#include <memory>
#include <optional>
#include <string>

#include "linear/shifted/Forecast.hpp"
#include "linear/shifted/LuFactors.hpp"
#include "linear/shifted/SymmetricOrdering.hpp"

namespace LSCM::Details {

/// A package that computes a sparse LU factorisation and hands out the factors.
class LuPackage {
 public:
  virtual ~LuPackage() = default;

  /// Without an ordering, the package finds its own.
  virtual Forecast analyse(const Compressed& a, const std::optional<SymmetricOrdering>& ordering) = 0;
  /// Returns the number of entries in the factors, or nothing at a zero pivot.
  virtual std::optional<double> factor(const Compressed& a) = 0;
  /// Copies the factors, and releases the package's own.
  virtual void extract(LuFactors& factors) = 0;
  virtual std::string name() const = 0;
};

std::unique_ptr<LuPackage> makeKlu();
std::unique_ptr<LuPackage> makeUmfpack();

}  // namespace LSCM::Details
