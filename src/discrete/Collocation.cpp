#include "discrete/Collocation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <mutex>
#include <numeric>
#include <stdexcept>

#include "base/Clones.hpp"
#include "base/Text.hpp"
#include "discrete/Grades.hpp"
#include "problem/Application.hpp"

namespace LSCM::Details {
namespace {

Tiling makeTiling(const Scheme& scheme, const Mesh& mesh, const Team& team, int lanes, bool damped,
                  const std::vector<int>& places) {
  Tiling tiling{shareOf(mesh.intervals(), team.rank(), team.size()), lanes, scheme.nodes(),
                scheme.space->unknowns() * (damped ? 2 : 1)};
  tiling.stride =
      roundUp(std::max(tiling.rows(), scheme.space->columns()), lanes == 1 ? Tiling::mostLanes : 1);
  for (int e = 0; e < tiling.equations; ++e)
    tiling.firstRow.push_back((e < length(places) ? places[e] : e) * tiling.nodes);
  return tiling;
}

/// Enough points to spread the cost of a call, few enough that their derivatives stay in cache.
int tilesPerChunk(const Tiling& tiling) {
  constexpr double mostPoints = 128;
  constexpr double mostDerivatives = 4096;
  const double pairs = static_cast<double>(tiling.equations) * tiling.equations;
  const auto fitting = static_cast<int>(std::min(mostPoints, mostDerivatives / pairs) / tiling.points());
  return std::max(1, std::min(fitting, tiling.tiles()));
}

LSCM_CLONED bool allZero(const double* values, int count) {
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
      tiling_(
          makeTiling(*scheme_, *mesh_, team_, lanes, weighting_.damping > 0, problem.ordering.equationPlace)),
      chunk_(tilesPerChunk(tiling_)),
      conditions_(problem.conditions, team_),
      workspaces_(team_.threads().count()),
      chunkSums_((tiling_.tiles() + chunk_ - 1) / chunk_),
      weights_(static_cast<std::size_t>(tiling_.tiles()) * problem.size() * lanes),
      terms_(weights_.size()),
      effects_(weights_.size()),
      sizes_(weights_.size()) {
  for (const double weight : scheme_->nodeWeights) pointWeights_.insert(pointWeights_.end(), lanes, weight);
}

Collocation::Workspace::Workspace(const Collocation& owner)
    : working(*owner.scheme_, owner.tiling_, owner.chunk_, owner.problem_.hasJumps()),
      f(static_cast<std::size_t>(owner.problem_.size()) * owner.chunk_ * owner.tiling_.points()),
      scratch(2 * static_cast<std::size_t>(owner.tiling_.points()) +
              static_cast<std::size_t>(owner.problem_.size()) * owner.tiling_.lanes) {}

template <class Work>
double Collocation::forChunks(const Threads& threads, const Work& work) {
  team_.together([&] {
    threads.split(length(chunkSums_), 1, [&](int worker, int begin, int end) {
      std::unique_ptr<Workspace>& own = workspaces_[worker];
      if (!own) own = std::make_unique<Workspace>(*this);
      own->samples.worker = worker;
      for (int i = begin; i < end; ++i)
        chunkSums_[i] = work(*own, i * chunk_, std::min(chunk_, tiling_.tiles() - i * chunk_));
    });
  });
  return std::accumulate(chunkSums_.begin(), chunkSums_.end(), 0.0);
}

void Collocation::evaluatePrior(const Piecewise& x, Residual& residual) const {
  residual.conditions.assign(prior_->rows.rows() + prior_->diagonal.size(), 0);
  for (int j = 0; j < space().ends(); ++j) {
    const auto gap = to_double(prior_->values[j] - x.coefficient<Quadruple>(0, space().interior() + j));
    if (!prior_->diagonal.empty()) residual.conditions[j] = prior_->diagonal[j] * gap;
    for (int i = 0; i < prior_->rows.rows(); ++i) residual.conditions[i] += prior_->rows(i, j) * gap;
  }
}

double Collocation::misjudgement(const Piecewise& x) const {
  if (!weighting_.automatic) return 1;
  std::vector<double> extremes{0, 0};
  std::mutex mutex;
  team_.threads().split(x.range().count, lightGrain, [&](int /*worker*/, int begin, int end) {
    double most = 0;
    double least = infinity;
    for (int i = x.range().first + begin; i < x.range().first + end; ++i) {
      for (int j = 0; j < problem_.size(); ++j) {
        const double ratio = weighting_.size(j, space().magnitude(x.on(i), j)) / assumedSize(i, j);
        most = std::max(most, ratio);
        least = std::min(least, ratio);
      }
    }
    const std::lock_guard lock(mutex);
    extremes = {std::max(extremes[0], most), std::max(extremes[1], 1 / least)};
  });
  team_.max(extremes);
  return extremes[0] * extremes[1];
}

bool Collocation::hasOutgrown(const Piecewise& x) const {
  constexpr double mostGrowth = 3;
  bool outgrown = false;
  for (int i = x.range().first; i < x.range().end(); ++i) {
    double now = 0;
    double then = 0;
    for (int j = 0; j < problem_.size(); ++j) {
      now = std::max(now, space().magnitude(x.on(i), j) / assumedSize(i, j));
      then = std::max(then, 1 - weighting_.floors[j] / assumedSize(i, j));
    }
    outgrown |= now > mostGrowth * then;
  }
  return team_.any(outgrown);
}

double Collocation::termNorm() const {
  double squares = 0;
  for (int i = tiling_.range.first; i < tiling_.range.end(); ++i)
    for (int e = 0; e < problem_.size(); ++e) squares += terms(i, e) * terms(i, e);
  return std::sqrt(team_.sum(squares));
}

void Collocation::findPairs(Workspace& work, const Points<double>& at) {
  const int m = problem_.size();
  const Application* const sparse = problem_.large ? problem_.application.get() : nullptr;
  Samples& s = work.samples;
  const std::size_t used =
      (sparse != nullptr ? sparse->columns().size() : static_cast<std::size_t>(m) * m) * at.count;
  for (std::vector<double>* const values : {&s.byValue, &s.bySlope}) {
    values->resize(used);
    std::fill(values->begin(), values->end(), 0.0);
  }
  if (sparse != nullptr) {
    sparse->lineariseSparse(at, work.f.data(), s.byValue.data(), s.bySlope.data());
  } else {
    problem_.model->linearise(at, work.f.data(), s.byValue.data(), s.bySlope.data());
  }
  s.start.assign(1, 0);
  s.unknown.clear();
  s.offset.clear();
  for (int e = 0, pair = 0; e < m; ++e) {
    for (const int first = pair, end = sparse != nullptr ? sparse->rowStart()[e + 1] : pair + m; pair < end;
         ++pair) {
      const int j = sparse != nullptr ? sparse->columns()[pair] : pair - first;
      const long long offset = static_cast<long long>(pair) * at.count;
      const double* const slopes = &s.bySlope[offset];
      const bool hasSlope = !allZero(slopes, at.count);
      // A sparse model's graph is built once, so its zeros stay.
      if (sparse == nullptr && !hasSlope && allZero(&s.byValue[offset], at.count)) continue;
      if (hasSlope && !space().isDifferentiated(j) &&
          std::isfinite(std::accumulate(slopes, slopes + at.count, 0.0))) {
        throw std::invalid_argument(concat("Equation ", e + 1, " depends on ", problem_.names[j],
                                           "' near t = ", at.t[0], ", but ", problem_.names[j],
                                           " counts as algebraic. Name it in Problem::differentiated."));
      }
      s.unknown.push_back(j);
      s.offset.push_back(offset);
    }
    s.start.push_back(length(s.unknown));
  }
}

void Collocation::refuseDerivative(const Workspace& work, int local, int equation, int pair) const {
  const int points = tiling_.points();
  const long long first = work.samples.offset[pair] + local * points;
  int p = 0;
  while (p + 1 < points && std::isfinite(work.samples.byValue[first + p] + work.samples.bySlope[first + p]))
    ++p;
  const int interval = tiling_.interval(work.samples.firstTile + local, p % tiling_.lanes);
  const Extended t =
      mesh_->points[interval] + scheme_->rule.nodes[p / tiling_.lanes] * mesh_->width(interval);
  throw std::domain_error(concat("The derivative of equation ", equation + 1, " by ",
                                 problem_.names[work.samples.unknown[pair]], " is not finite at t = ", t,
                                 "."));
}

template <int lanes>
void Collocation::weighEquation(Workspace& work, int local, int equation, const double* rate,
                                const double* magnitudes) {
  const int points = tiling_.nodes * lanes;
  Samples& s = work.samples;
  const std::size_t place = static_cast<std::size_t>(s.firstTile + local) * problem_.size() * lanes;

  // The size of the terms: the mean over the nodes of the sum of (|dF/dx_j| + |dF/dx'_j| / h) size_j.
  std::array<double, lanes> assumed{};
  std::array<double, lanes> actual{};
  std::array<double, lanes> algebraic{};
  for (int pair = s.start[equation]; pair < s.start[equation + 1]; ++pair) {
    const double* const byValue = &s.byValue[s.offset[pair] + local * points];
    const double* const bySlope = &s.bySlope[s.offset[pair] + local * points];
    std::array<double, lanes> values{};
    std::array<double, lanes> sums{};
    for (int p = 0; p < points; p += lanes) {
      for (int w = 0; w < lanes; ++w) values[w] += std::abs(byValue[p + w]);
      for (int w = 0; w < lanes; ++w) sums[w] += std::abs(bySlope[p + w]);
    }
    for (int w = 0; w < lanes; ++w) sums[w] = values[w] + sums[w] * rate[w];
    if (!std::isfinite(std::accumulate(sums.begin(), sums.end(), 0.0)))
      refuseDerivative(work, local, equation, pair);
    const double* const sizes = &sizes_[place + s.unknown[pair] * lanes];
    for (int w = 0; w < lanes; ++w) assumed[w] += sums[w] * sizes[w];
    for (int w = 0; w < lanes; ++w) algebraic[w] += values[w] * sizes[w];
    for (int w = 0; w < lanes; ++w) actual[w] += sums[w] * magnitudes[s.unknown[pair] * lanes + w];
  }

  double* const weights = &weights_[place + equation * lanes];
  const double nodes = tiling_.nodes;
  for (int w = 0; w < lanes; ++w) {
    if (weighting_.automatic) {
      weights[w] =
          (assumed[w] > 0 ? nodes / assumed[w] : 1) * (work.grades[w].empty() ? 1 : work.grades[w][equation]);
    } else {
      weights[w] = equation == 0 ? 1 / std::sqrt(rate[w]) : weights_[place + w];
    }
  }
  for (int w = 0; w < lanes; ++w) terms_[place + equation * lanes + w] = weights[w] * actual[w] / nodes;
  for (int w = 0; w < lanes; ++w) {
    const double share = assumed[w] > 0 ? algebraic[w] / assumed[w] : 0;
    const double rise = work.grades[w].empty() ? 0 : work.endGrades[w][equation] / work.grades[w][equation];
    effects_[place + equation * lanes + w] =
        static_cast<float>(unseenEffectOf(share, rise, space().degree()));
  }

  double* __restrict const valueFactor = work.scratch.data();
  double* __restrict const slopeFactor = valueFactor + points;
  for (int p = 0; p < points; p += lanes) {
    for (int w = 0; w < lanes; ++w) valueFactor[p + w] = weights[w] * pointWeights_[p];
    for (int w = 0; w < lanes; ++w) slopeFactor[p + w] = valueFactor[p + w] * rate[w];
  }
  for (int pair = s.start[equation]; pair < s.start[equation + 1]; ++pair) {
    double* __restrict const byValue = &s.byValue[s.offset[pair] + local * points];
    double* __restrict const bySlope = &s.bySlope[s.offset[pair] + local * points];
    for (int p = 0; p < points; ++p) {
      byValue[p] *= valueFactor[p];
      bySlope[p] *= slopeFactor[p];
    }
  }
}

void Collocation::takeWeights(Workspace& work, const Piecewise& x) {
  const int m = problem_.size();
  const int lanes = tiling_.lanes;
  double* const magnitudes = work.scratch.data() + 2 * tiling_.points();
  for (int local = 0; local < work.samples.tiles; ++local) {
    const int tile = work.samples.firstTile + local;
    double* const sizes = &sizes_[static_cast<std::size_t>(tile) * m * lanes];
    std::array<double, Tiling::mostLanes> rate{};
    for (int w = 0; w < lanes; ++w) {
      const int interval = tiling_.interval(tile, w);
      rate[w] = 1 / mesh_->width(interval);
      for (int j = 0; j < m; ++j) {
        magnitudes[j * lanes + w] = space().magnitude(x.on(interval), j);
        sizes[j * lanes + w] = weighting_.size(j, magnitudes[j * lanes + w]);
      }
      const int middle = local * tiling_.points() + tiling_.nodes / 2 * lanes + w;
      if (!weighting_.graded) continue;
      work.grades[w] = gradesAt(work.samples, middle, sizes + w, lanes, rate[w]);
      work.endGrades[w] =
          gradesAt(work.samples, middle, sizes + w, lanes, rate[w] * endQuickening(space().degree()));
    }
    withLanes(tiling_.lanes, [&](auto constant) {
      for (int e = 0; e < m; ++e) weighEquation<constant()>(work, local, e, rate.data(), magnitudes);
    });
  }
}

void Collocation::addDampingRows(Workspace& work, int count) {
  Samples& s = work.samples;
  const int points = tiling_.points();
  for (int j = 0; j < problem_.size(); ++j) {
    s.unknown.push_back(j);
    s.offset.push_back(static_cast<long long>(s.byValue.size()));
    s.start.push_back(length(s.unknown));
    for (int p = 0; p < count; ++p) {
      const int interval = tiling_.interval(s.firstTile + p / points, p % tiling_.lanes);
      s.byValue.push_back(weighting_.damping * pointWeights_[p % points] / assumedSize(interval, j));
    }
  }
  s.bySlope.resize(s.byValue.size());
}

template <class Real>
double Collocation::writeRows(Workspace& work, const Points<Real>& at, const Real* f, int firstTile,
                              Residual& residual) {
  return withLanes(tiling_.lanes,
                   [&](auto lanes) { return writeTiles<lanes()>(work, at, f, firstTile, residual); });
}

template <int lanes, class Real>
double Collocation::writeTiles(Workspace& work, const Points<Real>& at, const Real* f, int firstTile,
                               Residual& residual) {
  const int m = problem_.size();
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
      double* const out = rows + tiling_.firstRow[e] * lanes;
      const double* const weights = &weights_[(tile * m + e) * lanes];
      for (int p = 0; p < points; p += lanes)
        for (int w = 0; w < lanes; ++w)
          out[p + w] = -weights[w] * pointWeights_[p] * static_cast<double>(own[p + w]);
      if (!mixing.empty()) {
        std::copy_n(out, points, work.scratch.begin());
        std::fill_n(out, points, 0.0);
        for (int from = 0; from < nodes; ++from)
          for (int to = 0; to < nodes; ++to)
            for (int w = 0; w < lanes; ++w)
              out[to * lanes + w] += mixing(to, from) * work.scratch[from * lanes + w];
      }
      std::array<double, lanes> sums{};
      for (int p = 0; p < points; p += lanes)
        for (int w = 0; w < lanes; ++w) sums[w] += out[p + w] * out[p + w];
      const double sum = std::accumulate(sums.begin(), sums.begin() + filled, 0.0);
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
                            const std::function<void(const Samples&)>& use, bool shares) {
  prior_ != nullptr ? evaluatePrior(x, residual) : conditions_.linearise(x, weighting_, residual.conditions);
  const double squares =
      forChunks(shares ? modelThreads() : Threads(), [&](Workspace& work, int first, int tiles) {
        work.samples.firstTile = first;
        work.samples.tiles = tiles;
        const Points<double> at = work.working.evaluate(x, first, tiles);
        findPairs(work, at);
        takeWeights(work, x);
        if (tiling_.equations > problem_.size()) addDampingRows(work, at.count);
        const double own = writeRows(work, at, work.f.data(), first, residual);
        use(work.samples);
        return own;
      });
  finish(squares, residual);
}

std::optional<double> Collocation::evaluateExtended(Workspace& work, const Piecewise& x, int firstTile,
                                                    int tiles, Residual& residual) {
  if (!work.extended) work.extended.emplace(*scheme_, tiling_, chunk_, problem_.hasJumps());
  work.extendedF.resize(work.f.size());
  const Points<Extended> at = work.extended->evaluate(x, firstTile, tiles);
  if (!problem_.model->extendedResidual(at, work.extendedF.data())) return std::nullopt;
  return writeRows(work, at, work.extendedF.data(), firstTile, residual);
}

std::optional<double> Collocation::evaluateQuadruple(Workspace& work, const Piecewise& x, int firstTile,
                                                     int tiles, Residual& residual) {
  if (!work.quadruple) work.quadruple.emplace(*scheme_, tiling_, chunk_, problem_.hasJumps());
  const Points<Quadruple> at = work.quadruple->evaluate(x, firstTile, tiles);
  std::vector<Quadruple> f(static_cast<std::size_t>(problem_.size()) * at.count);
  if (!problem_.model->quadrupleResidual(at, f.data())) return std::nullopt;
  const auto round = [](const Quadruple& value) { return to_double(value); };
  std::vector<double> t(at.count);
  std::transform(at.t, at.t + at.count, t.begin(), round);
  std::transform(f.begin(), f.end(), work.f.begin(), round);
  return writeRows(work, Points<double>{at.count, t.data(), nullptr, nullptr}, work.f.data(), firstTile,
                   residual);
}

void Collocation::evaluate(const Piecewise& x, Precision precision, Residual& residual) {
  prior_ != nullptr ? evaluatePrior(x, residual) : conditions_.evaluate(x, residual.conditions);
  const double squares = forChunks(modelThreads(), [&](Workspace& work, int first, int tiles) {
    std::optional<double> wider;
    if (precision == Precision::Quadruple) wider = evaluateQuadruple(work, x, first, tiles, residual);
    if (precision != Precision::Working && !wider) wider = evaluateExtended(work, x, first, tiles, residual);
    if (wider) return *wider;
    const Points<double> at = work.working.evaluate(x, first, tiles);
    problem_.model->residual(at, work.f.data());
    return writeRows(work, at, work.f.data(), first, residual);
  });
  finish(squares, residual);
}

}  // namespace LSCM::Details
