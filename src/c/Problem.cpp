// The C interface to a problem.

#include <algorithm>
#include <vector>

#include "base/Access.hpp"
#include "base/Numbers.hpp"
#include "c/ExtendedModel.hpp"
#include "c/Handles.hpp"
#include "problem/DifferencedModel.hpp"
#include "problem/PlainModel.hpp"
#include "problem/ProblemData.hpp"

using namespace LSCM;
using namespace LSCM::Details;

namespace {

/// Only the equations have a domain to leave.
void checkCode(int code, const char* callback, double t, bool hasDomain) {
  if (code == 0) return;
  const std::string message = concat("The ", callback, " has returned ", code, " at t = ", t, ".");
  if (code > 0 && hasDomain) throw std::domain_error(message);
  throw CallbackError(message);
}

std::vector<std::string> namesFrom(int count, const char* const* names) {
  if (count < 1) throw std::invalid_argument(concat("The count is ", count, ", but has to be positive."));
  std::vector<std::string> list(count);
  for (int j = 0; j < count; ++j) list[j] = required(required(names, "names")[j], "names[i]");
  return list;
}

Problem::PlainJacobians jacobiansFrom(lscm_jacobians jacobians, void* user) {
  return [jacobians, user](double t, Arguments x, Arguments dx, MatrixView<double> dfdx,
                           MatrixView<double> dfddx) {
    checkCode(jacobians(t, &x[0], &dx[0], &dfdx(0, 0), &dfddx(0, 0), user), "function of the Jacobians", t,
              true);
    for (const MatrixView<double>& matrix : {dfdx, dfddx})
      for (int i = 0; i < x.size(); ++i)
        for (int j = 0; j < i; ++j) std::swap(matrix(i, j), matrix(j, i));
  };
}

/// The model's own Jacobians are called only if they are `given`.
lscm_problem* handleFor(const std::vector<std::string>& names, Interval interval,
                        const std::shared_ptr<const Model>& model, bool given, void* user) {
  if (interval.end == infinity) interval = Interval::from(interval.begin);
  Problem problem(names, interval, given ? model : differencedModel(model, length(names)));
  Access::edit(problem).hasHandJacobians = given;
  return new lscm_problem{std::move(problem), user};
}

template <class Change>
int change(lscm_problem* handle, const Change& work) {
  return guarded([&] { work(required(handle, "problem")->problem); });
}

}  // namespace

int lscm_problem_create(int count, const char* const* names, double begin, double end, lscm_residual residual,
                        lscm_jacobians jacobians, void* user, lscm_problem** problem) {
  return guarded([&] {
    required(problem, "problem");
    const Problem::PlainResidual plain = [own = required(residual, "residual"), user](
                                             double t, Arguments x, Arguments dx, VectorView<double> f) {
      checkCode(own(t, &x[0], &dx[0], &f[0], user), "residual", t, true);
    };
    const std::vector<std::string> list = namesFrom(count, names);
    *problem = handleFor(list, {begin, end}, makePlainModel(count, plain, jacobiansFrom(jacobians, user)),
                         jacobians != nullptr, user);
  });
}

int lscm_problem_create_extended(int count, const char* const* names, double begin, double end,
                                 lscm_extended_residual residual, lscm_jacobians jacobians, void* user,
                                 lscm_problem** problem) {
  return guarded([&] {
    required(problem, "problem");
    const ExtendedModel::Function wide = [own = required(residual, "residual"), user](
                                             long double t, const long double* x, const long double* dx,
                                             long double* f) {
      checkCode(own(t, x, dx, f, user), "residual", static_cast<double>(t), true);
    };
    const Problem::PlainResidual plain = [wide, count](double t, Arguments x, Arguments dx,
                                                       VectorView<double> f) {
      ExtendedModel::evaluate<double>(wide, count, {1, &t, &x[0], &dx[0]}, &f[0]);
    };
    const std::vector<std::string> list = namesFrom(count, names);
    const std::shared_ptr<const Model> model = std::make_shared<ExtendedModel>(
        makePlainModel(count, plain, jacobiansFrom(jacobians, user)), count, wide);
    *problem = handleFor(list, {begin, end}, model, jacobians != nullptr, user);
  });
}

void lscm_problem_destroy(lscm_problem* problem) { delete problem; }

int lscm_problem_fix(lscm_problem* problem, const char* name, double t, double value) {
  return change(problem, [&](Problem& own) { own.fix(required(name, "name"), t, value); });
}

int lscm_problem_linear_condition(lscm_problem* problem, int count, const char* const* names,
                                  const double* times, const double* factors, double sum) {
  return change(problem, [&](Problem& own) {
    std::vector<ValueAt> values;
    for (const std::string& name : namesFrom(count, names))
      values.push_back({name, required(times, "times")[values.size()]});
    own.linearCondition(values, {required(factors, "factors"), factors + count}, sum);
  });
}

int lscm_problem_guess(lscm_problem* problem, const char* name, double value) {
  return change(problem, [&](Problem& own) { own.guess(required(name, "name"), value); });
}

int lscm_problem_guess_solution(lscm_problem* problem, const lscm_solution* solution) {
  return change(problem, [&](Problem& own) { own.guess(required(solution, "solution")->solution); });
}

int lscm_problem_bounds(lscm_problem* problem, const char* name, double low, double high) {
  return change(problem, [&](Problem& own) { own.bounds(required(name, "name"), low, high); });
}

int lscm_problem_differentiated(lscm_problem* problem, int count, const char* const* names) {
  return change(problem, [&](Problem& own) {
    own.differentiated(count == 0 ? std::vector<std::string>() : namesFrom(count, names));
  });
}

int lscm_problem_add_event(lscm_problem* problem, const char* text, lscm_event_function function,
                           int direction, lscm_event_reset reset, int stops) {
  return change(problem, [&](Problem& own) {
    if (direction < LSCM_RISING || direction > LSCM_BOTH)
      throw std::invalid_argument(
          concat("The direction ", direction, " is none of LSCM_RISING, LSCM_FALLING and LSCM_BOTH."));
    Event event{
        required(text, "text"), nullptr, static_cast<Direction>(direction), nullptr, nullptr, stops != 0};
    event.function = [function = required(function, "function"), user = problem->user](double t, Arguments x,
                                                                                       Arguments dx) {
      double g = 0;
      checkCode(function(t, &x[0], &dx[0], &g, user), "function of an event", t, false);
      return g;
    };
    if (reset != nullptr) {
      event.reset = [reset, user = problem->user](double t, Arguments x, Arguments dx,
                                                  VectorView<double> next) {
        checkCode(reset(t, &x[0], &dx[0], &next[0], user), "reset of an event", t, false);
      };
    }
    own.addEvent(std::move(event));
  });
}
