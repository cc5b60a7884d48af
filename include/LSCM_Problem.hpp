#pragma once

#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "LSCM_Differentiation.hpp"
#include "LSCM_Events.hpp"
#include "LSCM_Interval.hpp"
#include "LSCM_Model.hpp"
#include "LSCM_Parametrised.hpp"
#include "LSCM_Views.hpp"

namespace LSCM {

class Solution;

namespace Details {

struct ProblemData;

template <class Real>
struct LinearCallbacks {
  std::function<void(Real, MatrixView<Real>)> a;
  std::function<void(Real, MatrixView<Real>)> b;
  std::function<void(Real, VectorView<Real>)> q;
};

}  // namespace Details

/// A named number of a model.
struct Parameter {
  std::string name;
  double value = 0;
};

/// An unknown, or its first derivative, at one time. A parameter or an integral needs only its name.
struct ValueAt {
  std::string name;
  double t = 0;
  bool derivative = false;
};

/// A differential-algebraic equation of any index on an interval, with its conditions:
///
///     F(t, x(t), x'(t)) = 0  for t in [a, b],      g(x(t1), x'(t1), x(t2), ...) = 0.
///
/// dF/dx' may be singular. The conditions have to be as many as the degrees of freedom, which Solver::analyze
/// counts, and may lie at any times. With a residual `pendulum`, as in examples/01_pendulum.cpp:
///
///     LSCM::Problem problem({"x", "y", "u", "v", "tension"}, {0, 10}, pendulum);
///     problem.fix("y", 0, 0).fix("v", 0, 0).guess("x", 1);
///
/// A problem is a value: a copy is independent of the original. It keeps copies of the callbacks.
/// Every rank states the same problem.
class Problem {
 public:
  /// The equations F(t, x, x') = 0, from residual(t, x, dx, f), which sets one entry of f per unknown.
  ///
  /// It takes `auto` arguments: t is double or long double, and the VectorViews x, dx and f hold either that
  /// type or a Sacado type that carries derivatives. At a point outside its domain it may give NaN, or throw
  /// std::domain_error; the iteration then takes a shorter step.
  template <class Residual,
            class = std::enable_if_t<!std::is_convertible_v<Residual, std::shared_ptr<const Model>>>>
  Problem(const std::vector<std::string>& names, Interval interval, Residual residual)
      : Problem(names, interval,
                std::make_shared<Details::DifferentiatedModel<Residual>>(static_cast<int>(names.size()),
                                                                         std::move(residual))) {}

  Problem(std::vector<std::string> names, Interval interval, std::shared_ptr<const Model> model);

  /// The equations F(t, x, x', p) = 0, from residual(t, x, dx, p, f), where the VectorView p holds the
  /// parameters in the type of x. In the functions of events, switches and added equations, they follow the
  /// unknowns in x.
  template <class Residual,
            class = std::enable_if_t<!std::is_convertible_v<Residual, std::shared_ptr<const Model>>>>
  Problem(const std::vector<std::string>& names, Interval interval, std::vector<Parameter> parameters,
          Residual residual)
      : Problem(std::make_shared<Details::ParametrisedResidual<Residual>>(static_cast<int>(names.size()),
                                                                          std::move(residual)),
                names, interval, std::move(parameters)) {}

  /// The same from a model that takes the parameters as further unknowns, and sets one row for each of
  /// `names`.
  Problem(const std::vector<std::string>& names, Interval interval, const std::vector<Parameter>& parameters,
          std::shared_ptr<const Model> model);

  using Arguments = VectorView<const double>;
  using PlainResidual = std::function<void(double t, Arguments x, Arguments dx, VectorView<double> f)>;
  /// Sets the entries of dF/dx and dF/dx' that are not zero.
  using PlainJacobians = std::function<void(double t, Arguments x, Arguments dx, MatrixView<double> dfdx,
                                            MatrixView<double> dfddx)>;
  /// The same equations from callbacks in double, with Jacobians written by hand. A solve, and the
  /// constructor of an Integrator, hold those against differences, which take their place with a warning if
  /// they are wrong.
  Problem(const std::vector<std::string>& names, Interval interval, PlainResidual residual,
          PlainJacobians jacobians);

