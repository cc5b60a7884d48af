#pragma once

#include <optional>
#include <string>
#include <vector>

namespace Teuchos {
class ParameterEntry;
class ParameterList;
}  // namespace Teuchos

namespace LSCM::Details {

/// One entry of a parameter list, read as the type that its key needs. Every error names the key and the
/// value.
class ParameterValue {
 public:
  ParameterValue(std::string key, const Teuchos::ParameterEntry& entry);

  bool isAutomatic() const { return word_ == "Automatic"; }
  bool isWord() const { return word_.has_value(); }

  int integer(int least, int most) const;
  double positive() const;
  /// A number counts as a list of one.
  std::vector<double> list() const;
  bool flag() const;
  /// Null unless it is one. It lasts as long as the entry.
  const Teuchos::ParameterList* sublist() const { return sublist_; }
  /// The place of the word in `words`.
  int choice(const std::vector<std::string>& words) const;

  [[noreturn]] void refuse(const std::string& expected) const;

 private:
  std::string key_;
  std::string shown_;
  std::optional<std::string> word_;
  std::optional<bool> flag_;
  std::optional<double> number_;
  std::optional<std::vector<double>> list_;
  const Teuchos::ParameterList* sublist_;
};

}  // namespace LSCM::Details
