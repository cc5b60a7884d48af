#include "analysis/Reduction.hpp"

#include <numeric>

#include "base/Permutation.hpp"

namespace LSCM::Details {
namespace {

using Indices = std::vector<int>;

/// The size of a series is that of so many terms, at this distance from its point in the unit of time.
constexpr int leadingTerms = 3;
constexpr double sizeDistance = 0.25;
constexpr int balancingSweeps = 12;
/// Between these two significances a number is neither clearly zero nor clearly not.
constexpr double clearlyZero = Uncertain::threshold / 3;
constexpr double clearlyNonzero = 100 * Uncertain::threshold;
/// A pivot whose relative scatter is above this loses score in proportion.
constexpr double harmlessScatter = 1e-12;
/// A forced rank may take a pivot that is not significant, but every significant one scores higher.
constexpr double insignificantScore = 1e-200;
constexpr double leastSignificantScore = 1e-100;

struct Pivot {
  int row;
  int column;
};

/// The size of a series near its point, from the coefficients that are not noise.
double sizeOf(Series series, int valid) {
  double size = 0;
  double reach = 1;
  for (int k = 0; k < std::min({*series.count, valid, leadingTerms}); ++k, reach *= sizeDistance) {
    if (series.terms[k].isSignificant()) size += reach * std::abs(series.terms[k].value());
  }
  return size;
}

/// Scales rows and columns of magnitudes in turn towards unit sums, and returns the columns' factors.
std::vector<double> balance(Matrix& sizes, int sweeps) {
  std::vector<double> factors(sizes.columns(), 1);
  std::vector<double> sums(sizes.rows());
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    std::fill(sums.begin(), sums.end(), 0.0);
    for (int j = 0; j < sizes.columns(); ++j)
      for (int i = 0; i < sizes.rows(); ++i) sums[i] += sizes(i, j);
    for (double& sum : sums) sum = sum > 0 ? 1 / sum : 1;
    for (int j = 0; j < sizes.columns(); ++j) {
      double sum = 0;
      for (int i = 0; i < sizes.rows(); ++i) sum += sizes(i, j) *= sums[i];
      if (sum == 0) continue;
      factors[j] /= sum;
      for (int i = 0; i < sizes.rows(); ++i) sizes(i, j) *= 1 / sum;
    }
  }
  return factors;
}

void remove(Indices& indices, int index) { indices.erase(std::find(indices.begin(), indices.end(), index)); }

class Reduction {
 public:
  Reduction(SeriesMatrix e, SeriesMatrix f, double unit)
      : m_(e.columns()),
        valid_(e.length()),
        e_(std::move(e)),
        f_(std::move(f)),
        c_(m_, m_, 2),
        scratch_(1, 2, valid_),
        rows_(m_),
        partner_(m_) {
    std::iota(rows_.begin(), rows_.end(), 0);
    columns_ = rows_;
    Matrix sizes(m_, m_);
    for (int j = 0; j < m_; ++j) {
      *c_(j, j).count = 1;
      c_(j, j).terms[0] = Uncertain::exactly(1);
      for (int i = 0; i < m_; ++i) sizes(i, j) = sizeOf(e_(i, j), valid_) + sizeOf(f_(i, j), valid_);
    }
    result_.scales = balance(sizes, balancingSweeps);
    result_.unit = unit;
  }

  std::optional<Structure> run(const Indices& ranks) {
    const bool forced = !ranks.empty();
    for (; valid_ >= 2; --valid_) {
      Indices constraints = rows_;
      const std::vector<Pivot> dynamic =
          eliminate(e_, constraints, forced ? ranks.at(result_.ranks.size()) : -1);
      result_.ranks.push_back(length(dynamic));
      if (forced && result_.ranks.back() != ranks[result_.ranks.size() - 1]) return result_;
      if (constraints.empty()) {
        finish(dynamic);
        return result_;
      }
      for (const int row : constraints) remove(rows_, row);
      const std::vector<Pivot> solved = eliminate(f_, constraints, forced ? length(constraints) : -1);
      if (!constraints.empty()) return result_;
      substitute(solved);
    }
    return std::nullopt;
  }

 private:
  /// The largest entry after balancing, with a penalty if it comes close to zero nearby.
  std::optional<Pivot> choosePivot(SeriesMatrix& a, const Indices& rows, const Indices& columns,
                                   bool forced) const {
    std::optional<Pivot> best;
    double highest = 0;
    for (const int row : rows) {
      double rowSize = 0;
      for (const int column : columns)
        rowSize += a(row, column).isZero() ? 0 : sizeOf(a(row, column), valid_) * result_.scales[column];
      for (const int column : columns) {
        if (a(row, column).isZero()) continue;
        const Uncertain& value = a(row, column).terms[0];
        double score = forced ? insignificantScore * value.significance() : 0;
        if (value.isSignificant()) {
          const double magnitude = std::abs(value.value());
          const double steadiness = magnitude / sizeOf(a(row, column), valid_);
          const double clarity = std::min(1.0, value.significance() * harmlessScatter);
          score = std::max(leastSignificantScore,
                           magnitude * result_.scales[column] / rowSize * steadiness * clarity);
        }
        if (score <= highest) continue;
        highest = score;
        best = {row, column};
      }
    }
    return best;
  }

