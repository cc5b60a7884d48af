#pragma once

#include <vector>

#include "analysis/Uncertain.hpp"

namespace LSCM::Details {

/// A truncated Taylor series that lives in a SeriesMatrix. Its coefficients from `*count` on are zero.
struct Series {
  Uncertain* terms;
  int* count;

  bool isZero() const { return *count == 0; }
  Uncertain term(int k) const { return k < *count ? terms[k] : Uncertain(); }
  void clear() const {
    std::fill_n(terms, *count, Uncertain());
    *count = 0;
  }

  /// Each of these works on the first `valid` coefficients.
  void subtractProduct(Series a, Series b, int valid) const {
    if (a.isZero() || b.isZero()) return;
    const int end = std::min(valid, *a.count + *b.count - 1);
    for (int i = 0; i < std::min(*a.count, end); ++i)
      for (int j = 0; j < std::min(*b.count, end - i); ++j) terms[i + j] -= a.terms[i] * b.terms[j];
    *count = std::max(*count, end);
  }
  void setQuotient(Series a, Series b, int valid) const {
    clear();
    *count = *b.count == 1 ? std::min(*a.count, valid) : valid;
    for (int k = 0; k < *count; ++k) {
      Uncertain rest = a.term(k);
      for (int j = 1; j <= k && j < *b.count; ++j) rest -= b.terms[j] * terms[k - j];
      terms[k] = rest / b.terms[0];
    }
  }
  void setDerivative(Series a) const {
    clear();
    *count = std::max(0, *a.count - 1);
    for (int k = 0; k < *count; ++k) terms[k] = (k + 1.0) * a.terms[k + 1];
  }
};

class SeriesMatrix {
 public:
  SeriesMatrix(int rows, int columns, int length)
      : columns_(columns),
        length_(length),
        counts_(static_cast<std::size_t>(rows) * columns),
        terms_(counts_.size() * length) {}

  int columns() const { return columns_; }
  int length() const { return length_; }
  Series operator()(int i, int j) {
    const std::size_t entry = static_cast<std::size_t>(i) * columns_ + j;
    return {&terms_[entry * length_], &counts_[entry]};
  }

 private:
  int columns_;
  int length_;
  std::vector<int> counts_;
  std::vector<Uncertain> terms_;
};

}  // namespace LSCM::Details
