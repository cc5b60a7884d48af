#include <Thyra_DefaultLinearOpSource.hpp>
#include <Thyra_LinearOpWithSolveBase.hpp>
#include <Thyra_LinearOpWithSolveFactoryBase.hpp>
#include <Thyra_ModelEvaluator.hpp>
#include <Thyra_VectorBase.hpp>
#include <Thyra_VectorSpaceBase.hpp>
#include <algorithm>
#include <stdexcept>

#include "LSCM_Application.hpp"
#include "base/Access.hpp"
#include "base/Text.hpp"
#include "problem/HostSystem.hpp"
#include "problem/ProblemData.hpp"
#include "problem/ThyraParameters.hpp"
#include "problem/ThyraSpace.hpp"

namespace LSCM::Details {
namespace {

using Teuchos::RCP;
using Evaluator = Thyra::ModelEvaluator<double>;
using Evaluation = Thyra::ModelEvaluatorBase;
using Inputs = Evaluation::InArgs<double>;
using Member = Thyra::VectorBase<double>;

constexpr ByOrder<Evaluation::EInArgsMembers> vectorInputs{Evaluation::IN_ARG_x, Evaluation::IN_ARG_x_dot,
                                                           Evaluation::IN_ARG_x_dot_dot};
constexpr ByOrder<Evaluation::EInArgsMembers> coefficientInputs{
    Evaluation::IN_ARG_beta, Evaluation::IN_ARG_alpha, Evaluation::IN_ARG_W_x_dot_dot_coeff};

/// Null if there is none.
RCP<const Member> nominalOf(const Evaluator& model, int k) {
  const Inputs nominal = model.getNominalValues();
  if (!nominal.supports(vectorInputs[k])) return Teuchos::null;
  return k == 0 ? nominal.get_x() : k == 1 ? nominal.get_x_dot() : nominal.get_x_dot_dot();
}

/// What no form can do without.
std::vector<std::string> lacksOf(const Evaluator& model) {
  std::vector<std::string> lacks;
  if (!model.createInArgs().supports(Evaluation::IN_ARG_x)) lacks.emplace_back("the input x");
  if (!model.createOutArgs().supports(Evaluation::OUT_ARG_f)) lacks.emplace_back("the output f");
  if (model.get_x_space().is_null() || model.get_f_space().is_null())
    lacks.emplace_back("the spaces of x and f");
  if (nominalOf(model, 0).is_null()) lacks.emplace_back("a nominal value of x");
  return lacks;
}

/// For a model without x_dot that cannot be read as x' = f either.
std::invalid_argument notExplicit(const Evaluator& model, const std::string& reason) {
  std::vector<std::string> lacks;
  for (const auto& [argument, name] :
       {std::pair(Evaluation::IN_ARG_x_dot, "x_dot"), std::pair(Evaluation::IN_ARG_alpha, "alpha"),
        std::pair(Evaluation::IN_ARG_beta, "beta")}) {
    if (!model.createInArgs().supports(argument)) lacks.push_back(concat("the input ", name));
  }
  return std::invalid_argument(concat("For the implicit form f(x_dot, x, t) = 0 with its W, the model lacks ",
                                      join(lacks),
                                      ". It is not in the explicit form x_dot = f either: ", reason));
}

class ThyraHost final : public Host {
 public:
  ThyraHost(const RCP<const Evaluator>& model, const Team& team)
      : ThyraHost(model, team,
                  {ThyraSpace(model->get_x_space(), team), ThyraSpace(model->get_f_space(), team)}) {}

  /// Collective: finds the order in which the model can be evaluated, and returns its initial point.
  HostPoint start(double t) {
    HostPoint initial = HostPoint::atRest(t, xSpace_.read(*nominalOf(*model_, 0)));
    const RCP<const Member> velocities = nominalOf(*model_, 1);
    if (order_ == 0 && !velocities.is_null())
      throw notExplicit(*model_, "its nominal values have an x_dot, which its inputs do not.");
    if (order_ == 2 && !velocities.is_null()) initial.x[1] = xSpace_.read(*velocities);

    std::exception_ptr firstFailure;
    for (;; --order_) {
      try {
        std::vector<double> f(equations().count() + 1);
        std::vector<double> overwritten(unknowns().count());
        evaluate(initial, nullptr, f.data(), overwritten.data());
        return initial;
      } catch (const std::domain_error&) {
        throw;
      } catch (const std::exception& error) {
        if (order_ == 0 && !firstFailure)
          throw notExplicit(*model_, concat("it throws \"", error.what(), "\""));
        if (!firstFailure) firstFailure = std::current_exception();
        if (!mayLeaveOut(order_)) std::rethrow_exception(firstFailure);
      }
    }
  }

  int order() const override { return order_; }

  bool hasMatrix(int order) const override {
    // The explicit form's W = df/dx needs no coefficient, but may be too singular for a solver.
    if (order == 0) return !w_.is_null() && solver_.is_null();
    return !w_.is_null() && std::all_of(coefficientInputs.begin(), coefficientInputs.begin() + order + 1,
                                        [this](auto input) { return inputs_.supports(input); });
  }

