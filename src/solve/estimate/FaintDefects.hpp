#pragma once

#include <functional>
#include <vector>

#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// Terms have collapsed where they are so many times below those of the weights.
constexpr double collapse = 4;
/// The step of the differences that show them, relative to an unknown's size. A model in single precision
/// still feels it.
constexpr double faintStep = 1e-5;

/// An equation is weighed by its usual terms on an interval. Where they are far smaller, as when a switch has
/// opened, a defect looks faint that is not. So it is held against the terms at its own time. They come from
/// differences of the residual, which a wrong Jacobian cannot inflate.
class FaintDefects {
 public:
  /// Gives x and then x' at a time.
  using Path = std::function<void(double t, double* state)>;

  /// The problem has to outlive this object.
  explicit FaintDefects(const ProblemData& problem);

  /// Of the interval at hand: the size of an unknown, and the weight of an equation.
  void setScales(int index, double size, double weight) {
    sizes_[index] = size;
    weights_[index] = weight;
  }
  /// The largest relative error that defects with collapsed terms stand for at these times, if it is above
  /// `least`.
  double error(const Path& path, double width, const std::vector<double>& times, double least);

 private:
  /// Sets `copies` points in a row to the state at each time.
  void place(const Path& path, const double* times, int count, int copies);
  /// Moves entry k of x and x' at a point by this many steps.
  void move(int point, int k, double steps, double width);
  /// The defect at `point` over what the copies after it change it by. `sides` in a row move the same entry.
  double errorAt(int point, int copies, int sides) const;

  const ProblemData& problem_;
  int m_;
  std::vector<double> sizes_;
  std::vector<double> weights_;
  std::vector<double> state_;
  std::vector<double> times_;
  std::vector<double> points_;
  std::vector<double> f_;
};

}  // namespace LSCM::Details
