#pragma once

#include <memory>
#include <string>

#include "linear/shifted/Forecast.hpp"
#include "linear/shifted/LuFactors.hpp"

namespace LSCM::Details {

/// A package that computes a sparse LU factorisation and hands out the factors.
class LuPackage {
 public:
  virtual ~LuPackage() = default;

  virtual Forecast analyse(const Compressed& a) = 0;
  /// Sets all but the scales. Returns false at a zero pivot.
  virtual bool factor(const Compressed& a, LuFactors& factors) = 0;
  virtual std::string name() const = 0;
};

std::unique_ptr<LuPackage> makeKlu();
std::unique_ptr<LuPackage> makeUmfpack();

}  // namespace LSCM::Details
