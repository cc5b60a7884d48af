// The parameters and responses of an application's model.

#include <Thyra_DetachedVectorView.hpp>
#include <Thyra_VectorStdOps.hpp>
#include <cmath>

#include "application/Evaluator.hpp"
#include "support/Support.hpp"

using namespace Support;
using Application::Values;
using LSCM::Status;
using Teuchos::RCP;

namespace {

/// u_i' = k (u_i-1 - 2 u_i + u_i+1) + q m_i from the first mode m, between zeros. The last unknown is
/// algebraic, and repeats u_0. The response is the sum of all unknowns.
class Bar : public Application::Evaluator {
 public:
  Bar(int size, bool hasDerivatives)
      : Evaluator(world(), modeOf(size), [this](auto&&... arguments) { return equation(arguments...); }),
        mode_(modeOf(size)),
        hasDerivatives_(hasDerivatives),
        pSpace_(replicated(2)),
        gSpace_(replicated(1)) {}

  static Values modeOf(int size) {
    Values mode(size);
    for (int i = 0; i < size; ++i) mode[i] = std::sin(M_PI * (i % (size - 1) + 1) / size);
    return mode;
  }

  RCP<const Thyra::VectorSpaceBase<double>> get_p_space(int /*l*/) const override { return pSpace_; }
  RCP<const Thyra::VectorSpaceBase<double>> get_g_space(int /*j*/) const override { return gSpace_; }
  RCP<const Teuchos::Array<std::string>> get_p_names(int /*l*/) const override {
    return Teuchos::rcp(new Teuchos::Array<std::string>(std::vector<std::string>{"k", "q"}));
  }

  InArgs<double> createInArgs() const override {
    InArgsSetup<double> in;
    in.setSupports(Evaluator::createInArgs(), 1);
    return std::move(in);
  }

  InArgs<double> getNominalValues() const override {
    InArgs<double> in = createInArgs();
    in.set_x(Evaluator::getNominalValues().get_x());
    const RCP<Thyra::VectorBase<double>> p = Thyra::createMember(pSpace_);
    p->assign(1.0);
    in.set_p(0, p);
    return in;
  }

 private:
  static RCP<const Thyra::VectorSpaceBase<double>> replicated(int size) {
    return Thyra::createVectorSpace<double>(
        RCP<const Map>(new Map(size, 0, world(), Tpetra::LocallyReplicated)));
  }

  OutArgs<double> createOutArgsImpl() const override {
    OutArgsSetup<double> out;
    out.set_Np_Ng(1, 1);
    out.setSupports(OUT_ARG_f);
    out.setSupports(OUT_ARG_W_op);
    if (hasDerivatives_) {
      out.setSupports(OUT_ARG_DfDp, 0, DERIV_MV_JACOBIAN_FORM);
      out.setSupports(OUT_ARG_DgDx, 0, DERIV_MV_GRADIENT_FORM);
    }
    return std::move(out);
  }

  void evalModelImpl(const InArgs<double>& in, const OutArgs<double>& out) const override {
    const Thyra::ConstDetachedVectorView<double> p(*in.get_p(0));
    for (int k = 0; k < 2 && hasDerivatives_ && !out.get_DfDp(0).isEmpty(); ++k) {
      // f is linear in p.
      factors_ = {0, k == 0 ? 1.0 : 0.0, k == 1 ? 1.0 : 0.0};
      OutArgs<double> column = createOutArgsImpl();
      column.set_f(out.get_DfDp(0).getMultiVector()->col(k));
      Evaluator::evalModelImpl(in, column);
    }
    factors_ = {1, p[0], p[1]};
    Evaluator::evalModelImpl(in, out);
    if (!out.get_g(0).is_null()) out.get_g(0)->assign(Thyra::sum(*in.get_x()));
    if (hasDerivatives_ && !out.get_DgDx(0).isEmpty()) out.get_DgDx(0).getMultiVector()->assign(1.0);
  }

  double equation(int i, double /*t*/, const Values& x, const Values& dx, double alpha, double beta,
                  Values& row) const {
    const int last = static_cast<int>(x.size()) - 1;
    row[i] = i == last ? beta : alpha + 2 * beta * factors_[1];
    if (i == last) {
      row[0] = -beta;
      return factors_[0] * (x[i] - x[0]);
    }
    double flow = -2 * x[i];
    for (const int j : {i - 1, i + 1}) {
      if (j < 0 || j == last) continue;
      flow += x[j];
      row[j] = -beta * factors_[1];
    }
    return factors_[0] * dx[i] - factors_[1] * flow - factors_[2] * mode_[i];
  }

