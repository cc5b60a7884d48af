#pragma once

#include <LSCM_Application.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cmath>
#include <vector>

namespace Application {

/// Unsteady Stokes flow in the unit square, on a staggered grid of n x n cells with no slip at the walls:
/// u' - laplace u + grad p = f and div u = 0. It has index 2, and 3 n^2 - 2 n unknowns.
///
/// The force is manufactured so that cos(3t) times the discrete curl of a stream function, and sin(2t + 1)
/// times a fixed pressure, solve the discrete equations. What error remains is that in time.
class Stokes {
 public:
  Stokes(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, int cells)
      : n_(cells),
        faces_(Index{cells} * (cells - 1)),
        map_(Teuchos::rcp(new LSCM::Map(static_cast<std::size_t>(2 * faces_ + n_ * n_), 0, comm))),
        velocity_(map_),
        pressure_(map_) {
    const auto e = Teuchos::rcp(new LSCM::CrsMatrix(map_, 1));
    const auto b = Teuchos::rcp(new LSCM::CrsMatrix(map_, 8));
    for (Index row = map_->getMinGlobalIndex(); row <= map_->getMaxGlobalIndex(); ++row) {
      const auto put = [row](LSCM::CrsMatrix& matrix, Index column, double value) {
        matrix.insertGlobalValues(row, 1, &value, &column);
      };
      const auto add = [&](Index column, double value) { put(*b, column, value); };
      if (row < 2 * faces_) put(*e, row, 1);
      row < 2 * faces_ ? momentum(row, add) : continuity(row, add);
    }
    e->fillComplete();
    b->fillComplete();
    e_ = e;
    b_ = b;
  }

  LSCM::SparseDae dae() const {
    const auto q = [*this](double t, LSCM::Vector& force) {
      b_->apply(*exact(t), force);
      force.update(-3 * std::sin(3 * t), velocity_, 1);
    };
    return {[e = e_](double /*t*/) { return e; }, [b = b_](double /*t*/) { return b; }, q, exact(0)};
  }

  Teuchos::RCP<LSCM::Vector> exact(double t) const {
    auto x = Teuchos::rcp(new LSCM::Vector(map_));
    x->update(std::cos(3 * t), velocity_, std::sin(2 * t + 1), pressure_, 0);
    return x;
  }

  /// The largest errors of the velocity and of the pressure.
  std::pair<double, double> errors(const LSCM::Vector& x, double t) const {
    const Teuchos::RCP<LSCM::Vector> error = exact(t);
    error->update(1, x, -1);
    LSCM::Vector velocity(map_);
    e_->apply(*error, velocity);
    error->update(-1, velocity, 1);
    return {velocity.normInf(), error->normInf()};
  }

 private:
  using Index = LSCM::Map::global_ordinal_type;

  /// The face between the cells `along` - 1 and `along` of one direction, in the row or column `across`.
  Index face(Index direction, Index along, Index across) const {
    return direction * faces_ + (along - 1) * n_ + across;
  }
  Index cell(Index direction, Index along, Index across) const {
    return 2 * faces_ + (direction == 0 ? along * n_ + across : across * n_ + along);
  }
  double real(Index i) const { return static_cast<double>(i); }

  template <class Add>
  void momentum(Index row, const Add& add) {
    const Index direction = row / faces_;
    const Index along = row % faces_ / n_ + 1;
    const Index across = row % n_;
    const double stiffness = real(n_ * n_);
    add(row, (across == 0 || across == n_ - 1 ? 5 : 4) * stiffness);
    for (const Index step : {-1, 1}) {
      if (along + step > 0 && along + step < n_) add(face(direction, along + step, across), -stiffness);
      if (across + step >= 0 && across + step < n_) add(face(direction, along, across + step), -stiffness);
    }
    add(cell(direction, along, across), real(n_));
    add(cell(direction, along - 1, across), -real(n_));
    const auto hump = [this](Index i) { return std::pow(std::sin(M_PI * real(i) / real(n_)), 2); };
    velocity_.replaceGlobalValue(
        row, (direction == 0 ? 1 : -1) * real(n_) * hump(along) * (hump(across + 1) - hump(across)) / M_PI);
  }

  template <class Add>
  void continuity(Index row, const Add& add) {
    const Index i = (row - 2 * faces_) / n_;
    const Index j = (row - 2 * faces_) % n_;
    pressure_.replaceGlobalValue(row,
                                 std::cos(M_PI * real(i) / real(n_)) * std::cos(M_PI * real(j) / real(n_)));
    // One cell's balance follows from the others, and its place fixes the level of the pressure.
    if (i == 0 && j == 0) return add(row, 1);
    for (const auto& [direction, along, across] : {std::tuple(0, i, j), std::tuple(1, j, i)}) {
      if (along > 0) add(face(direction, along, across), -real(n_));
      if (along + 1 < n_) add(face(direction, along + 1, across), real(n_));
    }
  }

  Index n_;
  Index faces_;
  Teuchos::RCP<const LSCM::Map> map_;
  LSCM::Vector velocity_;
  LSCM::Vector pressure_;
  Teuchos::RCP<const LSCM::CrsMatrix> e_;
  Teuchos::RCP<const LSCM::CrsMatrix> b_;
};

}  // namespace Application
