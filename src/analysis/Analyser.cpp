#include "analysis/Analyser.hpp"

#include "discrete/Transfer.hpp"

namespace LSCM::Details {

Analyser::Analyser(const ProblemData& problem, Team team)
    : problem_(problem), team_(std::move(team)), expansion_(problem) {}

void Analyser::follow(const Piecewise& x, double error, std::vector<double> floors) {
  if (problem_.model->isLinear()) return;
  path_.floors = std::move(floors);
  path_.x = &x;
  // A larger error would hide every pivot. Verdicts on so coarse a solution are confirmed on a finer one.
  constexpr double mostError = 1e-7;
  constexpr double roundingError = 1e-14;
  path_.error = std::clamp(error, roundingError, mostError);
}

std::optional<Structure> Analyser::find(double t, double error, const std::vector<int>& ranks) {
  Path path{path_.x, path_.floors, error};
  std::optional<Piecewise> piece;
  if (path.x != nullptr && team_.size() > 1) path.x = &piece.emplace(fetch(*path.x, team_, t, t));
  std::optional<Structure> structure;
  team_.together([&] {
    if (!expansion_.sample(t, path)) return;
    const int m = problem_.size();
    for (;; length_ += length_ / 2) {
      SeriesMatrix e(m, m, length_);
      SeriesMatrix f(m, m, length_);
      expansion_.taylor(e, f);
      structure = reduce(std::move(e), std::move(f), expansion_.unit(), ranks);
      if (structure) return;
    }
  });
  return structure;
}

std::optional<Structure> Analyser::at(double t) {
  const std::optional<Structure> structure = find(t, path_.error, {});
  // The path's error explains a small number that should be zero, but never makes a problem singular.
  return path_.error > 0 && !(structure && structure->regular) ? find(t, 0, {}) : structure;
}

std::optional<Structure> Analyser::at(double t, const Structure& expected) {
  std::optional<Structure> structure = find(t, path_.error, {});
  if (path_.error > 0 && !(structure && structure->isLike(expected))) structure = find(t, 0, {});
  if (!structure || structure->isLike(expected) || structure->rankChanges) return structure;
  // Derivatives at an end are one-sided and noisy, and a path's error can feign a larger rank.
  const bool atEnd = t == problem_.begin || t == problem_.end;
  const bool feigned = path_.x != nullptr && structure->regular && structure->freedom() > expected.freedom();
  if (!structure->close && !atEnd && !feigned) return structure;
  std::optional<Structure> forced = forcedAt(t, expected);
  if (!forced || !forced->regular) return structure;
  forced->close = true;
  return forced;
}

std::optional<Structure> Analyser::forcedAt(double t, const Structure& expected) {
  return find(t, path_.error, expected.ranks);
}

Matrix Analyser::impulseInvariants(double t) {
  if (!expansion_.sample(t, path_)) return {};
  const int m = problem_.size();
  SeriesMatrix e(m, m, 1);
  SeriesMatrix f(m, m, 1);
  expansion_.taylor(e, f);
  const auto transposed = [&](SeriesMatrix& a) {
    SeriesMatrix result(m, m, length_);
    for (int i = 0; i < m; ++i) {
      for (int j = 0; j < m; ++j) {
        *result(j, i).count = *a(i, j).count;
        result(j, i).terms[0] = a(i, j).term(0);
      }
    }
    return result;
  };
  std::optional<Structure> adjoint;
  while (!(adjoint = reduce(transposed(e), transposed(f), expansion_.unit()))) length_ += length_ / 2;
  if (!adjoint->regular) return {};
  Matrix g(adjoint->freedom(), m);
  for (int s = 0; s < g.rows(); ++s)
    for (int j = 0; j < m; ++j)
      for (int i = 0; i < m; ++i) g(s, j) += adjoint->values(i, s).value() * e(i, j).term(0).value();
  return g;
}

}  // namespace LSCM::Details
