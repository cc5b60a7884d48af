#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>

#include "LSCM_Problem.hpp"
#include "base/Text.hpp"
#include "problem/Application.hpp"
#include "problem/DerivativeCheck.hpp"
#include "problem/Lifting.hpp"
#include "problem/LinearModel.hpp"
#include "problem/Parametric.hpp"
#include "problem/PlainModel.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM {
namespace {

using namespace Details;

std::shared_ptr<ProblemData> namedProblem(std::vector<std::string> names, Interval interval) {
  std::shared_ptr<ProblemData> data = startProblem(length(names), interval);
  data->setNames(std::move(names));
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

/// The place of a parameter or an integral among those.
std::optional<int> constantOf(const ProblemData& data, const std::string& name) {
  return data.parametric ? data.parametric->find(name) : std::nullopt;
}

std::string describe(const ProblemData& data, const ValueAt& value) {
  if (constantOf(data, value.name)) return value.name;
  return concat(value.name, value.derivative ? "'(" : "(", value.t, ')');
}

std::vector<Reading> readingsOf(const ProblemData& data, const std::vector<ValueAt>& values,
                                const std::string& text) {
  std::vector<Reading> readings;
  for (const ValueAt& value : values) {
    if (const std::optional<int> constant = constantOf(data, value.name)) {
      if (value.derivative)
        throw std::invalid_argument(concat(value.name, " is a constant, and has no derivative."));
      readings.push_back({data.size() + *constant, statedInterval(data).begin, false});
      continue;
    }
    readings.push_back({data.placeOf(value.name), value.t, value.derivative});
    checkTime(data, concat("The condition \"", text, '"'), value.t);
  }
  return readings;
}

}  // namespace

Problem::Problem(std::vector<std::string> names, Interval interval, std::shared_ptr<const Model> model)
    : data_(namedProblem(std::move(names), interval)) {
  if (!model) throw std::invalid_argument("The model is null.");
  data_->model = std::move(model);
}

Problem::Problem(const std::vector<std::string>& names, Interval interval, PlainResidual residual,
                 PlainJacobians jacobians)
    : Problem(names, interval, makePlainModel(length(names), std::move(residual), std::move(jacobians))) {
  data_->hasHandJacobians = true;
}

Problem::Problem(std::vector<std::string> names, Interval interval, std::vector<int> differentiated,
                 LinearCallbacks<double> working, LinearCallbacks<long double> extended)
    : data_(namedProblem(std::move(names), interval)) {
  checkDifferentiated(differentiated, data_->size());
  data_->differentiated = differentiated;
  data_->knowsDifferentiated = true;
  data_->model =
      makeLinearModel(data_->size(), std::move(differentiated), std::move(working), std::move(extended));
}

ProblemData& Problem::edit() {
  if (data_.use_count() > 1) data_ = std::make_shared<ProblemData>(*data_);
  return *data_;
}

ProblemData& Problem::named() {
  edit().makeNames();
  return *data_;
}

Problem& Problem::fix(const std::string& name, double t, long double value) {
  return linearCondition({{name, t}}, {1}, value);
}

Problem& Problem::linearCondition(const std::vector<ValueAt>& values, const std::vector<double>& factors,
                                  long double sum, const std::string& text) {
  if (values.size() != factors.size())
    throw std::invalid_argument(concat("A condition has ", counted(length(values), "value"), ", but ",
                                       counted(length(factors), "factor"), "."));
  std::vector<std::string> terms;
  Extended total = sum;
  for (int i = 0; i < length(values); ++i) {
    terms.push_back(concat(factors[i] == 1 ? "" : concat(factors[i], '*'), describe(*data_, values[i])));
    total += factors[i];
  }
  const std::string shown =
      !text.empty() ? text : concat(terms.empty() ? "0" : join(terms, " + "), " = ", sum);
  const std::vector<Reading> readings = readingsOf(named(), values, shown);
  if (!std::isfinite(total))
    throw std::invalid_argument(concat("The condition \"", shown, "\" is not finite."));
  ProblemData& data = edit();
  data.conditions.push_back(Details::linearCondition(shown, readings, factors, sum));
  if (readings.size() == 1 && !readings[0].derivative && factors[0] != 0 &&
      readings[0].unknown < data.size()) {
    std::optional<double>& start = data.guesses[readings[0].unknown].value;
    start = start.value_or(static_cast<double>(sum / factors[0]));
  }
  return *this;
}

Problem& Problem::conditionWithGradient(const std::vector<ValueAt>& values, PlainCondition g,
                                        const std::string& text) {
  if (!g) throw std::invalid_argument("The function of a condition is empty.");
  std::vector<std::string> terms(values.size());
  for (int i = 0; i < length(values); ++i) terms[i] = describe(*data_, values[i]);
  const std::string shown = !text.empty() ? text : concat("g(", join(terms), ") = 0");
  const auto evaluate = [g = std::move(g), count = length(values)](const Extended* v, double* gradient) {
    std::fill_n(gradient, count, 0.0);
    return g({v, count, "values"}, {gradient, count, "gradient"});
  };
  Condition condition{shown, readingsOf(named(), values, shown), evaluate};
  edit().conditions.push_back(std::move(condition));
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
  for (int i = 0; i < length(d); ++i) {
    std::vector<ValueAt> values;
    std::vector<double> factors;
    for (const auto& [g, t] : {std::pair(&ga, interval().begin), std::pair(&gb, interval().end)}) {
      for (int j = 0; !g->empty() && j < data_->size(); ++j) {
        if ((*g)[i][j] == 0) continue;
        values.push_back({names()[j], t});
        factors.push_back((*g)[i][j]);
      }
    }
    linearCondition(values, factors, d[i]);
  }
  return *this;
}

Problem& Problem::threadSafe() {
  if (data_->host) throw std::logic_error("An application's model is evaluated by one thread.");
  edit().isThreadSafe = true;
  return *this;
}

Problem& Problem::keepInitialValues() {
  if (!data_->host)
    throw std::logic_error("Only an application's model has initial values to keep. Use Problem::fix.");
  edit().keepsInitialValues = true;
  return *this;
}

Problem& Problem::guess(const std::string& name, double value) {
  if (!std::isfinite(value)) throw std::invalid_argument(concat("The guess for ", name, " is ", value, "."));
  const int unknown = named().placeOf(name);
  edit().guesses[unknown] = {nullptr, nullptr, value, true};
  return *this;
}

Problem& Problem::guess(const std::string& name, std::function<double(double)> function) {
  if (!function) throw std::invalid_argument(concat("The guess for ", name, " is empty."));
  const int unknown = named().placeOf(name);
  edit().guesses[unknown] = {std::move(function), nullptr, std::nullopt, true};
  return *this;
}

Problem& Problem::bounds(const std::string& name, double low, double high) {
  if (!(low < high))
    throw std::invalid_argument(concat("The bounds [", low, ", ", high, "] of ", name, " have to rise."));
  if (data_->parametric && data_->parametric->places.count(name) > 0) {
    Parametric& parametric = parametricOf(edit());
    parametric.bounds[parametric.placeOf(name)] = {low, high};
    return *this;
  }
  if (data_->host) throw std::logic_error("An application's model takes no bounds.");
  const int unknown = data_->placeOf(name);
  std::vector<Bound>& bounds = edit().bounds;
  const auto place = std::lower_bound(bounds.begin(), bounds.end(), unknown,
                                      [](const Bound& b, int j) { return b.unknown < j; });
  if (place != bounds.end() && place->unknown == unknown) {
    *place = {unknown, low, high};
  } else {
    bounds.insert(place, {unknown, low, high});
  }
  return *this;
}

Problem& Problem::addEquations(std::shared_ptr<const Model> model, const std::vector<std::string>& texts) {
  if (data_->host) throw std::logic_error("An application's model takes no further equations.");
  if (!model || texts.empty())
    throw std::invalid_argument("The model of the added equations is null, or no text names them.");
  Equations added{std::move(model), {}};
  for (const std::string& text : texts) added.names.push_back(concat('"', text, '"'));
  edit().surplus.push_back(std::move(added));
  return *this;
}

Problem& Problem::breakpoints(std::vector<double> times) {
  for (const double t : times) checkTime(*data_, "A breakpoint", t);
  const auto atEnd = [this](double t) { return t == data_->begin || t == data_->end; };
  times.erase(std::remove_if(times.begin(), times.end(), atEnd), times.end());
  times.insert(times.end(), data_->breakpoints.begin(), data_->breakpoints.end());
  std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end()), times.end());
  edit().breakpoints = std::move(times);
  return *this;
}

