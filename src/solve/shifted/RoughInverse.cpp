#include "solve/shifted/RoughInverse.hpp"

#include <deque>

namespace LSCM::Details {
namespace {

/// More sweeps save about as many of LSQR's iterations as they cost. These are exact on the constraints up to
/// index 3.
constexpr int sweeps = 4;
/// For one fixed map, an iterative solver of the shifted systems has to be nearly exact.
constexpr double inverseAccuracy = 1e-10;

/// A sweep adds s = (I x W^-1) C r, where the centring C spares the rows without a derivative. It leaves the
/// residual r - C r + ((shift - D / h) x E) s, which needs no product with B.
class FrozenInverse final : public RoughInverse {
 public:
  explicit FrozenInverse(const StepParts& parts)
      : shifted_(parts.shifted),
        centring_(parts.x.tableau().centring(shifted_.shift() * parts.x.width())),
        rest_(scaled(parts.x.tableau().differentiation(), -1 / parts.x.width())) {
    for (int i = 0; i < rest_.rows(); ++i) rest_(i, i) += shifted_.shift();
  }

  Vectors apply(const Vectors& r) override {
    Vectors z = r.filled(r.count(), 0);
    for (int sweep = 1;; ++sweep) {
      const Vectors step = centred(r, centring_);
      r.add(-1, step);
      if (!shifted_.solve(step, inverseAccuracy)) return {};
      z.add(1, step);
      if (sweep == sweeps) return z;
      r.add(1, shifted_.pencil().apply({}, step.mixed(rest_)));
    }
  }

  Vectors applyTransposed(const Vectors& z) override {
    Vectors r = z.filled(z.count(), 0);
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      const Vectors sum = z.copy();
      if (sweep > 0) shifted_.pencil().addTransposed(r.mixed(transposed(rest_)), {}, sum);
      if (!shifted_.solve(sum, inverseAccuracy, true)) return {};
      r.add(1, centred(sum.add(-1, r), transposed(centring_)));
    }
    return r;
  }

 private:
  Vectors centred(const Vectors& r, const Matrix& centring) const {
    return r.mixed(centring).fillOutside(shifted_.slopeRows(), r);
  }

  ShiftedSystems& shifted_;
  Matrix centring_;
  Matrix rest_;
};

class EulerInverse final : public RoughInverse {
 public:
  bool factor(const StepParts& parts, bool turning) {
    const Piece& x = parts.x;
    const Vectors sizes = x.sizes(parts.context);
    const std::vector<double>& points = x.tableau().points();
    std::shared_ptr<const Pencil> before;
    for (int i = turning ? 0 : 1; i < length(points); ++i) {
      const std::shared_ptr<const Pencil> own = x.pencilAt(parts.context, points[i], sizes);
      if (!own) return false;
      if (i > 0) {
        const double gap = x.width() * (points[i] - points[i - 1]);
        const std::shared_ptr<const Pencil> pencil = turning ? own->lessTurning(*before, *own, gap) : own;
        if (!pencil || !systems_.emplace_back(parts.context).factor(pencil, 1 / gap)) return false;
        couplings_.push_back(turning ? before : own);
      }
      before = own;
    }
    return true;
  }

  Vectors apply(const Vectors& r) override {
    for (int i = 0; i < r.count(); ++i) {
      if (i > 0) r.column(i).add(systems_[i].shift(), couplings_[i]->apply({}, r.column(i - 1)));
      if (!systems_[i].solve(r.column(i), inverseAccuracy)) return {};
    }
    return r;
  }

  Vectors applyTransposed(const Vectors& z) override {
    for (int i = z.count() - 1; i >= 0; --i) {
      if (!systems_[i].solve(z.column(i), inverseAccuracy, true)) return {};
      if (i > 0)
        couplings_[i]->addTransposed(z.column(i).copy().scale(systems_[i].shift()), {}, z.column(i - 1));
    }
    return z;
  }

 private:
  std::deque<ShiftedSystems> systems_;
  /// The pencils whose E acts on the node before.
  std::vector<std::shared_ptr<const Pencil>> couplings_;
};

}  // namespace

std::unique_ptr<RoughInverse> makeFrozenInverse(const StepParts& parts) {
  return std::make_unique<FrozenInverse>(parts);
}

std::unique_ptr<RoughInverse> makeEulerInverse(const StepParts& parts, bool turning) {
  auto inverse = std::make_unique<EulerInverse>();
  return inverse->factor(parts, turning) ? std::move(inverse) : nullptr;
}

}  // namespace LSCM::Details