  double leastCoefficient(int order) const override {
    // A solver factors W, and df/dx' alone is singular in a DAE. This share of the other derivatives keeps W
    // regular, and costs no digits while their sizes are within a factor of 1e6.
    constexpr double forSolver = 0x1p-20;
    // A model of second order may refuse the coefficient 0. This one is lost in rounding.
    constexpr double forSecondOrder = 0x1p-100;
    return !solver_.is_null() ? forSolver : order == 2 ? forSecondOrder : 0;
  }

  bool storesPattern() const override { return ThyraSpace::isSparse(*w_); }

  void evaluate(const HostPoint& at, const Coefficients* coefficients, double* f,
                double* overwritten) const override {
    scatter(at);
    team().together([&] {
      Evaluation::OutArgs<double> out = model_->createOutArgs();
      if (f != nullptr) {
        f_->assign(0.0);
        out.set_f(f_);
      }
      if (coefficients != nullptr) solver_.is_null() ? out.set_W_op(w_) : out.set_W(solver_);
      model_->evalModel(inputsAt(at.t, coefficients != nullptr ? *coefficients : Coefficients{1, 0, 0}), out);
      if (out.isFailed()) throw std::domain_error(concat("The model reports a failure at t = ", at.t, "."));
      if (f == nullptr) return;
      fSpace_.collect(*f_, f);
      xSpace_.collect(*x_[0], overwritten);
      for (int j = 0; j < unknowns().count(); ++j) overwritten[j] = at.x[0][j] - overwritten[j];
    });
  }

  std::optional<StoredMatrix> entries() const override { return fSpace_.entries(*w_, xSpace_); }

  std::vector<double> apply(const std::vector<double>& v) const override {
    xSpace_.scatter(v.data(), *factor_);
    team().together([&] {
      product_->assign(0.0);
      Thyra::apply<double>(*w_, Thyra::NOTRANS, *factor_, product_.ptr());
    });
    return fSpace_.read(*product_);
  }

  Solver solver() const override {
    const bool solves = model_->createOutArgs().supports(Evaluation::OUT_ARG_W) ||
                        (!w_.is_null() && !model_->get_W_factory().is_null());
    return solves && inputs_.supports(Evaluation::IN_ARG_alpha) ? Solver::Offered : Solver::None;
  }

  HostInverse inverse(const HostPoint& at, const Coefficients& coefficients) const override {
    scatter(at);
    RCP<Thyra::LinearOpWithSolveBase<double>> own;
    team().together([&] {
      Evaluation::OutArgs<double> out = model_->createOutArgs();
      const bool whole = out.supports(Evaluation::OUT_ARG_W);
      own = whole ? model_->create_W() : model_->get_W_factory()->createOp();
      const RCP<Thyra::LinearOpBase<double>> op = whole ? Teuchos::null : model_->create_W_op();
      whole ? out.set_W(own) : out.set_W_op(op);
      model_->evalModel(inputsAt(at.t, coefficients), out);
      if (!whole) model_->get_W_factory()->initializeOp(Thyra::defaultLinearOpSource<double>(op), own.get());
    });
    return [this, own](const std::vector<double>& right, bool transposed) {
      Member& in = transposed ? *factor_ : *product_;
      Member& out = transposed ? *product_ : *factor_;
      (transposed ? xSpace_ : fSpace_).scatter(right.data(), in);
      team().together([&] {
        out.assign(0.0);
        // What it leaves unsolved is the business of the iteration around it.
        own->solve(transposed ? Thyra::TRANS : Thyra::NOTRANS, in, Teuchos::ptrFromRef(out), Teuchos::null);
      });
      return (transposed ? fSpace_ : xSpace_).read(out);
    };
  }

  std::vector<Parameter> parameters() const override { return parameters_.parameters(); }
  void hold(const std::vector<double>& values) const override { parameters_.hold(values); }
  std::vector<std::string> responses() const override { return parameters_.responses(); }

  ParameterMap byParameters(const HostPoint& at) const override {
    return ask(at, [this](const Inputs& in) { return parameters_.byParameters(in); });
  }
  double response(int which, const HostPoint& at) const override {
    return ask(at, [&](const Inputs& in) { return parameters_.response(which, in); });
  }
  std::optional<std::vector<double>> responseByUnknowns(int which, const HostPoint& at,
                                                        int order) const override {
    return ask(at, [&](const Inputs& in) { return parameters_.responseByUnknowns(which, in, order); });
  }
  std::optional<std::vector<double>> responseByParameters(int which, const HostPoint& at) const override {
    return ask(at, [&](const Inputs& in) { return parameters_.responseByParameters(which, in); });
  }

