#include <cmath>
#include <set>
#include <stdexcept>

#include "LSCM_Problem.hpp"
#include "base/Text.hpp"
#include "problem/LinearModel.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM {
namespace {

using namespace Details;

std::shared_ptr<ProblemData> startProblem(std::vector<std::string> names, Interval interval) {
  if (names.empty()) throw std::invalid_argument("A problem needs at least one unknown.");
  std::set<std::string> seen;
  for (const std::string& name : names) {
    if (!seen.insert(name).second)
      throw std::invalid_argument(concat("Two unknowns are named \"", name, "\"."));
  }
  if (!(interval.begin < interval.end) || !std::isfinite(interval.end - interval.begin)) {
    throw std::invalid_argument(concat("The interval [", interval.begin, ", ", interval.end,
                                       "] must be finite, and begin before it ends."));
  }
  auto data = std::make_shared<ProblemData>();
  data->names = std::move(names);
  data->begin = interval.begin;
  data->end = interval.end;
  return data;
}

void checkDifferentiated(const std::vector<int>& differentiated, int size) {
  std::set<int> seen;
  for (const int j : differentiated) {
    if (j < 0 || j >= size) {
      throw std::invalid_argument(
          concat("The differentiated unknown ", j, " does not exist: they count from 0 to ", size - 1, "."));
    }
    if (!seen.insert(j).second)
      throw std::invalid_argument(concat("Unknown ", j, " is differentiated twice."));
  }
}

void checkTime(const ProblemData& data, const std::string& what, double t) {
  if (t >= data.begin && t <= data.end) return;
  throw std::out_of_range(
      concat(what, " is at t = ", t, ", outside the interval [", data.begin, ", ", data.end, "]."));
}

void checkConditionMatrix(const char* name, const std::vector<std::vector<double>>& g, int rows,
                          int columns) {
  if (!g.empty() && length(g) != rows)
    throw std::invalid_argument(
        concat(name, " has ", counted(length(g), "row"), ", but d has size ", rows, "."));
  for (int i = 0; i < length(g); ++i) {
    if (length(g[i]) != columns) {
      throw std::invalid_argument(concat("Row ", i, " of ", name, " has size ", g[i].size(),
                                         ", but the problem has ", counted(columns, "unknown"), "."));
    }
    for (int j = 0; j < columns; ++j) {
      if (!std::isfinite(g[i][j]))
        throw std::invalid_argument(concat(name, '(', i, ", ", j, ") is ", g[i][j], "."));
    }
  }
}

}  // namespace

Problem::Problem(std::vector<std::string> names, Interval interval, std::vector<int> differentiated,
                 LinearCallbacks<double> working, LinearCallbacks<long double> extended)
    : data_(startProblem(std::move(names), interval)) {
  checkDifferentiated(differentiated, data_->size());
  data_->differentiated = differentiated;
  data_->model =
      makeLinearModel(data_->size(), std::move(differentiated), std::move(working), std::move(extended));
}

ProblemData& Problem::edit() {
  if (data_.use_count() > 1) data_ = std::make_shared<ProblemData>(*data_);
  return *data_;
}

Problem& Problem::fix(const std::string& name, double t, long double value) {
  const int unknown = findUnknown(data_->names, name);
  const std::string text = concat(name, '(', t, ") = ", value);
  checkTime(*data_, concat("The condition \"", text, '"'), t);
  if (!std::isfinite(value))
    throw std::invalid_argument(concat("The condition \"", text, "\" is not finite."));
  edit().conditions.push_back(linearCondition(text, {{unknown, t, false}}, {1}, value));
  return *this;
}

Problem& Problem::boundaryConditions(const std::vector<std::vector<double>>& ga,
                                     const std::vector<std::vector<double>>& gb,
                                     const std::vector<double>& d) {
  checkConditionMatrix("Ga", ga, length(d), data_->size());
  checkConditionMatrix("Gb", gb, length(d), data_->size());
  for (int i = 0; i < length(d); ++i) {
    if (!std::isfinite(d[i])) throw std::invalid_argument(concat("d[", i, "] is ", d[i], "."));
  }
  ProblemData& data = edit();
  for (int i = 0; i < length(d); ++i) {
    std::vector<Reading> readings;
    std::vector<double> factors;
    std::vector<std::string> terms;
    for (const auto& [g, t] : {std::pair(&ga, data.begin), std::pair(&gb, data.end)}) {
      for (int j = 0; !g->empty() && j < data.size(); ++j) {
        const double factor = (*g)[i][j];
        if (factor == 0) continue;
        readings.push_back({j, t, false});
        factors.push_back(factor);
        terms.push_back(concat(factor == 1 ? "" : concat(factor, '*'), data.names[j], '(', t, ')'));
      }
    }
    const std::string text = concat(terms.empty() ? "0" : join(terms, " + "), " = ", d[i]);
    data.conditions.push_back(linearCondition(text, readings, factors, d[i]));
  }
  return *this;
}

const std::vector<std::string>& Problem::names() const { return data_->names; }

Interval Problem::interval() const { return {data_->begin, data_->end}; }

}  // namespace LSCM