  /// Gauss-Jordan elimination in E (carrying F along) or in F. Leaves in `rows` those that became zero.
  std::vector<Pivot> eliminate(SeriesMatrix& a, Indices& rows, int rank) {
    const Indices all = rows;
    Indices columns = columns_;
    std::vector<Pivot> pivots;
    while (length(pivots) != rank) {
      const std::optional<Pivot> pivot = choosePivot(a, rows, columns, rank >= 0);
      if (!pivot) break;
      const auto [row, column] = pivots.emplace_back(*pivot);
      result_.close |= a(row, column).terms[0].significance() < clearlyNonzero;
      remove(rows, row);
      remove(columns, column);
      const Series factor = scratch_(0, 0);
      for (const int other : all) {
        if (other == row || a(other, column).isZero()) continue;
        factor.setQuotient(a(other, column), a(row, column), valid_);
        a(other, column).clear();
        for (const int j : columns) a(other, j).subtractProduct(factor, a(row, j), valid_);
        if (&a != &e_) continue;
        for (const int j : columns_) f_(other, j).subtractProduct(factor, f_(row, j), valid_);
      }
    }
    for (const int row : rows) {
      for (const int column : columns) {
        const Series rest = a(row, column);
        result_.close |= rest.term(0).significance() > clearlyZero;
        for (int k = 1; k < std::min({valid_, *rest.count, leadingTerms}); ++k)
          result_.rankChanges |= rest.terms[k].significance() > clearlyNonzero;
        rest.clear();
      }
    }
    return pivots;
  }

  void record(SeriesMatrix& a, Pivot pivot) {
    const double value = a(pivot.row, pivot.column).terms[0].value();
    result_.logDeterminant += std::log(std::abs(value));
    if (value < 0) result_.sign = -result_.sign;
    partner_[pivot.row] = pivot.column;
  }

  /// A constraint gives x_p = -(the sum of w x_j), so x_p' brings in w' as well.
  void substitute(const std::vector<Pivot>& solved) {
    for (const Pivot pivot : solved) remove(columns_, pivot.column);
    const Series w = scratch_(0, 0);
    const Series slope = scratch_(0, 1);
    for (const auto [row, p] : solved) {
      record(f_, {row, p});
      for (const int j : columns_) {
        if (f_(row, j).isZero()) continue;
        w.setQuotient(f_(row, j), f_(row, p), valid_);
        slope.setDerivative(w);
        for (const int i : rows_) {
          e_(i, j).subtractProduct(e_(i, p), w, valid_);
          f_(i, j).subtractProduct(f_(i, p), w, valid_);
          f_(i, j).subtractProduct(e_(i, p), slope, valid_ - 1);
        }
        for (int i = 0; i < m_; ++i) c_(i, j).subtractProduct(c_(i, p), w, 2);
      }
    }
  }

  /// What remains is E y' + F y = 0 with one entry of E per row, and x = C y.
  void finish(const std::vector<Pivot>& pivots) {
    const int l = length(columns_);
    result_.regular = true;
    result_.free = columns_;
    result_.values = result_.slopes = Dense<Uncertain>(m_, l);
    for (int s = 0; s < l; ++s) {
      for (int i = 0; i < m_; ++i) {
        result_.values(i, s) = c_(i, columns_[s]).term(0);
        Uncertain slope = c_(i, columns_[s]).term(1);
        for (const auto [row, p] : pivots) {
          if (!c_(i, p).isZero())
            slope -= c_(i, p).terms[0] * f_(row, columns_[s]).term(0) / e_(row, p).terms[0];
        }
        result_.slopes(i, s) = 1 / result_.unit * slope;
      }
    }
    for (const Pivot pivot : pivots) record(e_, pivot);
    result_.logDeterminant += l * std::log(result_.unit);
    result_.sign *= signOfPermutation(partner_);
  }

  int m_;
  int valid_;  ///< the coefficients of the series that still hold
  SeriesMatrix e_;
  SeriesMatrix f_;
  SeriesMatrix c_;
  SeriesMatrix scratch_;
  Indices rows_;
  Indices columns_;
  Indices partner_;  ///< per row, the column of its pivot in the determinant
  Structure result_;
};

}  // namespace

std::optional<Structure> reduce(SeriesMatrix e, SeriesMatrix f, double unit, const std::vector<int>& ranks) {
  return Reduction(std::move(e), std::move(f), unit).run(ranks);
}

}  // namespace LSCM::Details
