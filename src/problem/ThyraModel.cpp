#include <Thyra_ModelEvaluator.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Thyra_VectorSpaceBase.hpp>
#include <stdexcept>

#include "LSCM_Application.hpp"
#include "base/Text.hpp"
#include "base/Tpetra.hpp"
#include "problem/Application.hpp"

namespace LSCM::Details {
namespace {

using Evaluator = Thyra::ModelEvaluator<double>;
using Arguments = Thyra::ModelEvaluatorBase;
using Extraction =
    Thyra::TpetraOperatorVectorExtraction<double, Map::local_ordinal_type, GlobalIndex, Map::node_type>;

/// Null unless the space is over Tpetra.
RCP<const Map> mapOf(const RCP<const Thyra::VectorSpaceBase<double>>& space) {
  try {
    return space.is_null() ? Teuchos::null
                           : Extraction::getConstTpetraVector(Thyra::createMember(space))->getMap();
  } catch (const std::exception&) {
    return Teuchos::null;
  }
}

/// Null unless the operator is a Tpetra matrix.
RCP<const CrsMatrix> matrixOf(const RCP<Thyra::LinearOpBase<double>>& op) {
  try {
    return op.is_null() ? Teuchos::null
                        : Teuchos::rcp_dynamic_cast<const CrsMatrix>(Extraction::getConstTpetraOperator(op));
  } catch (const std::exception&) {
    return Teuchos::null;
  }
}

std::vector<std::string> lacksOf(const Evaluator& model) {
  std::vector<std::string> lacks;
  const Arguments::InArgs<double> in = model.createInArgs();
  for (const auto& [argument, name] :
       {std::pair(Arguments::IN_ARG_x, "x"), std::pair(Arguments::IN_ARG_x_dot, "x_dot"),
        std::pair(Arguments::IN_ARG_t, "t"), std::pair(Arguments::IN_ARG_alpha, "alpha"),
        std::pair(Arguments::IN_ARG_beta, "beta")}) {
    if (!in.supports(argument)) lacks.push_back(concat("the input ", name));
  }
  const Arguments::OutArgs<double> out = model.createOutArgs();
  if (!out.supports(Arguments::OUT_ARG_f)) lacks.emplace_back("the output f");
  if (!out.supports(Arguments::OUT_ARG_W_op)) {
    lacks.emplace_back("the output W_op");
  } else if (matrixOf(model.create_W_op()).is_null()) {
    lacks.emplace_back("a W_op that is a Tpetra::CrsMatrix");
  }
  if (mapOf(model.get_x_space()).is_null() || mapOf(model.get_f_space()).is_null())
    lacks.emplace_back("spaces over Tpetra");
  const Arguments::InArgs<double> nominal = model.getNominalValues();
  if (!nominal.supports(Arguments::IN_ARG_x) || nominal.get_x().is_null())
    lacks.emplace_back("a nominal value of x");
  return lacks;
}

class ThyraApplication final : public Application {
 public:
  explicit ThyraApplication(const RCP<const Evaluator>& model)
      : Application(mapOf(model->get_x_space()), mapOf(model->get_f_space())),
        model_(model),
        byValue_(model->create_W_op()),
        bySlope_(model->create_W_op()) {}

 private:
  void evaluate(double t, const RCP<const Vector>& x, const RCP<const Vector>& dx, const RCP<Vector>& f,
                Jacobians* jacobians) const override {
    // The nominal values carry the model's parameters.
    Arguments::InArgs<double> in = model_->createInArgs();
    in.setArgs(model_->getNominalValues(), true);
    in.set_t(t);
    in.set_x(Thyra::createConstVector(x, model_->get_x_space()));
    in.set_x_dot(Thyra::createConstVector(dx, model_->get_x_space()));
    const auto call = [&](double alpha, const RCP<Vector>& residual,
                          const RCP<Thyra::LinearOpBase<double>>& w) {
      in.set_alpha(alpha);
      in.set_beta(1 - alpha);
      Arguments::OutArgs<double> out = model_->createOutArgs();
      if (!residual.is_null()) out.set_f(Thyra::createVector(residual, model_->get_f_space()));
      out.set_W_op(w);
      team().together([&] {
        model_->evalModel(in, out);
        if (out.isFailed()) throw std::domain_error(concat("The model reports a failure at t = ", t, "."));
      });
    };
    call(0, f, jacobians != nullptr ? byValue_ : Teuchos::null);
    if (jacobians == nullptr) return;
    // Some models keep one matrix for all operators, so the first result is copied before the second is made.
    const RCP<const CrsMatrix> first = matrixOf(byValue_);
    jacobians->byValue =
        first == matrixOf(bySlope_) ? Teuchos::rcp(new CrsMatrix(*first, Teuchos::Copy)).getConst() : first;
    call(1, Teuchos::null, bySlope_);
    jacobians->bySlope = matrixOf(bySlope_);
  }

  RCP<const Evaluator> model_;
  RCP<Thyra::LinearOpBase<double>> byValue_;
  RCP<Thyra::LinearOpBase<double>> bySlope_;
};

}  // namespace
}  // namespace LSCM::Details

LSCM::Problem LSCM::makeProblem(const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                                Interval interval) {
  using namespace Details;
  if (model.is_null()) throw std::invalid_argument("The model is null.");
  if (const std::vector<std::string> lacks = lacksOf(*model); !lacks.empty())
    throw std::invalid_argument(concat("The model lacks ", join(lacks),
                                       ". LSCM needs the implicit form f(x_dot, x, t) = 0 over Tpetra."));
  return Application::problemOf(std::make_shared<ThyraApplication>(model),
                                *Extraction::getConstTpetraVector(model->getNominalValues().get_x()),
                                interval);
}
