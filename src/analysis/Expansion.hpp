#pragma once

#include <vector>

#include "analysis/Series.hpp"
#include "base/Matrix.hpp"
#include "discrete/Piecewise.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// The function along which a model is linearised.
struct Path {
  /// Null for a linear model. It must hold the interval of the time asked for.
  const Piecewise* x = nullptr;
  /// Per unknown, the size below which it counts as zero, and the relative error of x.
  std::vector<double> floors;
  double error = 0;
};

/// The coefficients of the linearisation E x' + F x near one time, as Chebyshev series on a window in which
/// they are resolved to rounding. So no derivatives are asked of the model, and the error of each is known.
class Expansion {
 public:
  explicit Expansion(const ProblemData& problem);

  /// Samples near t. Returns false if the model is not finite there.
  bool sample(double t, const Path& path);

  /// Half the window's length, which is the unit of time in the series.
  double unit() const { return (end_ - begin_) / 2; }
  /// The Taylor series at t of E / unit() and of F.
  void taylor(SeriesMatrix& e, SeriesMatrix& f) const;

 private:
  struct Entry {
    int place;  ///< in [F, E], by rows
    std::vector<double> coefficients;
    double noise;  ///< of each coefficient
    double size;   ///< of the entry on the window
  };
  /// Fills entries_, and returns how far the worst entry is from being resolved: at most 1 if it is.
  double tryWindow(const Path& path);
  void evaluate(const Path& path);

  const ProblemData& problem_;
  Matrix transform_;
  std::vector<double> nodes_;
  double t_ = 0;
  double begin_ = 0;
  double end_ = 0;
  double reach_ = infinity;  ///< the distance from t that served last time
  std::vector<double> derivatives_;
  std::vector<Entry> entries_;
};

}  // namespace LSCM::Details
