#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "base/Matrix.hpp"

struct dd_real;  // NOLINT(readability-identifier-naming)

namespace LSCM::Details {

/// Writes an object's state to a list of numbers, or reads it from one, so that one function describes both.
/// Reading throws std::out_of_range where the numbers do not fit.
class Archive {
 public:
  /// For writing.
  Archive() = default;
  /// For reading.
  explicit Archive(std::vector<double> numbers) : numbers_(std::move(numbers)), reads_(true) {}

  bool reads() const { return reads_; }
  const std::vector<double>& numbers() const { return numbers_; }
  bool isExhausted() const { return next_ == numbers_.size(); }
  /// Throws unless what was read has this property.
  static void expect(bool property);

  template <class... Items>
  void operator()(Items&... items) {
    (pass(items), ...);
  }

 private:
  void pass(double& value);
  void pass(dd_real& value);
  void pass(Matrix& matrix);
  void pass(std::string& text);
  /// A count of things that are still to be read.
  int passCount(int count);

  template <class Item>
  void pass(Item& item) {
    if constexpr (std::is_integral_v<Item>) {
      auto value = static_cast<double>(item);
      pass(value);
      using Limits = std::numeric_limits<Item>;
      expect(value >= static_cast<double>(Limits::min()) && value < static_cast<double>(Limits::max()) + 1);
      item = static_cast<Item>(value);
    } else {
      item.archive(*this);
    }
  }
  template <class Item>
  void pass(std::vector<Item>& items) {
    items.resize(passCount(length(items)));
    for (Item& item : items) pass(item);
  }
  template <class Item>
  void pass(std::optional<Item>& item) {
    if (passCount(item ? 1 : 0) == 0) return item.reset();
    pass(item ? *item : item.emplace());
  }

  std::vector<double> numbers_;
  std::size_t next_ = 0;
  bool reads_ = false;
};

class Share;

/// Passes a list of this rank's own unknowns as that of all.
void archiveOwn(Archive& archive, const Share& share, std::vector<double>& own);

}  // namespace LSCM::Details
