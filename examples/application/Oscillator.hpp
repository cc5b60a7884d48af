#pragma once

// A Thyra model with the habits of Tempus' small test models: a serial Spmd space, a dense W, and the
// explicit form when x_dot is null. It knows nothing of LSCM.

#include <Thyra_DefaultSerialDenseLinearOpWithSolveFactory.hpp>
#include <Thyra_DefaultSpmdVectorSpace.hpp>
#include <Thyra_DetachedMultiVectorView.hpp>
#include <Thyra_DetachedVectorView.hpp>
#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_VectorStdOps.hpp>
#include <algorithm>
#include <cmath>

namespace Application {

/// x0' = x1 and x1' = -x0 from (0, 1), which gives sin t and cos t.
class Oscillator : public Thyra::StateFuncModelEvaluatorBase<double> {
 public:
  /// The larger of the two errors.
  static double error(const Thyra::VectorBase<double>& x, double t) {
    return std::max(std::abs(Thyra::get_ele(x, 0) - std::sin(t)),
                    std::abs(Thyra::get_ele(x, 1) - std::cos(t)));
  }

  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> get_x_space() const override { return space_; }
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> get_f_space() const override { return space_; }
  Teuchos::RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    return Thyra::createMembers(space_, 2);
  }
  Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> get_W_factory() const override {
    return Thyra::defaultSerialDenseLinearOpWithSolveFactory<double>();
  }

  InArgs<double> createInArgs() const override {
    InArgsSetup<double> in;
    in.setModelEvalDescription(description());
    for (const auto argument : {IN_ARG_t, IN_ARG_x, IN_ARG_x_dot, IN_ARG_alpha, IN_ARG_beta})
      in.setSupports(argument);
    return std::move(in);
  }

  InArgs<double> getNominalValues() const override {
    InArgs<double> nominal = createInArgs();
    nominal.set_t(0);
    nominal.set_x(member(0, 1));
    nominal.set_x_dot(member(1, 0));
    return nominal;
  }

 private:
  Teuchos::RCP<Thyra::VectorBase<double>> member(double first, double second) const {
    auto vector = Thyra::createMember(space_);
    Thyra::set_ele(0, first, vector.ptr());
    Thyra::set_ele(1, second, vector.ptr());
    return vector;
  }

  OutArgs<double> createOutArgsImpl() const override {
    OutArgsSetup<double> out;
    out.setModelEvalDescription(description());
    out.setSupports(OUT_ARG_f);
    out.setSupports(OUT_ARG_W_op);
    return std::move(out);
  }

  void evalModelImpl(const InArgs<double>& in, const OutArgs<double>& out) const override {
    const bool implicit = !in.get_x_dot().is_null();
    const double sign = implicit ? -1 : 1;
    if (!out.get_f().is_null()) {
      const Thyra::ConstDetachedVectorView<double> x(in.get_x());
      Thyra::assign(out.get_f().ptr(), *member(sign * x[1], -sign * x[0]));
      if (implicit) Thyra::Vp_V(out.get_f().ptr(), *in.get_x_dot());
    }
    if (!out.get_W_op().is_null()) {
      Thyra::DetachedMultiVectorView<double> w(
          dynamic_cast<Thyra::MultiVectorBase<double>&>(*out.get_W_op()));
      w(0, 0) = w(1, 1) = implicit ? in.get_alpha() : 0;
      w(0, 1) = sign * in.get_beta();
      w(1, 0) = -sign * in.get_beta();
    }
  }

  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> space_ = Thyra::defaultSpmdVectorSpace<double>(2);
};

}  // namespace Application
