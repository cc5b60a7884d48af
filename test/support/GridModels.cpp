#include "support/GridModels.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <array>
#include <cmath>

namespace Support {
namespace {

using Teuchos::rcp;

/// 1 / (1 + 20 r^2), for the distance r from a point that goes round once in a unit of time.
struct Bump {
  explicit Bump(double t) : cosine(0.25 * std::cos(2 * M_PI * t)), sine(0.25 * std::sin(2 * M_PI * t)) {}

  /// The value and the derivative by t.
  std::pair<double, double> operator()(double x, double y, double z = 0.5) const {
    const double a = x - 0.5 - cosine;
    const double b = y - 0.5 - sine;
    const double value = 1 / (1 + 20 * (a * a + b * b + (z - 0.5) * (z - 0.5)));
    return {value, 80 * M_PI * value * value * (b * cosine - a * sine)};
  }

  double cosine;
  double sine;
};

class Diffusion final : public GridModel {
 public:
  Diffusion(const Comm& comm, int side, int dimensions, double reaction, bool idleRank)
      : side_(side), dimensions_(dimensions) {
    reaction_ = reaction;
    const double stiffness = 0.01 * (side + 1) * (side + 1);
    assemble(comm, std::llround(std::pow(side, dimensions)), idleRank, [&](long long i, Row& row) {
      row = {{i, 2 * dimensions * stiffness}};
      long long stride = 1;
      for (int d = 0; d < dimensions; ++d, stride *= side) {
        if (i / stride % side > 0) row.emplace_back(i - stride, -stiffness);
        if (i / stride % side < side - 1) row.emplace_back(i + stride, -stiffness);
      }
      return 1.0;
    });
  }

  void exact(double t, double* x, double* dx) const override {
    const Bump bump(t);
    const double h = 1.0 / (side_ + 1);
    for (int own = 0; own < count();) {
      const auto line = static_cast<int>((first_ + own) / side_);
      const int layer = line / side_;
      const double y = h * (line % side_ + 1);
      const double z = dimensions_ == 3 ? h * (layer + 1) : 0.5;
      for (auto i = static_cast<int>((first_ + own) % side_); i < side_ && own < count(); ++i, ++own) {
        const auto [value, rate] = bump(h * (i + 1), y, z);
        x[own] = value;
        if (dx != nullptr) dx[own] = rate;
      }
    }
  }

 private:
  int side_;
  int dimensions_;
};

/// The unknowns are the velocities across the inner faces of both directions, and then the pressures.
class Stokes final : public GridModel {
 public:
  Stokes(const Comm& comm, int side, bool idleRank) : n_(side), faces_(n_ * (n_ - 1)) {
    assemble(comm, 2 * faces_ + n_ * n_, idleRank, [this](long long i, Row& row) {
      const auto place = static_cast<int>(i);
      place < 2 * faces_ ? momentum(place, row) : continuity(place - 2 * faces_, row);
      return place < 2 * faces_ ? 1.0 : 0.0;
    });
  }

  /// The velocity is the discrete curl of a stream function that vanishes on the walls.
  void exact(double t, double* x, double* dx) const override {
    const Bump bump(t);
    const double h = 1.0 / n_;
    const auto stream = [&](int i, int j) {
      const double walls = 16 * h * i * (1 - h * i) * h * j * (1 - h * j);
      const auto [value, rate] = bump(h * i, h * j);
      return std::pair(0.3 * n_ * walls * walls * value, 0.3 * n_ * walls * walls * rate);
    };
    for (int own = 0; own < count(); ++own) {
      const int place = static_cast<int>(first_) + own;
      std::pair<double, double> result;
      if (place >= 2 * faces_) {
        const int cell = place - 2 * faces_;
        const int i = cell / n_;
        result = bump(h * (i + 0.5), h * (cell % n_ + 0.5));
      } else {
        const int along = place % faces_ / n_ + 1;
        const int across = place % n_;
        const auto from = place < faces_ ? stream(along, across) : stream(across + 1, along);
        const auto to = place < faces_ ? stream(along, across + 1) : stream(across, along);
        result = {to.first - from.first, to.second - from.second};
      }
      x[own] = result.first;
      if (dx != nullptr) dx[own] = result.second;
    }
  }

 private:
  int face(int direction, int along, int across) const {
    return direction * faces_ + (along - 1) * n_ + across;
  }
  int cell(int direction, int along, int across) const {
    return 2 * faces_ + (direction == 0 ? along * n_ + across : across * n_ + along);
  }

  void momentum(int place, Row& row) const {
    const int direction = place / faces_;
    const int along = place % faces_ / n_ + 1;
    const int across = place % n_;
    const double stiffness = n_ * n_;
    row = {{place, (across == 0 || across == n_ - 1 ? 5 : 4) * stiffness},
           {cell(direction, along, across), n_},
           {cell(direction, along - 1, across), -n_}};
    for (const int step : {-1, 1}) {
      if (along + step > 0 && along + step < n_)
        row.emplace_back(face(direction, along + step, across), -stiffness);
      if (across + step >= 0 && across + step < n_)
        row.emplace_back(face(direction, along, across + step), -stiffness);
    }
  }

  void continuity(int place, Row& row) const {
    // One cell's balance follows from the others, and its place fixes the level of the pressure.
    row = {{2 * faces_ + place, place == 0 ? 1 : 0}};
    if (place == 0) return;
    for (const auto& [direction, along, across] :
         {std::tuple(0, place / n_, place % n_), std::tuple(1, place % n_, place / n_)}) {
      if (along > 0) row.emplace_back(face(direction, along, across), n_);
      if (along + 1 < n_) row.emplace_back(face(direction, along + 1, across), -n_);
    }
  }

