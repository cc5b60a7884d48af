#pragma once

#include <Teuchos_RCP.hpp>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "LSCM_Report.hpp"
#include "LSCM_Types.hpp"
#include "LSCM_Views.hpp"

namespace LSCM {

namespace Details {
struct SolutionData;
}

/// The unknowns and their derivatives at one time.
struct State {
  double t = 0;
  std::vector<double> x;
  std::vector<double> dx;
};

/// Norms of the difference between a solution and a known function, over all unknowns.
struct Errors {
  double max = 0;  ///< at the quadrature nodes and both ends of every interval
  double l2 = 0;   ///< by Gauss quadrature with degree + 2 nodes per interval
  double h1 = 0;   ///< the H1_D norm: L2 of the unknowns, and of the differentiated ones' derivatives
};

/// A piecewise polynomial, with the report of the solve that made it. Copies share their data.
///
/// If the status is `Solved`, the estimated error of each unknown on each interval is at most
/// absolute tolerance + relative tolerance * max |x|. As in examples/01_pendulum.cpp:
///
///     std::cout << solution.report() << solution("tension", 10) << '\n';
///
/// Each rank holds its own run of intervals. At a mesh point the value is that of the interval which starts
/// there; algebraic unknowns and derivatives may jump, and at an event all unknowns. If the solve gave no
/// solution, all but the report and the names throws std::logic_error with the diagnosis. In every call, a
/// time outside the solution throws std::out_of_range.
///
/// Of an application's initial-value problem a rank holds its own unknowns instead, which vector() reads. Up
/// to 65,536 unknowns and 32 MiB, all ranks get a copy. Beyond that no time is local, and the calls that give
/// all unknowns gather them, and are collective.
class Solution {
 public:
  const Report& report() const;
  Status status() const { return report().status; }
  /// Whether there is a function to evaluate, as there is for an inaccurate solve.
  bool exists() const { return report().reached.has_value(); }

  const std::vector<std::string>& names() const;
  /// All mesh points, on every rank.
  const std::vector<double>& mesh() const;

  /// Whether this rank can evaluate at t on its own.
  bool isLocal(double t) const;
  /// The unknown or the discrete value `name` at a local time.
  double operator()(const std::string& name, double t) const;
  /// All unknowns and derivatives at a local time.
  State at(double t) const;
  /// Collective: the states at any times, which are the same on every rank.
  std::vector<State> sample(const std::vector<double>& times) const;

  /// The values that Problem::discrete has named, in that order, at any time and on every rank.
  std::vector<double> discrete(double t) const;

  /// Collective: an unknown, a discrete value or an output at any times. An output is evaluated now, so what
  /// its function refers to has to exist still.
  std::vector<double> values(const std::string& name, const std::vector<double>& times) const;
  /// A parameter as it was given or found, or an integral.
  double parameter(const std::string& name) const;

  /// For an application's model: x, or x', on its map. For other problems they throw std::logic_error.
  Teuchos::RCP<Vector> vector(double t) const;
  Teuchos::RCP<Vector> derivativeVector(double t) const;

  /// Collective: the coefficients in the chosen basis, on the domain map of the assembled System.
  /// For an application's model, every rank gets them all.
  Teuchos::RCP<Vector> coefficients() const;

  /// exact(t, x, dx) sets the unknowns, and the derivatives of at least the differentiated ones.
  using Exact = std::function<void(long double, VectorView<long double>, VectorView<long double>)>;
  /// Collective.
  Errors errors(const Exact& exact) const;

 private:
  friend struct Details::Access;
  explicit Solution(std::shared_ptr<const Details::SolutionData> data) : data_(std::move(data)) {}

  std::shared_ptr<const Details::SolutionData> data_;
};

}  // namespace LSCM
