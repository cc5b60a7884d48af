#include <LSCM_Spqr.hpp>
#include <MatrixMarket_Tpetra.hpp>
#include <Trilinos_Details_LinearSolver.hpp>
#include <Trilinos_Details_LinearSolverFactory.hpp>

#include "base/Tpetra.hpp"
#include "paper/Problems.hpp"
#include "support/Support.hpp"

using namespace Support;
using namespace LSCM::Details;
using LSCM::CrsMatrix;
using LSCM::MultiVector;
using Rows = std::vector<std::vector<double>>;
using testing::DoubleNear;
using testing::Pointwise;

namespace {

/// Entry i has the global index 10 i + 3, and the ranks take turns.
RCP<const LSCM::Map> scattered(int count) {
  std::vector<GlobalIndex> indices;
  for (int i = world()->getRank(); i < count; i += world()->getSize()) indices.push_back(10 * i + 3);
  return listedMap(indices, world());
}

RCP<const CrsMatrix> matrixOf(const Rows& rows) {
  HostRows own;
  for (int i = world()->getRank(); i < length(rows); i += world()->getSize(), own.endRow())
    for (int j = 0; j < length(rows[i]); ++j)
      if (rows[i][j] != 0) own.add(10 * j + 3, rows[i][j]);
  return makeMatrix(own, scattered(length(rows[0])), scattered(length(rows)));
}

RCP<MultiVector> vectorsOf(const Rows& columns) {
  RCP<MultiVector> vectors = Teuchos::rcp(new MultiVector(scattered(length(columns[0])), columns.size()));
  for (int j = 0; j < length(columns); ++j)
    for (int i = world()->getRank(); i < length(columns[j]); i += world()->getSize())
      vectors->replaceGlobalValue(10 * i + 3, j, columns[j][i]);
  return vectors;
}

void expectNear(const MultiVector& vectors, const Rows& columns) {
  const RCP<MultiVector> expected = vectorsOf(columns);
  for (int j = 0; j < length(columns); ++j)
    EXPECT_THAT(dense(vectors, j), Pointwise(DoubleNear(1e-12), dense(*expected, j)));
}

const Rows line{{1, 0}, {1, 1}, {1, 2}};

TEST(SpqrOnRanks, GoesThroughTheAmesosPhases) {
  const RCP<MultiVector> x = vectorsOf({{0, 0}, {0, 0}});
  const auto solver = LSCM::createSpqr(matrixOf(line), x, vectorsOf({{6, 0, 0}, {1, 2, 3}}));
  EXPECT_TRUE(solver->matrixShapeOK());
  solver->symbolicFactorization().numericFactorization().solve();
  expectNear(*x, {{5, -3}, {1, 1}});
  solver->setA(matrixOf({{2, 0}, {2, 2}, {2, 4}}), Amesos2::SYMBFACT);
  solver->solve();
  expectNear(*x, {{2.5, -1.5}, {0.5, 0.5}});
  EXPECT_EQ(solver->getStatus().getNumSymbolicFact(), 1);
}

TEST(SpqrOnRanks, GivesTheShortestSolutionOfAWideSystem) {
  const RCP<MultiVector> b = vectorsOf({{3, 5}});
  const RCP<MultiVector> x = vectorsOf({{9, 9, 9}});
  LSCM::createSpqr(matrixOf({{1, 1, 1}, {0, 1, 2}}), x, b)->solve();
  expectNear(*x, {{0, 1, 2}});
  x->putScalar(9);
  LSCM::createSpqr(matrixOf(line), x, b)
      ->setParameters(Teuchos::parameterList(ParameterList().set("Transpose", true)))
      .solve();
  expectNear(*x, {{0, 1, 2}});
}

TEST(SpqrOnRanks, RefusesRankLossWrongShapesAndUnknownParameters) {
  EXPECT_THAT(
      [] {
        LSCM::createSpqr(matrixOf({{1, 0.1}, {3, 0.3}, {7, 0.7}}))->numericFactorization();
      },
      Refuses<std::runtime_error>("rank 1"));
  EXPECT_THAT(
      [] {
        LSCM::createSpqr(matrixOf(line), vectorsOf({{0, 0}}), vectorsOf({{0, 0}}))->solve();
      },
      Refuses<std::invalid_argument>("3 x 2", "B is 2 x 1"));
  EXPECT_ANY_THROW(LSCM::createSpqr(matrixOf(line))
                       ->setParameters(Teuchos::parameterList(ParameterList().set("Tol", 1.0))));
}

TEST(SpqrOnRanks, ComesFromTheTrilinosFactory) {
  LSCM::registerLinearSolverFactory();
  const auto solver =
      Trilinos::Details::getLinearSolver<MultiVector, Tpetra::Operator<double>, double>("LSCM", "SPQR");
  solver->setMatrix(matrixOf(line));
  solver->symbolic();
  solver->numeric();
  const RCP<MultiVector> x = vectorsOf({{0, 0}});
  solver->solve(*x, *vectorsOf({{6, 0, 0}}));
  expectNear(*x, {{5, -3}});
}

LSCM::Report solveOwn(const Rows& a, const Rows& c, const std::vector<double>& r, const char* solver,
                      MultiVector& x) {
  const LSCM::System system(matrixOf(a), c.empty() ? Teuchos::null : matrixOf(c),
                            vectorsOf({r})->getVector(0));
  return LSCM::LinearSolver(system, ParameterList().set("Linear Solver", solver))
      .solve(*system.rightHandSide(), x);
}

TEST(OwnMatricesOnRanks, AreSolvedByEverySparseMethod) {
  const Rows identity{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const RCP<MultiVector> x = vectorsOf({{0, 0, 0}});
  for (const char* solver : {"Automatic", "Elimination", "Deferred Correction"}) {
    // The projection onto the plane of zero sum; and one where the first column would be a tiny pivot.
    EXPECT_EQ(solveOwn(identity, {{1, 1, 1}}, {1, 2, 6}, solver, *x).status, LSCM::Status::Solved);
    expectNear(*x, {{-2, -1, 3}});
    solveOwn(identity, {{1e-13, 1, 1}}, {1, 2, 6}, solver, *x);
    expectNear(*x, {{1, -2, 2}});
  }
  for (const char* solver : {"Weighting", "LSQR"}) {
    // (I + 1 1^T) c = r
    solveOwn(identity, {{1, 1, 1}}, {1, 2, 5}, solver, *x);
    expectNear(*x, {{-1, 0, 3}});
    solveOwn(identity, {}, {1, 2, 5}, solver, *x);
    expectNear(*x, {{1, 2, 5}});
  }
  EXPECT_THAT(
      [&] {
        solveOwn(identity, {}, {1, 2, 5}, "Block QR", *x);
      },
      Refuses<std::invalid_argument>("Solver::assemble"));
}

TEST(OwnMatricesOnRanks, NeverCallARankLossSolved) {
  const RCP<MultiVector> x = vectorsOf({{0, 0, 0}});
  for (const char* solver : {"Elimination", "Deferred Correction", "Weighting", "LSQR"}) {
    const Rows a{{1, 1, 0}, {2, 2, 1}, {0, 0, 1}, {3, 3, 0}};
    EXPECT_EQ(solveOwn(a, {{1, 1, 1}}, {1, 2, 3, 4}, solver, *x).status, LSCM::Status::Singular) << solver;
  }
}

TEST(SystemOnRanks, IsWrittenAsMatrixMarketFiles) {
  const LSCM::System system = LSCM::Solver(world(), fixed(3, 6)).assemble(Paper::indexFour().problem);
  const std::string prefix = "system-on-" + std::to_string(world()->getSize()) + "-";
  system.write(prefix);
  using Reader = Tpetra::MatrixMarket::Reader<CrsMatrix>;
  for (const auto& [name, matrix] :
       {std::pair("A.mtx", system.matrix()), std::pair("C.mtx", system.constraints())}) {
    const Matrix written = dense(*Reader::readSparseFile(prefix + name, world()));
    const Matrix held = dense(*matrix);
    ASSERT_EQ(written.rows(), held.rows());
    ASSERT_EQ(written.columns(), held.columns());
    EXPECT_TRUE(std::equal(held.data(), held.data() + held.rows() * held.columns(), written.data()));
  }
  RCP<const LSCM::Map> map;
  EXPECT_EQ(dense(*Reader::readDenseFile(prefix + "r.mtx", world(), map)), dense(*system.rightHandSide()));
  EXPECT_THAT([&] { system.write("no/such/folder/"); }, Refuses<std::runtime_error>("no/such/folder/A.mtx"));
}

}  // namespace
