#include "solve/setup/SquareSystems.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/Noise.hpp"
#include "base/Text.hpp"
#include "problem/Tangent.hpp"
#include "problem/WrappedModel.hpp"
#include "solve/setup/Guess.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// Each further choice costs a solve where the first fails.
constexpr int mostChoices = 4;
/// A difference below this fraction of its terms is rounding error.
constexpr double cancelled = 1e-9;
/// The trial points lie so far from the guess, in the size of each unknown or else in 1.
constexpr double trialReach = 0.05;

/// An equation, by its part and its row there.
struct Row {
  int part;
  int row;
};

/// Rows of several models as one.
class ChosenRows final : public WrappedModel<ChosenRows> {
 public:
  ChosenRows(std::vector<Equations> parts, std::vector<Row> rows, int unknowns)
      : parts_(std::move(parts)), rows_(std::move(rows)), m_(unknowns) {}

  template <class Real>
  bool evaluate(const Points<Real>& at, Real* f) const {
    for (int part = 0; part < length(parts_); ++part) {
      if (!uses(part)) continue;
      std::vector<Real> own(static_cast<std::size_t>(parts_[part].rows(m_)) * at.count);
      if (!residualOf(*parts_[part].model, at, own.data())) return false;
      pick(part, own, at.count, f);
    }
    return true;
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    for (int part = 0; part < length(parts_); ++part) {
      if (!uses(part)) continue;
      Values own(static_cast<std::size_t>(parts_[part].rows(m_)) * at.count);
      Values byValue(own.size() * m_);
      Values bySlope(byValue.size());
      parts_[part].model->linearise(at, own.data(), byValue.data(), bySlope.data());
      pick(part, own, at.count, f);
      pick(part, byValue, m_ * at.count, dfdx);
      pick(part, bySlope, m_ * at.count, dfddx);
    }
  }

  bool isLinear() const override {
    return std::all_of(rows_.begin(), rows_.end(),
                       [this](Row row) { return parts_[row.part].model->isLinear(); });
  }

 private:
  bool uses(int part) const {
    return std::any_of(rows_.begin(), rows_.end(), [part](Row row) { return row.part == part; });
  }

  template <class Real>
  void pick(int part, const std::vector<Real>& from, std::size_t width, Real* to) const {
    for (std::size_t i = 0; i < rows_.size(); ++i)
      if (rows_[i].part == part) std::copy_n(&from[rows_[i].row * width], width, to + i * width);
  }

  std::vector<Equations> parts_;
  std::vector<Row> rows_;
  int m_;
};

/// Gaussian elimination, one row at a time. No scale enters its test for zero.
class RowSpace {
 public:
  /// Adds the row unless it depends on those before, and returns whether it did.
  bool add(Values row) {
    Values terms(row.size());
    for (const auto& [pivot, earlier] : rows_) {
      const double factor = row[pivot] / earlier[pivot];
      for (int j = 0; j < length(row); ++j) {
        row[j] -= factor * earlier[j];
        terms[j] += std::abs(factor * earlier[j]);
        if (std::abs(row[j]) <= cancelled * terms[j]) row[j] = 0;
      }
    }
    const auto largest = std::max_element(row.begin(), row.end(),
                                          [](double a, double b) { return std::abs(a) < std::abs(b); });
    if (!std::isnormal(*largest)) return false;
    rows_.emplace_back(largest - row.begin(), row);
    return true;
  }

 private:
  std::vector<std::pair<std::size_t, Values>> rows_;
};

class Chooser {
 public:
  Chooser(const ProblemData& problem, const TimeFunction& guess)
      : problem_(problem), m_(problem.size()), parts_{{problem.model, {}}} {
    for (int e = 0; e < m_; ++e) parts_[0].names.push_back(concat(e + 1));
    parts_.insert(parts_.end(), problem.surplus.begin(), problem.surplus.end());
    for (int part = 0; part < length(parts_); ++part)
      for (int row = 0; row < length(parts_[part].names); ++row) rows_.push_back({part, row});
    const ChosenRows all(parts_, rows_, m_);
    for (int trial = 0; trial < 2; ++trial) {
      Values x(m_);
      Values dx(m_);
      guess(problem.begin, x.data());
      for (int j = 0; j < m_; ++j) {
        x[j] += trialReach * (x[j] != 0 ? x[j] : 1) * std::abs(noise(2 * j + trial));
        dx[j] = noise(-1 - 2 * j - trial);
      }
      clampTo(problem.bounds, x.data());
      const double t =
          problem.begin + (Interval{problem.begin, problem.end}.hasEnd() ? trialReach * problem.span() : 0);
      if (std::optional<Tangent> tangent = tangentAt(all, length(rows_), t, x, dx))
        trials_.push_back(std::move(*tangent));
    }
  }