  int n_;
  int faces_;
};

}  // namespace

struct GridModel::Matrices {
  Teuchos::RCP<const LSCM::Map> map;
  Teuchos::RCP<LSCM::CrsMatrix> b;
  Teuchos::RCP<LSCM::CrsMatrix> w;
  Teuchos::RCP<LSCM::Vector> miss;
  Teuchos::RCP<LSCM::Vector> product;
};

GridModel::Pointer GridModel::diffusion(const Comm& comm, int side, int dimensions, double reaction,
                                        bool idleRank) {
  return std::make_shared<Diffusion>(comm, side, dimensions, reaction, idleRank);
}

GridModel::Pointer GridModel::stokes(const Comm& comm, int side, bool idleRank) {
  return std::make_shared<Stokes>(comm, side, idleRank);
}

void GridModel::assemble(const Comm& comm, long long size, bool idleRank,
                         const std::function<double(long long, Row&)>& rowOf) {
  const int idle = idleRank && comm->getSize() > 1 ? 1 : 0;
  const auto startOf = [&](int rank) {
    return size * (rank > 1 ? rank - idle : rank) / (comm->getSize() - idle);
  };
  first_ = startOf(comm->getRank());
  mass_.resize(static_cast<std::size_t>(startOf(comm->getRank() + 1) - first_));
  const auto map = rcp(new LSCM::Map(static_cast<std::size_t>(size), mass_.size(), 0, comm));
  const auto b = rcp(new LSCM::CrsMatrix(map, 7));
  Row row;
  for (int own = 0; own < count(); ++own) {
    mass_[own] = rowOf(first_ + own, row);
    for (const auto& [column, value] : row) b->insertGlobalValues(first_ + own, 1, &value, &column);
  }
  b->fillComplete();
  matrices_ = std::make_shared<Matrices>(
      Matrices{map, b, {}, rcp(new LSCM::Vector(map)), rcp(new LSCM::Vector(map))});
}

void GridModel::residual(double t, const double* x, const double* dx, double* f) const {
  {
    const auto miss = matrices_->miss->getDataNonConst();
    double* const known = miss.get();
    exact(t, known, f);
    for (int i = 0; i < count(); ++i) {
      f[i] = mass_[i] * (dx[i] - f[i]) -
             reaction_ * (x[i] * (1 - x[i] * x[i]) - known[i] * (1 - known[i] * known[i]));
      known[i] = x[i] - known[i];
    }
  }
  matrices_->b->apply(*matrices_->miss, *matrices_->product);
  const auto product = matrices_->product->getData();
  for (int i = 0; i < count(); ++i) f[i] += product[i];
}

void GridModel::jacobian(const double* x, double alpha, double beta, double* values) const {
  const auto b = matrices_->b->getLocalMatrixHost();
  for (int i = 0; i < count(); ++i) {
    for (auto p = b.graph.row_map(i); p < b.graph.row_map(i + 1); ++p) {
      values[p] = beta * b.values(p);
      if (b.graph.entries(p) == i) values[p] += alpha * mass_[i] - beta * reaction_ * (1 - 3 * x[i] * x[i]);
    }
  }
}

std::vector<int> GridModel::rowStart() const {
  const auto start = matrices_->b->getLocalMatrixHost().graph.row_map;
  return {start.data(), start.data() + start.size()};
}

std::vector<int> GridModel::columns() const {
  const auto entries = matrices_->b->getLocalMatrixHost().graph.entries;
  return {entries.data(), entries.data() + entries.size()};
}

LSCM::NonlinearDae GridModel::dae() const {
  const auto initial = rcp(new LSCM::Vector(matrices_->map));
  exact(0, initial->getDataNonConst().get(), nullptr);
  const Pointer self = shared_from_this();
  const auto f = [self](double t, const LSCM::Vector& x, const LSCM::Vector& dx, LSCM::Vector& result) {
    self->residual(t, x.getData().get(), dx.getData().get(), result.getDataNonConst().get());
  };
  const auto w = [self](double /*t*/, const LSCM::Vector& x, const LSCM::Vector& /*dx*/, double alpha,
                        double beta) {
    Teuchos::RCP<LSCM::CrsMatrix>& matrix = self->matrices_->w;
    if (matrix.is_null()) matrix = rcp(new LSCM::CrsMatrix(*self->matrices_->b, Teuchos::Copy));
    self->jacobian(x.getData().get(), alpha, beta, matrix->getLocalMatrixHost().values.data());
    return matrix.getConst();
  };
  return {f, w, initial};
}

double GridModel::errorOf(const double* x, double t) const {
  std::vector<double> known(mass_.size());
  exact(t, known.data(), nullptr);
  double own = 0;
  for (int i = 0; i < count(); ++i) {
    const double error = std::abs(x[i] - known[i]) / (1 + std::abs(known[i]));
    own = std::isnan(error) ? HUGE_VAL : std::max(own, error);
  }
  double all = 0;
  Teuchos::reduceAll(*matrices_->map->getComm(), Teuchos::REDUCE_MAX, 1, &own, &all);
  return all;
}

double GridModel::errorOf(const LSCM::Vector& x, double t) const { return errorOf(x.getData().get(), t); }

}  // namespace Support
