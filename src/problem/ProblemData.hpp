#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "LSCM_Model.hpp"
#include "base/Numbers.hpp"

namespace LSCM::Details {

/// An unknown, or its derivative, at one time.
struct Reading {
  int unknown;
  double time;
  bool derivative;
};

/// One equation g = 0 in some readings.
struct Condition {
  std::string text;
  std::vector<Reading> readings;
  /// g for the readings' values; sets the derivative by each.
  std::function<Extended(const Extended* values, double* gradient)> evaluate;
};

/// The condition: the sum of factors times readings is `value`.
Condition linearCondition(std::string text, std::vector<Reading> readings, std::vector<double> factors,
                          Extended value);

struct ProblemData {
  std::vector<std::string> names;
  double begin = 0;
  double end = 0;
  std::shared_ptr<const Model> model;
  std::vector<int> differentiated;
  std::vector<Condition> conditions;

  int size() const { return length(names); }
};

/// The place of `name` in `names`; throws with the nearest name.
int findUnknown(const std::vector<std::string>& names, const std::string& name);

}  // namespace LSCM::Details
