#include "problem/DifferencedModel.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Difference.hpp"
#include "base/Numbers.hpp"
#include "problem/Points.hpp"
#include "problem/WrappedModel.hpp"

namespace LSCM::Details {
namespace {

/// The steps that are tried differ by this factor. They span so many roundings of the entry at least, and
/// stay between these multiples of 1, beyond any ratio of units.
constexpr double rungRatio = 100;
constexpr double leastStepRoundings = 1000;
constexpr double lowestRung = 1e-30;
constexpr double farthestRung = 1e60;
/// Up to this multiple of an entry, or of 1, any model is tried anyway.
constexpr double nearRung = 10;
/// The second secant is sqrt(3) times as wide. With a rational ratio, two rounded ones would often agree
/// exactly.
constexpr double wideSecant = 1.7320508075688772;
/// Two secants that agree to this fraction give a difference of fourth order with about twice the digits.
constexpr double secantAgreement = 1e-6;
/// A step is long enough once the rounding errors of one quotient are below this fraction of it.
constexpr double clearRounding = 1e-9;
/// Rounding errors, and those of secants that do not agree, are only known up to this factor.
constexpr double quotientMargin = 100;
/// Across a jump, the secants differ by more than this fraction at any step.
constexpr double gapOfJump = 0.1;

struct Secants {
  double slope;
  double gap;  ///< between the two, with the rounding errors of the changes that they span
  double step;

  bool agree() const { return std::isfinite(gap) && gap <= secantAgreement * std::abs(slope); }
  /// `terms` is the size of those of the equation.
  double rounding(double terms) const { return epsilon * terms / step; }
  bool isFlat() const { return gap == 0 && slope == 0; }
  bool isClear(double terms) const { return agree() && rounding(terms) < clearRounding * std::abs(slope); }
  double error(double terms) const {
    return (agree() ? 1 : quotientMargin) * gap + quotientMargin * rounding(terms);
  }
};

class Differencer {
 public:
  using Column = std::vector<Secants>;

  Differencer(const Model& model, int m, double t, const double* x, const double* dx)
      : model_(model), t_(t), m_(m), point_(x, x + m) {
    point_.insert(point_.end(), dx, dx + m);
    f_ = residualWith(0, x[0]);
  }

  std::vector<std::vector<Quotient>> run(bool farValues) {
    std::vector<Column> columns(point_.size());
    for (const double value : f_) terms_.push_back(std::abs(value));
    for (int j = 0; j < 2 * m_; ++j) {
      columns[j] = shortened(j);
      for (int e = 0; e < m_; ++e)
        if (std::isfinite(columns[j][e].gap)) terms_[e] += std::abs(columns[j][e].slope * point_[j]);
    }
    // Far values of x' do no harm. Those of x are tried only for an unknown that shows at all, or seems
    // absent.
    for (int j = 2 * m_; j-- > 0;)
      lengthen(j, columns[j], j >= m_ || (farValues && (!isZero(columns[j]) || isZero(columns[j + m_]))));
    std::vector<std::vector<Quotient>> quotients(columns.size());
    for (int j = 0; j < 2 * m_; ++j)
      for (int e = 0; e < m_; ++e)
        quotients[j].push_back({columns[j][e].slope, columns[j][e].error(terms_[e])});
    return quotients;
  }

 private:
  static bool isZero(const Column& column) {
    return std::all_of(column.begin(), column.end(), [](const Secants& own) { return own.slope == 0; });
  }

  double firstStep(int j) const { return std::max(differenceStep * std::abs(point_[j]), lowestRung); }

  std::vector<double> residualWith(int j, double value) {
    std::vector<double> f(m_);
    std::swap(point_[j], value);
    try {
      model_.residual({1, &t_, point_.data(), &point_[m_]}, f.data());
    } catch (const CallbackError&) {
      throw;
    } catch (const std::exception&) {
      f.assign(m_, std::nan(""));
    }
    point_[j] = value;
    return f;
  }

  Column secant(int j, double from, double to) {
    const std::vector<double> before = residualWith(j, from);
    const std::vector<double> after = residualWith(j, to);
    Column column(m_);
    for (int e = 0; e < m_; ++e) {
      const double change = std::abs(after[e] - f_[e]) + std::abs(before[e] - f_[e]);
      column[e] = {(after[e] - before[e]) / (to - from),
                   quotientMargin * epsilon * change / std::abs(to - from), std::abs(to - from) / 2};
    }
    return column;
  }

  Column withStep(int j, double step) {
    Column column = secant(j, point_[j] - step, point_[j] + step);
    const Column wide = secant(j, point_[j] - wideSecant * step, point_[j] + wideSecant * step);
    for (int e = 0; e < m_; ++e) {
      const double excess = column[e].slope - wide[e].slope;
      column[e].slope += excess / 2;
      column[e].gap += std::abs(excess);
    }
    return column;
  }

