#include "discrete/Collocation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <stdexcept>

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

constexpr int mostLanes = 4;

Tiling makeTiling(const Scheme& scheme, const Mesh& mesh, const Team& team, int lanes) {
  Tiling tiling{shareOf(mesh.intervals(), team.rank(), team.size()), lanes, scheme.nodes(),
                scheme.space->unknowns()};
  tiling.stride = roundUp(std::max(tiling.rows(), scheme.space->columns()), lanes == 1 ? 4 : 1);
  return tiling;
}

/// Enough points to spread the cost of a call, few enough that their derivatives stay in cache.
int tilesPerChunk(const Tiling& tiling) {
  const double pairs = static_cast<double>(tiling.equations) * tiling.equations;
  const auto fitting = static_cast<int>(std::min(128.0, 4096 / pairs) / tiling.points());
  return std::max(1, std::min(fitting, tiling.tiles()));
}

bool allZero(const double* values, int count) {
  std::uint64_t bits = 0;
  for (int p = 0; p < count; ++p) {
    std::uint64_t own = 0;
    std::memcpy(&own, values + p, sizeof own);
    bits |= own;
  }
  return bits << 1 == 0;
}

}  // namespace

Collocation::Collocation(const ProblemData& problem, std::shared_ptr<const Scheme> scheme,
                         std::shared_ptr<const Mesh> mesh, Team team, Weighting weighting, int lanes)
    : problem_(problem),
      scheme_(std::move(scheme)),
      mesh_(std::move(mesh)),
      team_(std::move(team)),
      weighting_(std::move(weighting)),
      tiling_(makeTiling(*scheme_, *mesh_, team_, lanes)),
      chunk_(tilesPerChunk(tiling_)),
      conditions_(problem.conditions, team_),
      working_(*scheme_, tiling_, chunk_),
      f_(static_cast<std::size_t>(problem.size()) * chunk_ * tiling_.points()),
      weights_(static_cast<std::size_t>(tiling_.tiles()) * problem.size() * lanes),
      sizes_(weights_.size()),
      scratch_(2 * static_cast<std::size_t>(tiling_.points())) {
  for (const double weight : scheme_->nodeWeights) pointWeights_.insert(pointWeights_.end(), lanes, weight);
}

double Collocation::assumedSize(int interval, int unknown) const {
  const int local = interval - tiling_.range.first;
  const int lanes = tiling_.lanes;
  return sizes_[(static_cast<std::size_t>(local / lanes) * problem_.size() + unknown) * lanes +
                local % lanes];
}

void Collocation::findPairs(const Points<double>& at) {
  const int m = problem_.size();
  Samples& s = samples_;
  const std::size_t used = static_cast<std::size_t>(m) * m * at.count;
  s.byValue.assign(used, 0);
  s.bySlope.assign(used, 0);
  problem_.model->linearise(at, f_.data(), s.byValue.data(), s.bySlope.data());
  s.start.assign(1, 0);
  s.unknown.clear();
  s.offset.clear();
  for (int e = 0; e < m; ++e) {
    for (int j = 0; j < m; ++j) {
      const long long offset = (static_cast<long long>(e) * m + j) * at.count;
      if (allZero(&s.byValue[offset], at.count) && allZero(&s.bySlope[offset], at.count)) continue;
      s.unknown.push_back(j);
      s.offset.push_back(offset);
    }
    s.start.push_back(length(s.unknown));
  }
}

void Collocation::takeWeights(const Piecewise& x) {
  const int m = problem_.size();
  const int lanes = tiling_.lanes;
  const int points = tiling_.points();
  Samples& s = samples_;
  double* __restrict const valueFactor = scratch_.data();
  double* __restrict const slopeFactor = valueFactor + points;
  for (int local = 0; local < s.tiles; ++local) {
    const int tile = s.firstTile + local;
    double* const sizes = &sizes_[static_cast<std::size_t>(tile) * m * lanes];
    double* const weights = &weights_[static_cast<std::size_t>(tile) * m * lanes];
    std::array<double, mostLanes> rate{};
    for (int w = 0; w < lanes; ++w) {
      const int interval = tiling_.interval(tile, w);
      rate[w] = 1 / mesh_->width(interval);
      for (int j = 0; j < m; ++j)
        sizes[j * lanes + w] = weighting_.size(j, space().magnitude(x.on(interval), j));
    }
    for (int e = 0; e < m; ++e) {
      // The size of the terms: the mean over the nodes of the sum of (|dF/dx_j| + |dF/dx'_j| / h) size_j.
      std::array<double, mostLanes> terms{};
      for (int pair = s.start[e]; pair < s.start[e + 1]; ++pair) {
        const double* const byValue = &s.byValue[s.offset[pair] + local * points];
        const double* const bySlope = &s.bySlope[s.offset[pair] + local * points];
        for (int w = 0; w < lanes; ++w) {
          double sum = 0;
          for (int p = w; p < points; p += lanes)
            sum += std::abs(byValue[p]) + std::abs(bySlope[p]) * rate[w];
          terms[w] += sum * sizes[s.unknown[pair] * lanes + w];
          if (std::isfinite(sum)) continue;
          int p = w;
          while (p + lanes < points && std::isfinite(byValue[p] + bySlope[p])) p += lanes;
          const int interval = tiling_.interval(tile, w);
          throw std::domain_error(concat(
              "The derivative of equation ", e + 1, " by ", problem_.names[s.unknown[pair]],
              " is not finite at t = ", mesh_->points[interval] + scheme_->rule.nodes[p / lanes] / rate[w],
              "."));
        }
      }
      for (int w = 0; w < lanes; ++w) {
        const double weight = !weighting_.automatic ? 1 / std::sqrt(rate[w])
                              : terms[w] > 0        ? tiling_.nodes / terms[w]
                                                    : 1;
        weights[e * lanes + w] = weight;
        for (int p = w; p < points; p += lanes) {
          valueFactor[p] = weight * pointWeights_[p];
          slopeFactor[p] = valueFactor[p] * rate[w];
        }
      }
      for (int pair = s.start[e]; pair < s.start[e + 1]; ++pair) {
        double* __restrict const byValue = &s.byValue[s.offset[pair] + local * points];
        double* __restrict const bySlope = &s.bySlope[s.offset[pair] + local * points];
        for (int p = 0; p < points; ++p) byValue[p] *= valueFactor[p];
        for (int p = 0; p < points; ++p) bySlope[p] *= slopeFactor[p];
      }
    }
  }
}

