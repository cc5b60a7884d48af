// The calls of Problem that state parameters, integrals and outputs.

#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"
#include "problem/Parametric.hpp"
#include "problem/WideModel.hpp"

namespace LSCM {

using namespace Details;

namespace {

void requireStated(const ProblemData& data, const char* what) {
  if (data.host) throw std::logic_error(concat("An application's model takes no ", what, "."));
}

void requireNew(const ProblemData& data, const std::string& name, bool isTaken) {
  if (isTaken || data.places->count(name) > 0)
    throw std::invalid_argument(concat("The name \"", name, "\" is taken."));
}

}  // namespace

Problem::Problem(std::shared_ptr<const Parametrised> equations, std::vector<std::string> names,
                 Interval interval, std::vector<Parameter> parameters)
    : data_(startProblem(length(names), interval)) {
  data_->setNames(std::move(names));
  const auto parametric = std::make_shared<Parametric>(std::move(parameters));
  for (const Parameter& parameter : parametric->parameters) requireNew(*data_, parameter.name, false);
  parametric->equations = std::move(equations);
  data_->parametric = parametric;
}

Problem::Problem(const std::vector<std::string>& names, Interval interval,
                 const std::vector<Parameter>& parameters, std::shared_ptr<const Model> model)
    : Problem(wideFunction(std::move(model), length(names), length(parameters), length(names)), names,
              interval, parameters) {}

const std::vector<Parameter>& Problem::parameters() const {
  static const std::vector<Parameter> none;
  return data_->parametric ? data_->parametric->parameters : none;
}

Problem& Problem::set(const std::string& parameter, double value) {
  if (!std::isfinite(value))
    throw std::invalid_argument(concat("The parameter ", parameter, " is ", value, "."));
  Parametric& parametric = parametricOf(edit());
  double& own = parametric.parameters[parametric.placeOf(parameter)].value;
  const double before = std::exchange(own, value);
  try {
    moveEnds(*data_);
  } catch (...) {
    own = before;
    throw;
  }
  parametric.isChanged = true;
  return *this;
}

Problem& Problem::free(const std::string& parameter) {
  requireStated(*data_, "free parameters");
  Parametric& parametric = parametricOf(edit());
  const int place = parametric.placeOf(parameter);
  if (!parametric.isFree(place)) parametric.free.push_back(place);
  return *this;
}

Problem& Problem::endAt(const std::string& parameter) {
  const int place = parametricOf(edit()).placeOf(parameter);
  return endsAt(data_->parametric->begin,
                [place](VectorView<const long double> p, VectorView<double> gradient) {
                  gradient[place] = 1;
                  return p[place];
                });
}

Problem& Problem::endsAt(PlainCondition begin, PlainCondition end) {
  requireStated(*data_, "moving ends");
  const auto moved = std::make_shared<ProblemData>(*data_);
  Parametric& parametric = parametricOf(*moved);
  parametric.begin = std::move(begin);
  parametric.end = std::move(end);
  moveEnds(*moved);
  data_ = moved;
  return *this;
}

Problem& Problem::addFunction(const std::string& name, bool isIntegral,
                              std::shared_ptr<const Parametrised> function) {
  requireStated(*data_, "integrals or outputs, beyond the responses of a Thyra model");
  Parametric& parametric = parametricOf(edit());
  requireNew(*data_, name, parametric.findOutput(name) || (isIntegral && parametric.find(name)));
  (isIntegral ? parametric.integrals : parametric.outputs).push_back({name, std::move(function)});
  return *this;
}

Problem& Problem::integralOfModel(const std::string& name, std::shared_ptr<const Model> model) {
  return addFunction(name, true, wideFunction(std::move(model), data_->size(), length(parameters()), 1));
}

Problem& Problem::outputOfModel(const std::string& name, std::shared_ptr<const Model> model) {
  return addFunction(name, false, wideFunction(std::move(model), data_->size(), length(parameters()), 1));
}

}  // namespace LSCM