  /// The linear equation A(t) (Dx)' + B(t) x = q(t), where D picks the `differentiated` unknowns, by their
  /// places in `names` and in any order.
  ///
  /// The callbacks are a(t, A), b(t, B) and q(t, q). They set the entries that are not zero: A is a
  /// MatrixView with one column per differentiated unknown, B a square one, and q a VectorView. If all three
  /// take `auto` arguments, they are also called with long double, for `Refinement = Extended`.
  template <class A, class B, class Q>
  static Problem linear(std::vector<std::string> names, Interval interval, std::vector<int> differentiated,
                        const A& a, const B& b, const Q& q) {
    using Long = long double;
    Details::LinearCallbacks<Long> extended;
    if constexpr (std::is_invocable_v<A, Long, MatrixView<Long>> &&
                  std::is_invocable_v<B, Long, MatrixView<Long>> &&
                  std::is_invocable_v<Q, Long, VectorView<Long>>) {
      extended = {a, b, q};
    }
    return Problem(std::move(names), interval, std::move(differentiated), {a, b, q}, std::move(extended));
  }

  /// Adds the condition that the unknown `name` has `value` at time t, anywhere in the interval.
  Problem& fix(const std::string& name, double t, long double value);

  /// Adds the condition that the sum of the factors times the values is `sum`. Reports quote `text`.
  Problem& linearCondition(const std::vector<ValueAt>& values, const std::vector<double>& factors,
                           long double sum, const std::string& text = "");

  /// Adds the condition g(v) = 0, where the VectorView v holds the values. g takes `auto`, as a residual
  /// does.
  template <class Function>
  Problem& condition(const std::vector<ValueAt>& values, Function g, const std::string& text = "") {
    const auto both = [g = std::move(g)](VectorView<const long double> v, VectorView<double> gradient) {
      return Details::differentiate(g, v, gradient);
    };
    return conditionWithGradient(values, both, text);
  }

  /// Returns g(v), and sets its derivative by each value.
  using PlainCondition =
      std::function<long double(VectorView<const long double> v, VectorView<double> gradient)>;
  Problem& conditionWithGradient(const std::vector<ValueAt>& values, PlainCondition g,
                                 const std::string& text = "");

  /// Adds the conditions Ga x(begin) + Gb x(end) = d. The matrices are lists of rows; an empty one is zero.
  Problem& boundaryConditions(const std::vector<std::vector<double>>& ga,
                              const std::vector<std::vector<double>>& gb, const std::vector<double>& d);

  /// Changes a parameter.
  Problem& set(const std::string& parameter, double value);
  /// Lets the solver find a parameter, from its present value on. That takes one more condition. Not for an
  /// application's model.
  Problem& free(const std::string& parameter);
  /// Lets the interval end at the value of a parameter, which may be free. As it changes, the time of each
  /// condition keeps its fraction of the interval.
  Problem& endAt(const std::string& parameter);
  /// The same with a function of all parameters for each end. An empty one leaves its end where it is.
  Problem& endsAt(PlainCondition begin, PlainCondition end);

  /// Names the integral of g(t, x, dx, p) over the interval, for conditions, Solution::parameter and
  /// Solver::gradient. g takes `auto`, as a residual does, and returns a scalar. Not for an application's
  /// model.
  template <class Function>
  Problem& integral(const std::string& name, Function g) {
    return addFunction(name, true, parametrisedRow(std::move(g)));
  }
  /// Names such a function itself, for Solution::values, Solver::gradient and fit.
  template <class Function>
  Problem& output(const std::string& name, Function g) {
    return addFunction(name, false, parametrisedRow(std::move(g)));
  }
  /// Both from the first row of a model that takes the parameters as further unknowns.
  Problem& integralOfModel(const std::string& name, std::shared_ptr<const Model> model);
  Problem& outputOfModel(const std::string& name, std::shared_ptr<const Model> model);

  /// For an application's model: conditions of your own then replace only the entries of its initial vector
  /// that they determine, and the others stay initial values. Without this, they replace all.
  Problem& keepInitialValues();

  /// Where the iteration starts. An unknown without a guess starts from the first value that a condition
  /// fixes for it, or else from 0.
  Problem& guess(const std::string& name, double value);
  Problem& guess(const std::string& name, std::function<double(double t)> function);
  /// Starts the unknowns of the same names from an earlier solution, which was computed on the same
  /// communicator or on a single rank. Beyond its interval, its end values hold. Free parameters start from
  /// its values too.
  Problem& guess(const Solution& solution);

