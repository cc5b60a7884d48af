#pragma once

// An application's Thyra model in the implicit form that Tempus and Rythmos use. It knows nothing of LSCM.

#include <Thyra_LinearOpWithSolveFactoryBase.hpp>
#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <functional>
#include <numeric>
#include <vector>

namespace Application {

using Teuchos::RCP;
using Values = std::vector<double>;

/// Equation i of a small system, and the row of alpha df/dx_dot + beta df/dx, which arrives as zeros.
using Equation = std::function<double(int i, double t, const Values& x, const Values& dx, double alpha,
                                      double beta, Values& row)>;

/// The unknowns and the equations are spread evenly over the ranks.
class Evaluator : public Thyra::StateFuncModelEvaluatorBase<double> {
 public:
  using Map = Tpetra::Map<>;
  using Vector = Tpetra::Vector<double>;
  using Matrix = Tpetra::CrsMatrix<double>;
  using Index = Map::global_ordinal_type;
  using Extraction = Thyra::TpetraOperatorVectorExtraction<double, int, Index, Map::node_type>;

  Evaluator(const RCP<const Teuchos::Comm<int>>& comm, const Values& initial, Equation equation,
            RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> solvers = Teuchos::null)
      : map_(Teuchos::rcp(new Map(initial.size(), 0, comm))),
        everywhere_(map_, Teuchos::rcp(new Map(initial.size(), 0, comm, Tpetra::LocallyReplicated))),
        space_(Thyra::createVectorSpace<double>(map_)),
        columns_(initial.size()),
        equation_(std::move(equation)),
        solvers_(std::move(solvers)),
        nominal_(Evaluator::createInArgs()) {
    std::iota(columns_.begin(), columns_.end(), 0);
    const auto x = Teuchos::rcp(new Vector(map_));
    for (const Index i : ownRows()) x->replaceGlobalValue(i, initial[static_cast<std::size_t>(i)]);
    nominal_.set_t(0);
    nominal_.set_x(Thyra::createVector(x, space_));
    nominal_.set_x_dot(Thyra::createVector(Teuchos::rcp(new Vector(map_)), space_));
  }

  RCP<const Thyra::VectorSpaceBase<double>> get_x_space() const override { return space_; }
  RCP<const Thyra::VectorSpaceBase<double>> get_f_space() const override { return space_; }
  InArgs<double> getNominalValues() const override { return nominal_; }
  RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> get_W_factory() const override { return solvers_; }

  RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    const auto w = Teuchos::rcp(new Matrix(map_, columns_.size()));
    for (const Index i : ownRows()) w->insertGlobalValues(i, columns_, Values(columns_.size()));
    w->fillComplete();
    return Thyra::createLinearOp<double, int, Index, Map::node_type>(w, space_, space_);
  }

  InArgs<double> createInArgs() const override {
    InArgsSetup<double> in;
    in.setModelEvalDescription("Application::Evaluator");
    for (const auto argument : {IN_ARG_t, IN_ARG_x, IN_ARG_x_dot, IN_ARG_alpha, IN_ARG_beta})
      in.setSupports(argument);
    return std::move(in);
  }

 protected:
  OutArgs<double> createOutArgsImpl() const override {
    OutArgsSetup<double> out;
    out.setModelEvalDescription("Application::Evaluator");
    out.setSupports(OUT_ARG_f);
    out.setSupports(OUT_ARG_W_op);
    return std::move(out);
  }

  void evalModelImpl(const InArgs<double>& in, const OutArgs<double>& out) const override {
    const Values x = whole(in.get_x());
    const Values dx = whole(in.get_x_dot());
    const RCP<Vector> f = out.get_f().is_null() ? Teuchos::null : Extraction::getTpetraVector(out.get_f());
    const auto w = Teuchos::rcp_dynamic_cast<Matrix>(
        out.get_W_op().is_null() ? Teuchos::null : Extraction::getTpetraOperator(out.get_W_op()));
    if (!w.is_null()) w->resumeFill();
    for (const Index i : ownRows()) {
      Values row(x.size());
      const double value =
          equation_(static_cast<int>(i), in.get_t(), x, dx, in.get_alpha(), in.get_beta(), row);
      if (!f.is_null()) f->replaceGlobalValue(i, value);
      if (!w.is_null()) w->replaceGlobalValues(i, columns_, row);
    }
    if (!w.is_null()) w->fillComplete();
  }

 private:
  std::vector<Index> ownRows() const {
    std::vector<Index> rows;
    std::copy_if(columns_.begin(), columns_.end(), std::back_inserter(rows),
                 [this](Index i) { return map_->isNodeGlobalElement(i); });
    return rows;
  }

  Values whole(const RCP<const Thyra::VectorBase<double>>& vector) const {
    Vector copy(everywhere_.getTargetMap());
    copy.doImport(*Extraction::getConstTpetraVector(vector), everywhere_, Tpetra::INSERT);
    const auto values = copy.getData();
    return {values.begin(), values.end()};
  }

  RCP<const Map> map_;
  Tpetra::Import<> everywhere_;
  RCP<const Thyra::VectorSpaceBase<double>> space_;
  std::vector<Index> columns_;
  Equation equation_;
  RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> solvers_;
  InArgs<double> nominal_;
};

/// The pendulum of index 3, in the unknowns x, y, u, v and the tension.
inline double pendulum(int i, double /*t*/, const Values& x, const Values& dx, double alpha, double beta,
                       Values& row) {
  const auto j = static_cast<std::size_t>(i);
  if (i == 4) {
    row = {2 * beta * x[0], 2 * beta * x[1], 0, 0, 0};
    return x[0] * x[0] + x[1] * x[1] - 1;
  }
  row[j] = alpha;
  if (i < 2) {
    row[j + 2] = -beta;
    return dx[j] - x[j + 2];
  }
  row[j - 2] = beta * x[4];
  row[4] = beta * x[j - 2];
  return dx[j] + x[4] * x[j - 2] + (i == 3 ? 9.81 : 0);
}

}  // namespace Application