  std::vector<ProblemData> choices() const {
    std::vector<std::vector<int>> found{choose(-1)};
    if (length(found[0]) < m_) {
      // No choice is regular, as the solve will say.
      found[0].resize(m_);
      std::iota(found[0].begin(), found[0].end(), 0);
    }
    for (int i = m_ - 1; i >= 0 && length(found) < mostChoices; --i) {
      const std::vector<int> other = choose(found[0][i]);
      if (length(other) == m_ && std::find(found.begin(), found.end(), other) == found.end())
        found.push_back(other);
    }
    std::vector<ProblemData> problems(found.size());
    std::transform(found.begin(), found.end(), problems.begin(),
                   [this](const auto& chosen) { return posed(chosen); });
    return problems;
  }

 private:
  Values column(const Matrix& a, int e) const { return {&a(0, e), &a(0, e) + m_}; }

  /// Equations that fix a derivative come first, so that no constraint is differentiated needlessly. Then
  /// come linear ones, which have no singular points.
  std::vector<int> choose(int banned) const {
    if (trials_.empty()) return {};
    const Tangent& at = trials_[0];
    RowSpace slopes;
    RowSpace pencil;
    std::vector<int> chosen;
    for (int round = 0; round < 3; ++round) {
      for (int e = 0; e < length(rows_); ++e) {
        if (e == banned || std::find(chosen.begin(), chosen.end(), e) != chosen.end()) continue;
        Values row = column(at.byValue, e);
        if (round == 0 && !slopes.add(column(at.bySlope, e))) continue;
        if (round == 1 && row != column(trials_.back().byValue, e)) continue;
        for (int j = 0; j < m_; ++j) row[j] += at.bySlope(j, e) * noise(0);
        if (pencil.add(row)) chosen.push_back(e);
      }
    }
    return chosen;
  }

  ProblemData posed(const std::vector<int>& chosen) const {
    ProblemData result = problem_;
    result.surplus.clear();
    // The model's own equations keep their numbers.
    std::vector<Row> square(rows_.begin(), rows_.begin() + m_);
    auto added = chosen.begin();
    for (int e = 0; e < length(rows_); ++e) {
      if (std::find(chosen.begin(), chosen.end(), e) != chosen.end()) continue;
      result.surplus.push_back({std::make_shared<ChosenRows>(parts_, std::vector{rows_[e]}, m_),
                                {parts_[rows_[e].part].names[rows_[e].row]}});
      result.conditions.push_back(atBegin(result.surplus.back(), e));
      if (e >= m_) continue;
      added = std::find_if(added, chosen.end(), [this](int other) { return other >= m_; });
      square[e] = rows_[*added++];
      result.model = std::make_shared<ChosenRows>(parts_, square, m_);
    }
    result.model = boundedModel(result.model, m_, problem_.bounds);
    return result;
  }

  Condition atBegin(const Equations& equation, int e) const {
    Condition condition{
        concat("equation ", equation.names[0]), {}, nullptr, equation.model->isLinear(), false, true};
    condition.text.erase(std::remove(condition.text.begin(), condition.text.end(), '"'),
                         condition.text.end());
    for (int j = 0; j < m_; ++j) {
      for (const bool slope : {false, true}) {
        const auto reads = [&](const Tangent& at) { return (slope ? at.bySlope : at.byValue)(j, e) != 0; };
        if (std::any_of(trials_.begin(), trials_.end(), reads))
          condition.readings.push_back({j, problem_.begin, slope});
      }
    }
    condition.evaluate = [model = equation.model, readings = condition.readings, m = m_, t = problem_.begin](
                             const Extended* values, double* gradient) {
      Values x(m);
      Values dx(m);
      for (int i = 0; i < length(readings); ++i)
        (readings[i].derivative ? dx : x)[readings[i].unknown] = nearestDouble(values[i]);
      const std::optional<Tangent> at = tangentAt(*model, 1, t, x, dx);
      const bool defined = at && at->isFinite();
      for (int i = 0; i < length(readings); ++i)
        gradient[i] =
            defined ? (readings[i].derivative ? at->bySlope : at->byValue)(readings[i].unknown, 0) : 0;
      return Extended(defined ? at->f[0] : 0);
    };
    return condition;
  }

  const ProblemData& problem_;
  int m_;
  std::vector<Equations> parts_;
  std::vector<Row> rows_;
  std::vector<Tangent> trials_;
};

}  // namespace

std::vector<ProblemData> squareSystems(const ProblemData& problem, const Team& team) {
  std::vector<ProblemData> choices{problem};
  if (problem.surplus.empty()) {
    choices[0].model = boundedModel(problem.model, problem.size(), problem.bounds);
    return choices;
  }
  const TimeFunction guess = guessBetween(problem, team, problem.begin, problem.begin);
  team.together([&] { choices = Chooser(problem, guess).choices(); });
  return choices;
}

}  // namespace LSCM::Details
