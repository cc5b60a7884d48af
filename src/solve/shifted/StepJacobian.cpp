#include "solve/shifted/StepJacobian.hpp"

#include <algorithm>

#include "polynomial/Nodes.hpp"

namespace LSCM::Details {
namespace {

/// A smaller relative change of E may be the noise of differences.
constexpr double leastChange = 1e-7;

/// The diagonal matrix that holds one row of m.
Matrix diagonalOfRow(const Matrix& m, int row) {
  Matrix diagonal(m.columns(), m.columns());
  for (int j = 0; j < m.columns(); ++j) diagonal(j, j) = m(row, j);
  return diagonal;
}

}  // namespace

bool StepJacobian::sample(SparseContext& context, const Piece& x, int count, const Vectors& sizes) {
  std::shared_ptr<const Pencil> before = pencils_.empty() ? nullptr : centre();
  pencils_.clear();
  const Rule rule = makeRule(NodeFamily::Gauss, count);
  places_.assign(rule.nodes.begin(), rule.nodes.end());
  for (const double place : places_) {
    std::shared_ptr<const Pencil> pencil = x.pencilAt(context, place, sizes);
    if (!pencil) {
      pencils_.clear();
      return false;
    }
    if (before && pencil->equals(*before)) pencil = before;
    if (before && pencil != before && !changingSlopes_ && pencil->shape() != nullptr) {
      const Vectors probe = sizes.random(1, 0).multiply(sizes);
      const Vectors change = pencil->apply({}, probe).add(-1, before->apply({}, probe));
      changingSlopes_ = change.largest(pencil->terms({}, sizes)) > leastChange;
    }
    pencils_.push_back(before = pencil);
  }
  if (std::count(pencils_.begin(), pencils_.end(), before) == count) pencils_.resize(1);
  return true;
}

std::shared_ptr<const Pencil> StepJacobian::frozen(bool turning, double width) const {
  if (!turning || pencils_.size() == 1) return centre();
  const auto result =
      centre()->lessTurning(*pencils_.front(), *pencils_.back(), width * (places_.back() - places_.front()));
  return result ? result : centre();
}

Matrix StepJacobian::weightsOf(int sample, const std::vector<double>& places) const {
  return diagonalOfRow(lagrange(places_, places), sample);
}

Vectors StepJacobian::apply(const std::vector<double>& places, const Vectors& values,
                            const Vectors& slopes) const {
  if (pencils_.size() == 1) return pencils_[0]->apply(values, slopes);
  Vectors sum = slopes.filled(length(places), 0);
  for (int s = 0; s < length(pencils_); ++s)
    sum.addMixed(pencils_[s]->apply(values, slopes), weightsOf(s, places));
  return sum;
}

Vectors StepJacobian::applyTurning(const std::vector<double>& places, const Vectors& values) const {
  // The tableau of their degree differentiates the samples' Lagrange polynomials exactly.
  const Tableau& tableau = Tableau::of(length(places_) - 1);
  const Matrix slopes = lagrange(places_, tableau.points()) * tableau.slopesAt(places);
  Vectors sum = values.filled(length(places), 0);
  for (int s = 0; s < length(pencils_); ++s)
    sum.addMixed(pencils_[s]->apply({}, values), diagonalOfRow(slopes, s));
  return sum;
}

void StepJacobian::addTransposed(const std::vector<double>& places, const Vectors& r, const Vectors& values,
                                 const Vectors& slopes) const {
  for (int s = 0; s < length(pencils_); ++s)
    pencils_[s]->addTransposed(pencils_.size() == 1 ? r : r.mixed(weightsOf(s, places)), values, slopes);
}

}  // namespace LSCM::Details