Problem& Problem::differentiated(const std::vector<std::string>& names) {
  std::vector<int> unknowns(names.size());
  for (int i = 0; i < length(names); ++i) unknowns[i] = named().placeOf(names[i]);
  checkDifferentiated(unknowns, data_->size());
  edit().differentiated = unknowns;
  data_->knowsDifferentiated = true;
  return *this;
}

std::vector<std::string> Problem::checkJacobians(double t, const std::vector<double>& x,
                                                 const std::vector<double>& dx) const {
  if (length(x) != data_->size() || length(dx) != data_->size()) {
    throw std::invalid_argument(concat("x and dx have the sizes ", x.size(), " and ", dx.size(),
                                       ", but the problem has ", counted(data_->size(), "unknown"), "."));
  }
  ProblemData fixed = *data_;
  if (fixed.parametric) {
    fixed.conditions.clear();
    parametricOf(fixed).free.clear();
    parametricOf(fixed).integrals.clear();
  }
  constexpr double allowedFraction = 1e-7;
  const ProblemData whole = gathered(posed(fixed));
  return wrongDerivatives(*whole.model, whole.names, t, x, dx, allowedFraction);
}

const std::vector<std::string>& Problem::names() const { return data_->allNames(); }

Interval Problem::interval() const { return statedInterval(*data_); }

}  // namespace LSCM
