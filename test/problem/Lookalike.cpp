#include "Lookalike.hpp"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>

#include <Teuchos_DefaultComm.hpp>
#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_DefaultProductVectorSpace.hpp>
#include <Thyra_DefaultSerialDenseLinearOpWithSolve.hpp>
#include <Thyra_DefaultSpmdVectorSpace.hpp>
#include <Thyra_EpetraLinearOp.hpp>
#include <Thyra_EpetraThyraWrappers.hpp>
#include <Thyra_ProductVectorBase.hpp>
#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Thyra_get_Epetra_Operator.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

namespace Lookalike {
namespace {

using Teuchos::rcp;
using Member = Thyra::VectorBase<double>;
using Operator = Thyra::LinearOpBase<double>;
using Entries = decltype(Call::w);
using Map = Tpetra::Map<>;
using Index = Map::global_ordinal_type;
using Extraction = Thyra::TpetraOperatorVectorExtraction<double, int, Index, Map::node_type>;
using TpetraOperator = Thyra::TpetraLinearOp<double, int, Index, Map::node_type>;

long long productCount = 0;

void assign(Member& vector, const double* values) {
  if (auto* const blocks = dynamic_cast<Thyra::ProductVectorBase<double>*>(&vector)) {
    for (int b = 0; b < blocks->productSpace()->numBlocks(); ++b) {
      assign(*blocks->getNonconstVectorBlock(b), values);
      values += blocks->productSpace()->getBlock(b)->dim();
    }
    return;
  }
  const auto local = dynamic_cast<Thyra::SpmdVectorBase<double>&>(vector).getNonconstLocalSubVector();
  for (Thyra::Ordinal i = 0; i < local.subDim(); ++i) local[i] = values[local.globalOffset() + i];
}

RCP<Member> memberOf(const Space& space, const Values& values) {
  RCP<Member> member = Thyra::createMember(space);
  assign(*member, values.data());
  return member;
}

RCP<const Map> mapOf(const Space& space) {
  return Extraction::getTpetraVector(Thyra::createMember(space))->getMap();
}

/// The block of W that starts at a row and a column, or null if it has no entries.
RCP<Tpetra::CrsMatrix<double>> tpetraMatrix(const Entries& w, const Space& range, const Space& domain,
                                            Index firstRow, Index firstColumn) {
  const RCP<const Map> rows = mapOf(range);
  auto matrix = rcp(new Tpetra::CrsMatrix<double>(rows, static_cast<std::size_t>(domain->dim())));
  bool empty = true;
  for (const auto& [place, value] : w) {
    const Index row = static_cast<Index>(place.first) - firstRow;
    const Index column = static_cast<Index>(place.second) - firstColumn;
    if (row < 0 || row >= range->dim() || column < 0 || column >= domain->dim()) continue;
    empty = false;
    if (rows->isNodeGlobalElement(row)) matrix->insertGlobalValues(row, 1, &value, &column);
  }
  matrix->fillComplete(mapOf(domain), rows);
  return empty ? Teuchos::null : matrix;
}

class AppliedOperator : public Operator {
 public:
  explicit AppliedOperator(Space space) : space_(std::move(space)) {}
  Space range() const override { return space_; }
  Space domain() const override { return space_; }

  Entries entries;

 private:
  bool opSupportedImpl(Thyra::EOpTransp mode) const override { return mode == Thyra::NOTRANS; }
  void applyImpl(Thyra::EOpTransp /*mode*/, const Thyra::MultiVectorBase<double>& x,
                 const Teuchos::Ptr<Thyra::MultiVectorBase<double>>& y, double alpha,
                 double beta) const override {
    ++productCount;
    const Values v = whole(*x.col(0));
    Values result = whole(*y->col(0));
    for (double& value : result) value *= beta;
    for (const auto& [place, value] : entries) result[place.first] += alpha * value * v[place.second];
    assign(*y->col(0), result.data());
  }

  Space space_;
};

class Model : public Thyra::StateFuncModelEvaluatorBase<double> {
 public:
  explicit Model(Habits habits) : habits_(std::move(habits)), nominal_(Model::createInArgs()) {
    nominal_.set_x(memberOf(habits_.space, habits_.x));
    if (!habits_.dx.empty()) nominal_.set_x_dot(memberOf(habits_.space, habits_.dx));
    if (!habits_.ddx.empty()) nominal_.set_x_dot_dot(memberOf(habits_.space, habits_.ddx));
    if (!habits_.p.empty())
      nominal_.set_p(0, memberOf(serial(static_cast<int>(habits_.p.size())), habits_.p));
  }

  Space get_x_space() const override { return habits_.space; }
  Space get_f_space() const override { return habits_.space; }
  InArgs<double> getNominalValues() const override { return nominal_; }

