#pragma once

// Distributed models on grids, of the form E x' + B x + r(x) = q(t) with a diagonal E. The force q makes a
// bump that circles the domain solve the discrete equations, so the solution is known, and is not separable
// in time and space. What error remains is that in time.

#include <LSCM_Application.hpp>
#include <Teuchos_Comm.hpp>
#include <functional>
#include <memory>
#include <vector>

namespace Support {

class GridModel : public std::enable_shared_from_this<GridModel> {
 public:
  using Comm = Teuchos::RCP<const Teuchos::Comm<int>>;
  using Pointer = std::shared_ptr<const GridModel>;

  /// u' = 0.01 laplace u + reaction (u - u^3) + q on the unit square or cube, with so many points a side.
  /// With `idleRank`, rank 1 owns nothing.
  static Pointer diffusion(const Comm& comm, int side, int dimensions, double reaction,
                           bool idleRank = false);
  /// u' - laplace u + grad p = q and div u = 0 on a staggered grid of so many cells a side.
  static Pointer stokes(const Comm& comm, int side, bool idleRank = false);

  virtual ~GridModel() = default;
  LSCM::NonlinearDae dae() const;
  /// Sets this rank's entries. dx may be null.
  virtual void exact(double t, double* x, double* dx) const = 0;
  /// Collective: the largest |x - exact| / (1 + |exact|).
  double errorOf(const double* x, double t) const;
  double errorOf(const LSCM::Vector& x, double t) const;

  /// For a peer that has plain arrays, on one rank. The matrix is stored by rows.
  void residual(double t, const double* x, const double* dx, double* f) const;
  void jacobian(const double* x, double alpha, double beta, double* values) const;
  int count() const { return static_cast<int>(mass_.size()); }
  const std::vector<double>& mass() const { return mass_; }
  std::vector<int> rowStart() const;
  std::vector<int> columns() const;

 protected:
  using Row = std::vector<std::pair<long long, double>>;
  /// Collective. rowOf(i) gives the entry of E, and fills the row of B.
  void assemble(const Comm& comm, long long size, bool idleRank,
                const std::function<double(long long, Row&)>& rowOf);

  long long first_ = 0;
  double reaction_ = 0;

 private:
  struct Matrices;
  std::shared_ptr<Matrices> matrices_;
  std::vector<double> mass_;
};

}  // namespace Support