  /// Keeps an unknown from `low` to `high`, which may be infinite. The residual is evaluated only there,
  /// unless it is linear, and a solution that would have to leave is inconsistent. Not for an application's
  /// unknowns. Those of a parameter hold while it is free or fitted.
  Problem& bounds(const std::string& name, double low, double high);

  /// Adds the equation g(t, x, dx) = 0 beyond one per unknown, such as an invariant. g takes `auto`, as a
  /// residual does, and returns a scalar. The solution meets all equations, or is inconsistent. Reports quote
  /// `text`. Not for an application's model.
  template <class Function>
  Problem& addEquation(Function g, const std::string& text) {
    return addEquations(firstRow(std::move(g)), {text});
  }
  /// The same from the first rows of a model, one for each text.
  Problem& addEquations(std::shared_ptr<const Model> model, const std::vector<std::string>& texts);

  /// Lets the solver keep a number that events change. A Solution has it under this name.
  Problem& discrete(const std::string& name, const Discrete& value);

  /// Events need an initial-value problem, and steps that the solver chooses. Those of one instant fire in
  /// the order in which they were added.
  Problem& addEvent(Event event);
  /// For an application's model, which stays distributed.
  Problem& addVectorEvent(VectorEvent event);

  /// Keeps `side`, which the residual reads, at the sign of g(t, x, dx). g takes `auto`, as a residual does.
  /// Where both sides lead to g = 0, the solution slides along it by Filippov's rule. Reports quote `text`.
  /// Not for an application's model.
  template <class Function>
  Problem& addSwitch(const Discrete& side, Function g, const std::string& text) {
    return addSwitches({{Switch{text, side}}, firstRow(std::move(g))});
  }
  Problem& addSwitches(Switches switches);

  /// Adds times at which an input jumps or kinks. They are always mesh points.
  Problem& breakpoints(std::vector<double> times);

  /// Says which unknowns are differentiated. Otherwise they are those whose derivative occurs in the
  /// equations at a few trial points. Naming another one makes it continuous, and raises its degree.
  Problem& differentiated(const std::vector<std::string>& names);

  /// Declares that several threads may evaluate the equations at once, which `Threads` then does. Otherwise
  /// only the thread that solves calls them. Not for an application's model.
  Problem& threadSafe();

  /// Holds the Jacobians at one point against differences of the residual.
  /// Returns a sentence for each entry that is wrong.
  std::vector<std::string> checkJacobians(double t, const std::vector<double>& x,
                                          const std::vector<double>& dx) const;

  const std::vector<std::string>& names() const;
  Interval interval() const;
  const std::vector<Parameter>& parameters() const;

 private:
  friend struct Details::Access;
  Problem(std::vector<std::string> names, Interval interval, std::vector<int> differentiated,
          Details::LinearCallbacks<double> working, Details::LinearCallbacks<long double> extended);
  explicit Problem(std::shared_ptr<Details::ProblemData> data) : data_(std::move(data)) {}
  template <class Function>
  std::shared_ptr<const Model> firstRow(Function g) const {
    auto residual = [g = std::move(g)](auto t, auto x, auto dx, auto f) { f[0] = g(t, x, dx); };
    return std::make_shared<Details::DifferentiatedModel<decltype(residual)>>(
        static_cast<int>(names().size() + parameters().size()), std::move(residual));
  }
  Problem(std::shared_ptr<const Details::Parametrised> equations, std::vector<std::string> names,
          Interval interval, std::vector<Parameter> parameters);
  template <class Function>
  std::shared_ptr<const Details::Parametrised> parametrisedRow(Function g) const {
    auto residual = [g = std::move(g)](auto t, auto x, auto dx, auto p, auto f) { f[0] = g(t, x, dx, p); };
    return std::make_shared<Details::ParametrisedResidual<decltype(residual)>>(
        static_cast<int>(names().size()), std::move(residual));
  }
  Problem& addFunction(const std::string& name, bool isIntegral,
                       std::shared_ptr<const Details::Parametrised> function);
  Details::ProblemData& edit();
  /// The same, for a change that goes by names.
  Details::ProblemData& named();

  std::shared_ptr<Details::ProblemData> data_;
};

}  // namespace LSCM