  Column shortened(int j) {
    Column column = withStep(j, firstStep(j));
    std::vector<int> open;
    for (int e = 0; e < m_; ++e)
      if (std::isfinite(f_[e]) && !column[e].agree()) open.push_back(e);
    const double least = std::max(leastStepRoundings * epsilon * std::abs(point_[j]), lowestRung);
    for (double step = firstStep(j); !open.empty() && (step /= rungRatio) > least;) {
      const Column next = withStep(j, step);
      const auto isDone = [&](int e) {
        Secants& own = column[e];
        // A shorter step that changes nothing has only been lost in rounding.
        if (next[e].gap == 0 && std::isfinite(own.gap)) return true;
        if (!std::isfinite(own.gap) || next[e].gap < own.gap ||
            2 * next[e].gap * std::abs(own.slope) < own.gap * std::abs(next[e].slope))
          own = next[e];
        return own.agree();
      };
      open.erase(std::remove_if(open.begin(), open.end(), isDone), open.end());
    }
    // At the edge of the domain only one side is left.
    for (const double side : {1.0, -1.0}) {
      if (std::all_of(open.begin(), open.end(), [&](int e) { return std::isfinite(column[e].slope); })) break;
      const double step = std::sqrt(epsilon) * (point_[j] != 0 ? std::abs(point_[j]) : 1);
      const Column oneSided = secant(j, point_[j], point_[j] + side * step);
      for (const int e : open)
        if (!std::isfinite(column[e].slope)) column[e] = {oneSided[e].slope, infinity, step};
    }
    return column;
  }

  /// Whether equation e changes over so short a step at this distance, on either side. Rounding inside the
  /// model makes it a staircase, which does not, while beyond a dead zone it does.
  bool slopesAt(int j, int e, double distance, double step) {
    const auto slopes = [&](double from) { return secant(j, from, from + step / rungRatio)[e].slope != 0; };
    return slopes(point_[j] + distance) || slopes(point_[j] - distance);
  }

  /// Takes the secants of a longer step if they are better, and returns whether to go on. They count only
  /// within the error of the shorter ones. Otherwise they have reached another branch.
  bool improve(int j, int e, Secants& own, const Secants& next) {
    const double error = own.error(terms_[e]);
    const bool isBetter = std::abs(next.slope - own.slope) <= error && next.error(terms_[e]) <= error;
    if (!isBetter && !(own.isFlat() && std::isfinite(next.gap) && !slopesAt(j, e, next.step, own.step)))
      return false;
    own = next;
    return !own.isClear(terms_[e]);
  }

  /// With `far` it goes beyond the near rung, until some derivative is clear.
  void lengthen(int j, Column& column, bool far) {
    const Column first = column;
    const double near = nearRung * std::max(std::abs(point_[j]), 1.0);
    const auto reach = [&] {
      for (int e = 0; e < m_; ++e)
        if (column[e].isClear(terms_[e])) return near;
      return far ? farthestRung * near : near;
    };
    // One evaluation shows the equations that do not have this entry at all.
    const std::vector<double> atReach =
        residualWith(j, point_[j] + (isZero(column) || j >= m_ ? reach() : near) / 2);
    std::vector<int> open;
    for (int e = 0; e < m_; ++e) {
      const Secants& own = column[e];
      if (own.isFlat() ? atReach[e] != f_[e] : std::isfinite(own.gap) && !own.isClear(terms_[e]))
        open.push_back(e);
    }
    for (double step = firstStep(j); !open.empty() && (step *= rungRatio) < reach();) {
      const Column next = withStep(j, step);
      open.erase(
          std::remove_if(open.begin(), open.end(), [&](int e) { return !improve(j, e, column[e], next[e]); }),
          open.end());
    }
    for (int e = 0; e < m_; ++e)
      if (first[e].isFlat() && column[e].gap > gapOfJump * std::abs(column[e].slope)) column[e].slope = 0;
  }

  const Model& model_;
  double t_;
  int m_;
  std::vector<double> point_;
  std::vector<double> f_;
  std::vector<double> terms_;
};

class DifferencedModel final : public WrappedModel<DifferencedModel> {
 public:
  DifferencedModel(std::shared_ptr<const Model> model, int m) : model_(std::move(model)), m_(m) {}

  template <class Real>
  bool evaluate(const Points<Real>& at, Real* f) const {
    return residualOf(*model_, at, f);
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    model_->residual(at, f);
    const std::size_t m = m_;
    for (int p = 0; p < at.count; ++p) {
      const auto quotients = quotientsAt(*model_, m_, at.t[p], ofPoint(at.x, m, at.count, p).data(),
                                         ofPoint(at.dx, m, at.count, p).data(), true);
      for (std::size_t j = 0; j < 2 * m; ++j)
        for (std::size_t e = 0; e < m; ++e)
          (j < m ? dfdx : dfddx)[(e * m + j % m) * at.count + p] = quotients[j][e].value;
    }
  }

 private:
  std::shared_ptr<const Model> model_;
  int m_;
};

}  // namespace

std::vector<std::vector<Quotient>> quotientsAt(const Model& model, int m, double t, const double* x,
                                               const double* dx, bool farValues) {
  return Differencer(model, m, t, x, dx).run(farValues);
}

std::shared_ptr<const Model> differencedModel(std::shared_ptr<const Model> model, int m) {
  return std::make_shared<DifferencedModel>(std::move(model), m);
}

}  // namespace LSCM::Details
