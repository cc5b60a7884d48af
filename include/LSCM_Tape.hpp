#pragma once

/// \file
/// The scalar that records how a function depends on its parameters. Nothing here is for direct use.
///
/// A record is read forward for a few directions, or backward for all parameters at once, at about the cost
/// of the function. Sacado's own reverse type has one global record, and expressions that `auto` cannot hold.

#include <type_traits>
#include <vector>

#include "LSCM_Dual.hpp"

namespace LSCM::Details::Taping {

/// A value that depends on two earlier ones, with its derivatives by them. Entry 0 stands for any constant.
struct Entry {
  int first = 0;
  int second = 0;
  double byFirst = 0;
  double bySecond = 0;
};

class Traced {
 public:
  Traced() = default;
  template <class Number, std::enable_if_t<std::is_arithmetic_v<Number>, int> = 0>
  Traced(Number value) : value_(static_cast<double>(value)) {}
  /// Appends its entry.
  Traced(double value, std::vector<Entry>& entries, const Entry& entry)
      : value_(value), entries_(&entries), place_(static_cast<int>(entries.size())) {
    entries.push_back(entry);
  }
  /// A function of a and b, with its derivatives by them.
  static Traced of(double value, const Traced& a, double byA, const Traced& b, double byB) {
    std::vector<Entry>* const entries = a.entries_ != nullptr ? a.entries_ : b.entries_;
    return entries != nullptr ? Traced(value, *entries, {a.place_, b.place_, byA, byB}) : Traced(value);
  }

  static Traced of(double value, const Traced& a, double byA) { return of(value, a, byA, 0, 0); }

  double val() const { return value_; }
  int place() const { return place_; }

  friend Traced operator+(const Traced& a) { return a; }
  friend Traced operator-(const Traced& a) { return of(-a.value_, a, -1); }
  friend Traced operator+(const Traced& a, const Traced& b) { return of(a.value_ + b.value_, a, 1, b, 1); }
  friend Traced operator-(const Traced& a, const Traced& b) { return of(a.value_ - b.value_, a, 1, b, -1); }
  friend Traced operator*(const Traced& a, const Traced& b) {
    return of(a.value_ * b.value_, a, b.value_, b, a.value_);
  }
  friend Traced operator/(const Traced& a, const Traced& b) {
    const double quotient = a.value_ / b.value_;
    return of(quotient, a, 1 / b.value_, b, -quotient / b.value_);
  }
  Traced& operator+=(const Traced& b) { return *this = *this + b; }
  Traced& operator-=(const Traced& b) { return *this = *this - b; }
  Traced& operator*=(const Traced& b) { return *this = *this * b; }
  Traced& operator/=(const Traced& b) { return *this = *this / b; }

  friend bool operator<(const Traced& a, const Traced& b) { return a.value_ < b.value_; }
  friend bool operator<=(const Traced& a, const Traced& b) { return a.value_ <= b.value_; }
  friend bool operator>(const Traced& a, const Traced& b) { return a.value_ > b.value_; }
  friend bool operator>=(const Traced& a, const Traced& b) { return a.value_ >= b.value_; }
  friend bool operator==(const Traced& a, const Traced& b) { return a.value_ == b.value_; }
  friend bool operator!=(const Traced& a, const Traced& b) { return a.value_ != b.value_; }

 private:
  double value_ = 0;
  std::vector<Entry>* entries_ = nullptr;
  int place_ = 0;
};

/// Traced, if that is among the types and the others are plain numbers.
template <class... T>
using Result = std::enable_if_t<(std::is_same_v<T, Traced> || ...) &&
                                    ((std::is_same_v<T, Traced> || std::is_arithmetic_v<T>)&&...),
                                Traced>;

/// Sacado has the derivatives of the elementary functions.
using Local = Sacado::Fad::SFad<double, 1>;

// clang-format off
#define LSCM_TRACED(name) \
  template <class A> Result<A> name(const A& a) { \
    if (a.place() == 0) return std::name(a.val()); \
    const Local y = name(Local(1, 0, a.val())); \
    return Traced::of(y.val(), a, y.dx(0)); \
  }
#define LSCM_USING(name) using LSCM::Details::Taping::name;
LSCM_UNARY_FUNCTIONS(LSCM_TRACED)
// clang-format on

template <class A, class B>
Result<A, B> pow(const A& base, const B& exponent) {
  const double a = Traced(base).val();
  const double b = Traced(exponent).val();
  const double y = std::pow(a, b);
  return Traced::of(y, base, b == 0 ? 0 : b * std::pow(a, b - 1), exponent, y == 0 ? 0 : y * std::log(a));
}

template <class A, class B>
Result<A, B> atan2(const A& rise, const B& run) {
  const double a = Traced(rise).val();
  const double b = Traced(run).val();
  return Traced::of(std::atan2(a, b), rise, b / (a * a + b * b), run, -a / (a * a + b * b));
}

template <class A, class B>
Result<A, B> min(const A& a, const B& b) {
  return Traced(b) < a ? Traced(b) : Traced(a);
}
template <class A, class B>
Result<A, B> max(const A& a, const B& b) {
  return Traced(a) < b ? Traced(b) : Traced(a);
}

}  // namespace LSCM::Details::Taping

// clang-format off
namespace std {
LSCM_UNARY_FUNCTIONS(LSCM_USING)
LSCM_USING(pow) LSCM_USING(atan2) LSCM_USING(min) LSCM_USING(max)
}
// clang-format on

#undef LSCM_TRACED
#undef LSCM_USING
