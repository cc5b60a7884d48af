#include "solve/adapt/LocalError.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

namespace LSCM::Details {
namespace {

/// Each differentiation that leads to an unknown costs it a degree, so at higher index its very last
/// coefficients are zero, and the error shows in those before.
double tailOf(const Space& space, const double* c, int index, const std::vector<double>& floors) {
  double tail = 0;
  for (int j = 0; j < space.unknowns(); ++j) {
    double own = 0;
    double discount = 1;
    for (int back = 1; back <= std::min(space.degree(), std::max(2, index)); ++back, discount *= 0.3)
      own = worst(own, discount * space.term(c, j, space.degree() - back));
    tail = worst(tail, own / (space.leastMagnitude(c, j) + floors[j]));
  }
  return tail;
}

/// Just inside an end, so that a jump at the mesh point stays outside.
double margin(const Mesh& mesh, int interval) {
  const double far = std::max(std::abs(mesh.points[interval]), std::abs(mesh.points[interval + 1]));
  return std::min(1e-15 * mesh.width(interval) + 2 * epsilon * far, mesh.width(interval) / 4);
}

/// The equations at both ends of an interval, and again with only the time moved inwards.
class Ends {
 public:
  explicit Ends(const Collocation& collocation)
      : collocation_(collocation), m_(collocation.problem().size()), own_(2 * m_), numbers_(12 * m_) {}

  /// Sets `defect`, and the norm of the terms by which the rounding of t acts. Ends outside the model's
  /// domain count as 0.
  void probe(const Piecewise& x, int interval, double& defect, double& timeTerms) {
    const Mesh& mesh = x.mesh();
    const double shift = 1e-5 * mesh.width(interval);
    const double first = mesh.points[interval] + margin(mesh, interval);
    const double last = mesh.points[interval + 1] - margin(mesh, interval);
    const std::array t{first, first + shift, last, last - shift};
    for (int end = 0; end < 2; ++end) {
      x.evaluate(interval, static_cast<double>(mesh.place(interval, t[2 * end])), own_.data(),
                 own_.data() + m_);
      for (std::size_t j = 0; j < 2 * m_; ++j)
        numbers_[4 * j + 2 * end] = numbers_[4 * j + 2 * end + 1] = own_[j];
    }
    defect = timeTerms = 0;
    try {
      collocation_.problem().model->residual({4, t.data(), numbers_.data(), &numbers_[4 * m_]},
                                             &numbers_[8 * m_]);
    } catch (const std::domain_error&) {
      return;
    }
    for (std::size_t e = 0; e < m_; ++e) {
      const double* const f = &numbers_[8 * m_ + 4 * e];
      const double weight = collocation_.weight(interval, static_cast<int>(e));
      for (const double value : {f[0], f[2]})
        defect = std::isfinite(value) ? std::max(defect, weight * std::abs(value)) : defect;
      const double term =
          weight * std::min(std::abs((f[1] - f[0]) * first), std::abs((f[3] - f[2]) * last)) / shift;
      if (std::isfinite(term)) timeTerms += term * term;
    }
    timeTerms = std::sqrt(timeTerms);
  }