template <class Real>
double Collocation::writeRows(const Points<Real>& at, const Real* f, int firstTile, Residual& residual) {
  const int m = problem_.size();
  const int lanes = tiling_.lanes;
  const int nodes = tiling_.nodes;
  const int points = tiling_.points();
  const Matrix& mixing = scheme_->mixing;
  double squares = 0;
  for (int local = 0; local * points < at.count; ++local) {
    const std::size_t tile = firstTile + local;
    double* const rows = residual.rows.data() + tile * tiling_.stride * lanes;
    const int filled = std::min(lanes, tiling_.range.count - (firstTile + local) * lanes);
    for (int e = 0; e < m; ++e) {
      const Real* const own = f + static_cast<std::size_t>(e) * at.count + local * points;
      double* const out = rows + e * points;
      for (int w = 0; w < lanes; ++w) {
        const double weight = -weights_[(tile * m + e) * lanes + w];
        for (int p = w; p < points; p += lanes)
          out[p] = weight * pointWeights_[p] * static_cast<double>(own[p]);
      }
      if (!mixing.empty()) {
        std::copy_n(out, points, scratch_.begin());
        std::fill_n(out, points, 0.0);
        for (int from = 0; from < nodes; ++from)
          for (int to = 0; to < nodes; ++to)
            for (int w = 0; w < lanes; ++w)
              out[to * lanes + w] += mixing(to, from) * scratch_[from * lanes + w];
      }
      double sum = 0;
      for (int w = 0; w < filled; ++w)
        for (int p = w; p < points; p += lanes) sum += out[p] * out[p];
      squares += sum;
      if (std::isfinite(sum)) continue;
      int p = 0;
      while (p + 1 < points && std::isfinite(static_cast<double>(own[p] * own[p]))) ++p;
      throw std::domain_error(
          concat("Equation ", e + 1, " gives ", own[p], " at t = ", at.t[local * points + p], "."));
    }
    std::fill(rows + m * points, rows + tiling_.stride * lanes, 0.0);
  }
  return squares;
}

void Collocation::finish(double squares, Residual& residual) const {
  squares = team_.sum(squares);
  for (const double value : residual.conditions) squares += value * value;
  residual.norm = std::sqrt(squares);
}

void Collocation::linearise(const Piecewise& x, Residual& residual,
                            const std::function<void(const Samples&)>& use) {
  conditions_.linearise(x, weighting_, residual.conditions);
  double squares = 0;
  team_.together([&] {
    for (int first = 0; first < tiling_.tiles(); first += chunk_) {
      samples_.firstTile = first;
      samples_.tiles = std::min(chunk_, tiling_.tiles() - first);
      const Points<double> at = working_.evaluate(x, first, samples_.tiles);
      findPairs(at);
      takeWeights(x);
      squares += writeRows(at, f_.data(), first, residual);
      use(samples_);
    }
  });
  finish(squares, residual);
}

void Collocation::evaluate(const Piecewise& x, Precision precision, Residual& residual) {
  conditions_.evaluate(x, residual.conditions);
  double squares = 0;
  team_.together([&] {
    if (precision == Precision::Extended && !extended_) {
      extended_.emplace(*scheme_, tiling_, chunk_);
      extendedF_.resize(f_.size());
    }
    for (int first = 0; first < tiling_.tiles(); first += chunk_) {
      const int tiles = std::min(chunk_, tiling_.tiles() - first);
      if (precision == Precision::Extended) {
        const Points<Extended> at = extended_->evaluate(x, first, tiles);
        if (problem_.model->extendedResidual(at, extendedF_.data())) {
          squares += writeRows(at, extendedF_.data(), first, residual);
          continue;
        }
      }
      const Points<double> at = working_.evaluate(x, first, tiles);
      problem_.model->residual(at, f_.data());
      squares += writeRows(at, f_.data(), first, residual);
    }
  });
  finish(squares, residual);
}

}  // namespace LSCM::Details
