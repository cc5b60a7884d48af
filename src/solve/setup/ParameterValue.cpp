#include "solve/setup/ParameterValue.hpp"

#include <Teuchos_Array.hpp>
#include <Teuchos_ParameterEntry.hpp>
#include <Teuchos_ParameterList.hpp>
#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Finite.hpp"
#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

template <class T>
const T* as(const Teuchos::ParameterEntry& entry) {
  const Teuchos::any& value = entry.getAny(false);
  return value.type() == typeid(T) ? &Teuchos::any_cast<T>(value) : nullptr;
}

template <class... Number>
std::optional<double> asNumber(const Teuchos::ParameterEntry& entry) {
  std::optional<double> number;
  ((number = as<Number>(entry) ? static_cast<double>(*as<Number>(entry)) : number), ...);
  return number;
}

template <class... List>
std::optional<std::vector<double>> asList(const Teuchos::ParameterEntry& entry) {
  std::optional<std::vector<double>> list;
  ((list = as<List>(entry) ? std::vector<double>(as<List>(entry)->begin(), as<List>(entry)->end()) : list),
   ...);
  return list;
}

}  // namespace

ParameterValue::ParameterValue(std::string key, const Teuchos::ParameterEntry& entry)
    : key_(std::move(key)),
      number_(asNumber<int, long, long long, unsigned, unsigned long, float, double, long double>(entry)),
      list_(asList<Teuchos::Array<double>, Teuchos::Array<int>, std::vector<double>>(entry)),
      sublist_(as<Teuchos::ParameterList>(entry)) {
  if (const auto* word = as<std::string>(entry)) word_ = *word;
  if (const auto* flag = as<bool>(entry)) flag_ = *flag;
  shown_ = word_     ? concat('"', *word_, '"')
           : number_ ? concat(*number_)
           : flag_   ? (*flag_ ? "true" : "false")
           : list_   ? concat("a list of ", counted(static_cast<long long>(list_->size()), "number"))
                     : concat("of type ", entry.getAny(false).typeName());
}

void ParameterValue::refuse(const std::string& expected) const {
  throw std::invalid_argument(
      concat("The parameter \"", key_, "\" is ", shown_, ", but must be ", expected, "."));
}

int ParameterValue::integer(int least, int most) const {
  if (!number_ || *number_ != std::floor(*number_) || *number_ < least || *number_ > most)
    refuse(concat("a whole number from ", least, " to ", most));
  return static_cast<int>(*number_);
}

double ParameterValue::positive() const {
  if (!number_ || !(*number_ > 0) || !std::isfinite(*number_)) refuse("a positive number");
  return *number_;
}

std::vector<double> ParameterValue::list() const {
  if (!number_ && (!list_ || list_->empty())) refuse("a list of numbers");
  std::vector<double> values = list_ ? *list_ : std::vector<double>{*number_};
  if (!allFinite(values)) refuse("a list of finite numbers");
  return values;
}

bool ParameterValue::flag() const {
  if (!flag_) refuse("true or false");
  return *flag_;
}

int ParameterValue::choice(const std::vector<std::string>& words) const {
  const auto found = std::find(words.begin(), words.end(), word_);
  if (found == words.end())
    refuse(concat("one of: ", join(words),
                  word_ ? concat(". The nearest is \"", nearest(*word_, words), '"') : ""));
  return static_cast<int>(found - words.begin());
}

}  // namespace LSCM::Details