 private:
  const Collocation& collocation_;
  std::size_t m_;
  std::vector<double> own_;
  std::vector<double> numbers_;
};

/// The largest weighted residual between the nodes of a long interval, where a pulse may hide. The times are
/// those of one grid over the whole problem, so that a pulse that was seen once is seen again.
double defectBetweenNodes(const Collocation& collocation, const Piecewise& x, int interval) {
  constexpr int gridPoints = 500;
  const ProblemData& problem = collocation.problem();
  const Mesh& mesh = x.mesh();
  const double spacing = (problem.end - problem.begin) / gridPoints;
  if (problem.large || mesh.width(interval) < x.space().degree() * spacing) return 0;
  std::vector<double> t;
  for (auto i = static_cast<int>((mesh.points[interval] - problem.begin) / spacing); i < gridPoints; ++i) {
    const double time = problem.begin + (i + 0.4472) * spacing;
    if (time >= mesh.points[interval + 1]) break;
    if (time > mesh.points[interval]) t.push_back(time);
  }
  const std::size_t m = problem.names.size();
  const std::size_t count = t.size();
  std::vector<double> own(2 * m);
  std::vector<double> numbers(3 * m * count);
  for (std::size_t i = 0; i < count; ++i) {
    x.evaluate(interval, static_cast<double>(mesh.place(interval, t[i])), own.data(), own.data() + m);
    for (std::size_t j = 0; j < 2 * m; ++j) numbers[j * count + i] = own[j];
  }
  double* const f = numbers.data() + 2 * m * count;
  try {
    problem.model->residual({length(t), t.data(), numbers.data(), numbers.data() + m * count}, f);
  } catch (const std::domain_error&) {
    return 0;
  }
  double defect = 0;
  for (std::size_t e = 0; e < m; ++e) {
    const double weight = collocation.weight(interval, static_cast<int>(e));
    for (const double* value = f + e * count; value != f + (e + 1) * count; ++value)
      defect = std::isfinite(*value) ? std::max(defect, weight * std::abs(*value)) : defect;
  }
  return defect;
}

}  // namespace

std::vector<LocalError> localErrors(Discretisation& discretisation, const Piecewise& x, int index,
                                    Precision precision) {
  if (!discretisation.collocation().weighting().automatic || discretisation.collocation().hasOutgrown(x))
    discretisation.reweigh(x);
  discretisation.evaluate(x, precision);
  const Collocation& collocation = discretisation.collocation();
  const Tiling& tiling = collocation.tiling();
  const Residual& residual = discretisation.residual();
  const Range range = tiling.range;

  // A condition's residual belongs to the intervals that it reads, and a prior's to the only one.
  std::vector<double> squares(range.count);
  for (int row = 0; row < length(residual.conditions); ++row) {
    const double square = residual.conditions[row] * residual.conditions[row];
    if (collocation.prior() != nullptr) {
      squares[0] += square;
      continue;
    }
    for (const Reading& reading : collocation.problem().conditions[row].readings) {
      if (const int i = x.mesh().find(reading.time); range.holds(i)) squares[i - range.first] += square;
    }
  }

  std::vector<LocalError> errors(range.count);
  collocation.team().together([&] {
    Ends ends(collocation);
    for (int i = range.first; i < range.end(); ++i) {
      double sum = squares[i - range.first];
      const double* const rows = residual.rows.data() + tiling.position(i, 0);
      for (int row = 0; row < tiling.rows(); ++row)
        sum += rows[row * tiling.lanes] * rows[row * tiling.lanes];
      double terms = 0;
      for (int e = 0; e < tiling.equations; ++e) terms += collocation.terms(i, e) * collocation.terms(i, e);
      double defect = 0;
      double timeTerms = 0;
      ends.probe(x, i, defect, timeTerms);
      defect = std::max(defect, defectBetweenNodes(collocation, x, i));
      terms = std::sqrt(terms) + timeTerms;
      // The ends are evaluated in double, and about a hundredth of the interval lies beyond the outer nodes.
      const double edge = std::max(0.0, 0.01 * (defect - 1e3 * epsilon * terms));
      const double unit = precision == Precision::Extended ? extendedEpsilon : epsilon;
      errors[i - range.first] = {tailOf(x.space(), x.on(i), index, collocation.weighting().floors),
                                 std::max(std::sqrt(sum), edge), unit * terms + 1e-200,
                                 edge > std::sqrt(sum)};
    }
  });
  return errors;
}

std::optional<double> findJump(const Collocation& collocation, const Piecewise& x, int interval) {
  constexpr int parts = 32;
  const std::size_t m = collocation.problem().names.size();
  std::vector<double> own(2 * m);
  x.evaluate(interval, 0.5, own.data(), own.data() + m);
  std::vector<double> numbers;
  for (const double value : own) numbers.insert(numbers.end(), parts + 1, value);
  std::vector<double> f(m * (parts + 1));
  std::array<double, parts + 1> t{};

  // A jump keeps its height as the window closes in on it, while everything smooth fades.
  double low = x.mesh().points[interval] + margin(x.mesh(), interval);
  double high = x.mesh().points[interval + 1] - margin(x.mesh(), interval);
  double height = 0;
  for (int level = 0; level < 16 && std::nextafter(low, high) < high; ++level) {
    for (int i = 0; i <= parts; ++i) t[i] = i == parts ? high : low + (high - low) * i / parts;
    try {
      collocation.problem().model->residual({parts + 1, t.data(), numbers.data(), &numbers[m * (parts + 1)]},
                                            f.data());
    } catch (const std::domain_error&) {
      return std::nullopt;
    }
    double highest = 0;
    for (int i = 0; i < parts; ++i) {
      double score = 0;
      for (std::size_t e = 0; e < m; ++e) {
        const auto rise = [&](int part) { return f[e * (parts + 1) + part + 1] - f[e * (parts + 1) + part]; };
        const double excess = std::min(std::abs(rise(i) - rise(i == 0 ? 2 : i - 1)),
                                       std::abs(rise(i) - rise(i + 1 == parts ? i - 2 : i + 1)));
        score += collocation.weight(interval, static_cast<int>(e)) * excess;
      }
      if (!(score > highest)) continue;
      highest = score;
      low = t[i];
      high = t[i + 1];
    }
    if (!(highest > std::max(height / 4, 1e-11))) return std::nullopt;
    height = highest;
  }
  return high;
}

void compareInterval(const Space& space, const double* c, const Space& richer, const double* better,
                     const std::vector<double>& floors, std::vector<double>& errors) {
  std::vector<double> difference(better, better + richer.columns());
  for (int j = 0; j < space.unknowns(); ++j) {
    for (int l = space.lowest(j); l < space.degree(); ++l)
      difference[richer.column(j, l)] -= c[space.column(j, l)];
    if (space.isDifferentiated(j)) {
      difference[richer.left(j)] -= c[space.left(j)];
      difference[richer.right(j)] -= c[space.right(j)];
    }
    // The solution is evaluated in double, which no comparison shows.
    const double error = richer.magnitude(difference.data(), j) + epsilon * space.magnitude(c, j);
    errors[j] = worst(errors[j], error / (space.leastMagnitude(c, j) + floors[j]));
  }
}

}  // namespace LSCM::Details