  InArgs<double> createInArgs() const override {
    InArgsSetup<double> in;
    in.setModelEvalDescription("Lookalike");
    in.set_Np(habits_.p.empty() ? 0 : 1);
    in.setSupports(IN_ARG_x);
    for (const auto input : habits_.inputs) in.setSupports(input);
    return std::move(in);
  }

  RCP<Thyra::LinearOpWithSolveBase<double>> create_W() const override {
    return rcp(new Thyra::DefaultSerialDenseLinearOpWithSolve<double>());
  }

  RCP<Operator> create_W_op() const override {
    const Space& space = habits_.space;
    switch (habits_.matrix) {
      case Storage::Tpetra:
        return Thyra::tpetraLinearOp<double, int, Index, Map::node_type>(
            space, space, rcp(new Tpetra::CrsMatrix<double>(mapOf(space), 0)));
      case Storage::Epetra:
        return Thyra::nonconstEpetraLinearOp();
      case Storage::Blocked:
        return Thyra::defaultBlockedLinearOp<double>();
      case Storage::Applied:
        return rcp(new AppliedOperator(space));
      default:
        return Thyra::createMembers(space, static_cast<int>(space->dim()));
    }
  }

 private:
  OutArgs<double> createOutArgsImpl() const override {
    OutArgsSetup<double> out;
    out.setModelEvalDescription("Lookalike");
    out.set_Np_Ng(habits_.p.empty() ? 0 : 1, 0);
    out.setSupports(OUT_ARG_f);
    if (habits_.matrix != Storage::None)
      out.setSupports(habits_.matrix == Storage::WithSolver ? OUT_ARG_W : OUT_ARG_W_op);
    return std::move(out);
  }

  void evalModelImpl(const InArgs<double>& in, const OutArgs<double>& out) const override {
    const RCP<Operator> w = out.supports(OUT_ARG_W_op) ? out.get_W_op()
                            : out.supports(OUT_ARG_W)  ? RCP<Operator>(out.get_W())
                                                       : Teuchos::null;
    Call call;
    const Values given = call.x = whole(*in.get_x());
    if (in.supports(IN_ARG_x_dot) && !in.get_x_dot().is_null()) call.dx = whole(*in.get_x_dot());
    if (in.supports(IN_ARG_x_dot_dot) && !in.get_x_dot_dot().is_null()) call.ddx = whole(*in.get_x_dot_dot());
    if (in.Np() > 0) call.p = whole(*in.get_p(0).assert_not_null());
    if (in.supports(IN_ARG_t)) call.t = in.get_t();
    if (in.supports(IN_ARG_alpha)) call.alpha = in.get_alpha();
    if (in.supports(IN_ARG_beta)) call.beta = in.get_beta();
    if (in.supports(IN_ARG_W_x_dot_dot_coeff)) call.omega = in.get_W_x_dot_dot_coeff();
    call.wantsW = !w.is_null();
    call.f.resize(given.size());
    habits_.body(call);
    if (call.x != given) assign(const_cast<Member&>(*in.get_x()), call.x.data());
    if (!out.get_f().is_null()) assign(*out.get_f(), call.f.data());
    if (call.wantsW) fill(*w, call.w);
  }

  void fill(Operator& w, const Entries& entries) const {
    const Space& space = habits_.space;
    switch (habits_.matrix) {
      case Storage::Tpetra:
        return dynamic_cast<TpetraOperator&>(w).initialize(space, space,
                                                           tpetraMatrix(entries, space, space, 0, 0));
      case Storage::Epetra:
        return fillEpetra(dynamic_cast<Thyra::EpetraLinearOp&>(w), entries);
      case Storage::Blocked:
        return fillBlocks(dynamic_cast<Thyra::DefaultBlockedLinearOp<double>&>(w), entries);
      case Storage::Applied:
        dynamic_cast<AppliedOperator&>(w).entries = entries;
        return;
      case Storage::WithSolver: {
        const auto dense = Thyra::createMembers(space, static_cast<int>(space->dim()));
        fillDense(*dense, entries);
        return dynamic_cast<Thyra::DefaultSerialDenseLinearOpWithSolve<double>&>(w).initialize(dense);
      }
      default:
        return fillDense(dynamic_cast<Thyra::MultiVectorBase<double>&>(w), entries);
    }
  }

  void fillDense(Thyra::MultiVectorBase<double>& w, const Entries& entries) const {
    std::vector<Values> columns(habits_.x.size(), Values(habits_.x.size()));
    for (const auto& [place, value] : entries) columns[place.second][place.first] = value;
    for (std::size_t j = 0; j < columns.size(); ++j)
      Lookalike::assign(*w.col(static_cast<int>(j)), columns[j].data());
  }