 private:
  template <class Question>
  std::invoke_result_t<Question, Inputs> ask(const HostPoint& at, const Question& question) const {
    scatter(at);
    std::invoke_result_t<Question, Inputs> answer{};
    team().together([&] { answer = question(inputsAt(at.t, {1, 0, 0})); });
    return answer;
  }

  ThyraHost(const RCP<const Evaluator>& model, const Team& team, std::array<ThyraSpace, 2> spaces)
      : Host(spaces[0].layout(), spaces[1].layout()),
        model_(model),
        inputs_(model->createInArgs()),
        xSpace_(std::move(spaces[0])),
        fSpace_(std::move(spaces[1])),
        parameters_(model, xSpace_, fSpace_),
        f_(Thyra::createMember(model->get_f_space())),
        factor_(Thyra::createMember(model->get_x_space())),
        product_(Thyra::createMember(model->get_f_space())) {
    for (int k = 0; k < length(x_); ++k) {
      if (!inputs_.supports(vectorInputs[k])) continue;
      x_[k] = Thyra::createMember(model->get_x_space());
      order_ = k;
    }
    team.together([&] {
      const Evaluation::OutArgs<double> out = model->createOutArgs();
      if (out.supports(Evaluation::OUT_ARG_W_op)) w_ = model->create_W_op();
      if (w_.is_null() && out.supports(Evaluation::OUT_ARG_W)) w_ = solver_ = model->create_W();
      // A new multivector is not initialised, and a model need not set the entries that are 0.
      if (auto* const dense = dynamic_cast<Thyra::MultiVectorBase<double>*>(w_.get())) dense->assign(0.0);
    });
  }

  /// Some models declare a derivative, and throw if they get it. A null one is safe only if the nominal one
  /// is null. Without x_dot f changes its meaning, which is certain only if no implicit stepper could use the
  /// model.
  bool mayLeaveOut(int k) const {
    if (k == 0 || !nominalOf(*model_, k).is_null()) return false;
    return k == 2 ? inputs_.supports(Evaluation::IN_ARG_x_dot) : !inputs_.supports(Evaluation::IN_ARG_alpha);
  }

  /// The vectors are filled for each call, so what the model writes into them is lost.
  void scatter(const HostPoint& at) const {
    for (int k = 0; k <= order_; ++k) {
      if (!x_[k].is_null()) xSpace_.scatter(at.x[k].data(), *x_[k]);
    }
  }

  Inputs inputsAt(double t, const Coefficients& coefficients) const {
    // The nominal values carry the model's parameters.
    Inputs in = inputs_;
    in.setArgs(model_->getNominalValues(), true);
    parameters_.addTo(in);
    in.set_x(x_[0]);
    if (order_ >= 1 && !x_[1].is_null()) in.set_x_dot(x_[1]);
    if (order_ == 2) in.set_x_dot_dot(x_[2]);
    if (in.supports(Evaluation::IN_ARG_t)) in.set_t(t);
    if (in.supports(coefficientInputs[0])) in.set_beta(coefficients[0]);
    if (in.supports(coefficientInputs[1])) in.set_alpha(coefficients[1]);
    if (in.supports(coefficientInputs[2])) in.set_W_x_dot_dot_coeff(coefficients[2]);
    return in;
  }

  RCP<const Evaluator> model_;
  Inputs inputs_;
  ThyraSpace xSpace_;
  ThyraSpace fSpace_;
  mutable ThyraParameters parameters_;
  int order_ = 0;
  ByOrder<RCP<Member>> x_;
  RCP<Member> f_;
  /// For products with W, which may still refer to x.
  RCP<Member> factor_;
  RCP<Member> product_;
  RCP<Thyra::LinearOpBase<double>> w_;
  /// The same as w_ if that comes with its own solver, and else null.
  RCP<Thyra::LinearOpWithSolveBase<double>> solver_;
};

}  // namespace
}  // namespace LSCM::Details

LSCM::Problem LSCM::makeProblem(const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                                Interval interval) {
  using namespace Details;
  if (model.is_null()) throw std::invalid_argument("The model is null.");
  if (const std::vector<std::string> lacks = lacksOf(*model); !lacks.empty())
    throw std::invalid_argument(concat("The model lacks ", join(lacks), "."));
  const auto host = std::make_shared<ThyraHost>(model, ThyraSpace::teamOf(model->get_x_space()));
  const HostPoint initial = host->start(interval.begin);
  Problem problem = problemOf(host, initial, interval);
  if (host->order() == 0 || Access::data(problem)->host->differentiatedCount() > 0) return problem;
  // A model that ignores x_dot may mean f = 0 or x_dot = f. Only an implicit one has a use for alpha.
  const std::string doubt =
      "The model takes x_dot, but no row of f depends on it. If it means x_dot = f, remove x_dot from its "
      "inputs.";
  if (!model->createInArgs().supports(Evaluation::IN_ARG_alpha))
    throw std::invalid_argument(doubt + " If it means f = 0, add the input alpha.");
  Access::edit(problem).warnings.push_back(doubt + " It was read as f = 0.");
  return problem;
}