  Values mode_;
  bool hasDerivatives_;
  RCP<const Thyra::VectorSpaceBase<double>> pSpace_;
  RCP<const Thyra::VectorSpaceBase<double>> gSpace_;
  mutable std::array<double, 3> factors_{1, 1, 1};
};

/// The amplitude obeys a' = -k r a + q from 1.
void expectBar(int size, bool hasDerivatives, const ParameterList& settings) {
  LSCM::Problem problem = LSCM::makeProblem(Teuchos::rcp(new Bar(size, hasDerivatives)), {0, 1});
  problem.set("k", 3).set("q", 0.5);
  const LSCM::Solver solver(world(), settings);
  const LSCM::Solution solution = solver.solve(problem);
  const double r = 2 - 2 * std::cos(M_PI / size);
  const double fall = std::exp(-3 * r);
  const double byQ = (1 - fall) / (3 * r);
  const double byK = -r * fall + 0.5 * (fall - byQ) / 3;
  const Values mode = Bar::modeOf(size);
  const double total = std::accumulate(mode.begin(), mode.end(), 0.0);
  EXPECT_NEAR(solution.values("g[0][0]", {1})[0], total * (fall + 0.5 * byQ), 1e-7 * total);

  const LSCM::Sensitivities forward = solver.sensitivities(solution, {"k", "q"});
  ASSERT_EQ(forward.report.status, Status::Solved) << forward.report;
  const Values last = dense(*forward.derivatives[0].vector(1));
  for (int i = 0; i < size; ++i) EXPECT_NEAR(last[i], byK * mode[i], 1e-8);
  EXPECT_NEAR(forward.derivatives[1].values("g[0][0]", {1})[0], total * byQ, 1e-8 * total);
  const LSCM::Gradient adjoint = solver.gradient(solution, "g[0][0]");
  ASSERT_EQ(adjoint.report.status, Status::Solved) << adjoint.report;
  EXPECT_THAT(adjoint.derivatives,
              testing::Pointwise(testing::DoubleNear(1e-8 * total), Values{total * byK, total * byQ}));
}

TEST(HostParametersOnRanks, AThyraModelGivesDerivativesOfItsUnknownsAndResponses) {
  for (const bool hasDerivatives : {false, true}) {
    expectBar(6, hasDerivatives, {});
    expectBar(8, hasDerivatives, ParameterList().set("Step Method", "Square"));
  }
}

/// x' = -k x from 1 is doubled where it has fallen to 1/2, so that x(1) = 2 exp(-k).
TEST(HostParametersOnRanks, ALargeTpetraModelIsDifferentiatedAcrossAnEvent) {
  const auto map = Teuchos::rcp(new LSCM::Map(400, 0, world()));
  const auto ones = Teuchos::rcp(new LSCM::Vector(map));
  ones->putScalar(1);
  double k = 0;
  LSCM::NonlinearDae dae;
  dae.f = [&k](double, const auto& x, const auto& dx, auto& f) { f.update(1, dx, k, x, 0); };
  dae.initial = ones;
  dae.parameters = {{"k", 1}};
  dae.setParameters = [&k](auto values) { k = values[0]; };
  LSCM::Problem problem = LSCM::makeProblem(dae, {0, 1});
  problem.addVectorEvent({"half", [](double, const auto& x, const auto&) { return 0.5 - x.meanValue(); },
                          LSCM::Direction::Rising,
                          [](double, const auto&, const auto&, auto& next) { next.putScalar(1); }});
  const LSCM::Solver solver(world());
  const LSCM::Solution solution = solver.solve(problem);
  ASSERT_TRUE(solution.report().shifted);
  const LSCM::Sensitivities forward = solver.sensitivities(solution, {"k"});
  ASSERT_EQ(forward.report.status, Status::Solved) << forward.report;
  EXPECT_NEAR(forward.derivatives[0].vector(1)->meanValue(), -2 * std::exp(-1), 1e-8);
  EXPECT_NEAR(solver.gradient(solution, "x[399]").derivatives.at(0), -2 * std::exp(-1), 1e-8);
}

}  // namespace
