#include <algorithm>

#include "linear/block/BlockQr.hpp"
#include "solve/derivative/Linearised.hpp"

namespace LSCM::Details {
namespace {

class DenseLinearised final : public Linearised {
 public:
  DenseLinearised(const Subject& subject, const Segment& segment, const std::vector<LinearRow>& rows,
                  double weight)
      : segment_(segment),
        x_(segment.x),
        problem_(withRows(subject.problem, x_.space(), rows)),
        collocation_(problem_, schemeOf(x_), std::make_shared<Mesh>(x_.mesh()), subject.team,
                     {true, weight * weight, segment.floors, 0, subject.index > 1},
                     BlockQr::lanesFor(x_.space().columns(), x_.mesh().intervals())),
        tiling_(collocation_.tiling()),
        residual_(tiling_),
        qr_(collocation_, subject.meter.work.seconds),
        nodes_(collocation_.scheme(), tiling_, 1, false) {
    ++subject.meter.work.factorisations;
    qr_.factor(x_, residual_);
  }

  std::vector<Piecewise> solve(Forcing& forcing, const Matrix& rights) override {
    const std::size_t size = static_cast<std::size_t>(tiling_.equations) * tiling_.points();
    std::vector<double> f(rights.columns() * size);
    std::vector<Residual> residuals;
    residuals.push_back(std::move(residual_));
    while (length(residuals) < rights.columns()) residuals.emplace_back(tiling_);
    for (int tile = 0; tile < tiling_.tiles(); ++tile) {
      forcing.push(nodes_.evaluate(x_, tile, 1), f.data());
      forRows(tile, [&](std::size_t row, int entry, double factor) {
        for (std::size_t k = 0; k < residuals.size(); ++k)
          residuals[k].rows.data()[row] += factor * f[k * size + entry];
      });
    }
    std::vector<Piecewise> columns(residuals.size(), collocation_.zero());
    for (int k = 0; k < length(columns); ++k) {
      residuals[k].conditions.resize(rights.rows());
      for (int row = 0; row < rights.rows(); ++row)
        residuals[k].conditions[row] = collocation_.conditions().weight(row) * rights(row, k);
      qr_.solve(x_, residuals[k], columns[k]);
    }
    return columns;
  }

  std::vector<double> solveTransposed(const Local& seed, Forcing& forcing) override {
    Residual result(tiling_);
    qr_.solveTransposed(coefficientSeeds(seed), result);
    for (int tile = 0; tile < tiling_.tiles(); ++tile) {
      std::vector<double> weights(static_cast<std::size_t>(tiling_.equations) * tiling_.points());
      forRows(tile, [&](std::size_t row, int entry, double factor) {
        weights[entry] = factor * result.rows.data()[row];
      });
      forcing.pull(nodes_.evaluate(x_, tile, 1), weights.data());
    }
    for (int row = 0; row < length(result.conditions); ++row)
      result.conditions[row] *= collocation_.conditions().weight(row);
    return result.conditions;
  }

 private:
  static ProblemData withRows(ProblemData problem, const Space& space, const std::vector<LinearRow>& rows) {
    problem.differentiated = space.differentiated();
    problem.conditions.clear();
    for (const LinearRow& row : rows)
      problem.conditions.push_back(linearCondition(row.text, row.readings, row.factors, 0));
    return problem;
  }

  static std::shared_ptr<const Scheme> schemeOf(const Piecewise& x) {
    return std::make_shared<Scheme>(x.sharedSpace(), makeRule(NodeFamily::Gauss, x.space().degree() + 1),
                                    Functional::Quadrature);
  }

  /// Calls visit(row, entry, factor) with each row of a tile's intervals, the entry of a model's residual
  /// that it has, and the factor on that.
  template <class Visit>
  void forRows(int tile, const Visit& visit) const {
    for (int lane = 0; lane < std::min(tiling_.lanes, tiling_.range.count - tile * tiling_.lanes); ++lane) {
      const int interval = tiling_.interval(tile, lane);
      for (int e = 0; e < tiling_.equations; ++e) {
        const double weight = collocation_.weight(interval, e);
        const std::size_t first = tiling_.position(interval, tiling_.firstRow[e]);
        for (int node = 0; node < tiling_.nodes; ++node)
          visit(first + node * tiling_.lanes, e * tiling_.points() + node * tiling_.lanes + lane,
                -weight * collocation_.scheme().nodeWeights[node]);
      }
    }
  }

  /// Each unknown has columns of its own, so one evaluation gives a shape function of each.
  Piecewise coefficientSeeds(const Local& seed) const {
    const Space& space = x_.space();
    const int interval = x_.mesh().find(segment_.finish());
    Piecewise seeds = collocation_.zero();
    Local shapes(space.unknowns(), 0);
    for (int l = 0; l <= space.degree(); ++l) {
      const auto columnOf = [&](int j) {
        if (!space.isDifferentiated(j)) return l < space.degree() ? space.column(j, l) : -1;
        return l == 0 ? space.left(j) : l == space.degree() ? space.right(j) : space.column(j, l);
      };
      std::vector<double> unit(space.columns());
      for (int j = 0; j < space.unknowns(); ++j) {
        if (columnOf(j) >= 0) unit[columnOf(j)] = 1;
      }
      space.evaluate([&unit](int column) { return unit[column]; }, segment_.isBackward ? 0.0 : 1.0,
                     x_.mesh().width(interval), shapes.value.data(), shapes.slope.data());
      for (int j = 0; j < space.unknowns(); ++j) {
        if (columnOf(j) >= 0)
          seeds.on(interval)[columnOf(j)] = seed.value[j] * shapes.value[j] + seed.slope[j] * shapes.slope[j];
      }
    }
    return seeds;
  }

  const Segment& segment_;
  const Piecewise& x_;
  ProblemData problem_;
  Collocation collocation_;
  const Tiling& tiling_;
  Residual residual_;  ///< of x, until solve() has used it
  BlockQr qr_;
  NodeValues<double> nodes_;
};

}  // namespace

std::unique_ptr<Linearised> denseLinearised(const Subject& subject, const Segment& segment,
                                            const std::vector<LinearRow>& rows, double weight) {
  subject.context().checkSize(segment.x.mesh().intervals(), segment.x.space().degree(), false);
  return std::make_unique<DenseLinearised>(subject, segment, rows, weight);
}

}  // namespace LSCM::Details