  void fillEpetra(Thyra::EpetraLinearOp& w, const Entries& entries) const {
    const Epetra_Map map(static_cast<int>(habits_.x.size()), 0, Epetra_MpiComm(MPI_COMM_WORLD));
    const auto matrix = rcp(new Epetra_CrsMatrix(Copy, map, 0));
    for (const auto& [place, value] : entries) {
      const auto row = static_cast<int>(place.first);
      const auto column = static_cast<int>(place.second);
      if (map.MyGID(row)) matrix->InsertGlobalValues(row, 1, &value, &column);
    }
    matrix->FillComplete();
    w.initialize(matrix, Thyra::NOTRANS, Thyra::EPETRA_OP_APPLY_APPLY, Thyra::EPETRA_OP_ADJOINT_SUPPORTED,
                 habits_.space, habits_.space);
  }

  void fillBlocks(Thyra::DefaultBlockedLinearOp<double>& w, const Entries& entries) const {
    const auto blocks =
        Teuchos::rcp_dynamic_cast<const Thyra::ProductVectorSpaceBase<double>>(habits_.space, true);
    const Index split = blocks->getBlock(0)->dim();
    w.beginBlockFill(blocks, blocks);
    for (const int i : {0, 1}) {
      for (const int j : {0, 1}) {
        const auto matrix =
            tpetraMatrix(entries, blocks->getBlock(i), blocks->getBlock(j), i * split, j * split);
        if (matrix.is_null()) continue;
        w.setBlock(i, j,
                   Thyra::tpetraLinearOp<double, int, Index, Map::node_type>(blocks->getBlock(i),
                                                                             blocks->getBlock(j), matrix));
      }
    }
    w.endBlockFill();
  }

  Habits habits_;
  InArgs<double> nominal_;
};

RCP<const Teuchos::Comm<Thyra::Ordinal>> thyraWorld() {
  return Teuchos::DefaultComm<Thyra::Ordinal>::getComm();
}

}  // namespace

RCP<const Thyra::ModelEvaluator<double>> model(const Habits& habits) { return rcp(new Model(habits)); }

Space serial(int size) { return Thyra::defaultSpmdVectorSpace<double>(size); }

Space replicated(int size) {
  return Thyra::locallyReplicatedDefaultSpmdVectorSpace<double>(thyraWorld(), size);
}

Space spmd(int size) {
  const int ranks = thyraWorld()->getSize();
  return Thyra::defaultSpmdVectorSpace<double>(thyraWorld(), (size + thyraWorld()->getRank()) / ranks, size);
}

Space tpetra(int size) {
  return Thyra::createVectorSpace<double>(
      RCP<const Map>(new Map(static_cast<std::size_t>(size), 0, Tpetra::getDefaultComm())));
}

Space replicatedTpetra(int size) {
  return Thyra::createVectorSpace<double>(RCP<const Map>(
      new Map(static_cast<std::size_t>(size), 0, Tpetra::getDefaultComm(), Tpetra::LocallyReplicated)));
}

Space reversedTpetra(int size) {
  const Map rising(static_cast<std::size_t>(size), 0, Tpetra::getDefaultComm());
  Teuchos::Array<Index> indices;
  for (Index i = rising.getMinGlobalIndex(); i <= rising.getMaxGlobalIndex(); ++i)
    indices.push_back(size - 1 - i);
  return Thyra::createVectorSpace<double>(
      RCP<const Map>(new Map(rising.getGlobalNumElements(), indices(), 0, rising.getComm())));
}

Space epetra(int size) {
  return Thyra::create_VectorSpace(rcp(new Epetra_Map(size, 0, Epetra_MpiComm(MPI_COMM_WORLD))));
}

Space product(const std::vector<Space>& blocks) {
  return rcp(new Thyra::DefaultProductVectorSpace<double>(blocks));
}

Values whole(const Member& vector) {
  Values values;
  if (const auto* const blocks = dynamic_cast<const Thyra::ProductVectorBase<double>*>(&vector)) {
    for (int b = 0; b < blocks->productSpace()->numBlocks(); ++b) {
      const Values block = whole(*blocks->getVectorBlock(b));
      values.insert(values.end(), block.begin(), block.end());
    }
    return values;
  }
  const auto& distributed = dynamic_cast<const Thyra::SpmdVectorBase<double>&>(vector);
  const auto local = distributed.getLocalSubVector();
  values.resize(static_cast<std::size_t>(vector.space()->dim()));
  for (Thyra::Ordinal i = 0; i < local.subDim(); ++i)
    values[static_cast<std::size_t>(local.globalOffset() + i)] = local[i];
  if (!distributed.spmdSpace()->isLocallyReplicated())
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                  MPI_COMM_WORLD);
  return values;
}

long long products() { return productCount; }

}  // namespace Lookalike
