#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "base/Noise.hpp"
#include "base/Numbers.hpp"
#include "base/Tpetra.hpp"
#include "linear/shifted/ShiftedSolver.hpp"
#include "linear/shifted/SymmetricOrdering.hpp"
#include "support/Support.hpp"

namespace {

using namespace LSCM;
using namespace LSCM::Details;
using Support::Refuses;
using Support::world;
using Teuchos::ParameterList;
using Rows = std::vector<std::map<int, double>>;

/// Row i has the index 3 i + 7. The rows are dealt out in turn, from the last, and rank 0 gets none unless
/// there are at most two ranks.
RCP<CrsMatrix> distribute(const Rows& rows) {
  const int idle = world()->getSize() > 2 ? 1 : 0;
  const auto indexOf = [](int i) { return 3 * GlobalIndex{i} + 7; };
  std::vector<GlobalIndex> own;
  HostRows host;
  for (int i = length(rows) - 1; i >= 0; --i) {
    if (idle + i % (world()->getSize() - idle) != world()->getRank()) continue;
    own.push_back(indexOf(i));
    for (const auto& [j, value] : rows[i]) host.add(indexOf(j), value);
    host.endRow();
  }
  const RCP<const Map> map = listedMap(own, world());
  return makeMatrix(host, map, map);
}

/// The diagonals -1, 5 and -4. Its determinant follows d_n = 5 d_(n-1) - 4 d_(n-2), so it is (4^(n+1) - 1)
/// / 3.
Rows tridiagonal(int n, double shift = 0) {
  Rows rows(n);
  for (int i = 0; i < n; ++i) {
    rows[i][i] = 5 + shift;
    if (i > 0) rows[i][i - 1] = -1;
    if (i + 1 < n) rows[i][i + 1] = -4;
  }
  return rows;
}

/// The shifted Laplacian on m^dimensions points, with some convection.
Rows grid(int m, int dimensions, double shift) {
  Rows rows(static_cast<std::size_t>(std::lround(std::pow(m, dimensions))));
  for (int i = 0; i < length(rows); ++i) {
    rows[i][i] = shift + 2 * dimensions;
    for (int stride = 1; stride < length(rows); stride *= m) {
      if (i / stride % m > 0) rows[i][i - stride] = -1.1;
      if (i / stride % m < m - 1) rows[i][i + stride] = -0.9;
    }
  }
  return rows;
}

/// Stokes flow on m x m staggered cells, without the last pressure.
Rows stokes(int m) {
  const int faces = m * (m - 1);
  Rows rows(2 * faces + m * m - 1);
  for (int r = 0; r < 2 * faces; ++r) {
    const int i = r % faces / m;
    const int j = r % m;
    rows[r][r] = 5;
    if (i > 0) rows[r][r - m] = rows[r - m][r] = -1;
    if (j > 0) rows[r][r - 1] = rows[r - 1][r] = -1;
    for (const int side : {0, 1}) {
      const int p = 2 * faces + (r < faces ? (i + side) * m + j : j * m + i + side);
      if (p < length(rows)) rows[r][p] = rows[p][r] = 2 * side - 1;
    }
  }
  return rows;
}

std::vector<std::string> served(std::vector<std::string> names) {
  names.erase(std::remove_if(names.begin(), names.end(), std::not_fn(isServed)), names.end());
  return names;
}

std::vector<std::string> withDeterminant() { return served({"Automatic", "KLU", "UMFPACK", "MUMPS"}); }
std::vector<std::string> direct() { return served({"Automatic", "KLU", "UMFPACK", "MUMPS", "Amesos2 KLU2"}); }
std::vector<std::string> iterative() { return served({"Ifpack2", "MueLu"}); }

std::unique_ptr<ShiftedSolver> make(const std::string& name, const ParameterList& parameters = {},
                                    std::optional<double> memory = {}) {
  const Team team(world());
  return makeShiftedSolver(name, &parameters, team, MemoryBudget(team, memory));
}

/// The largest relative error over columns with known solutions.
double errorOf(ShiftedSolver& solver, const CrsMatrix& w, int columns, bool transposed,
               double accuracy = 1e-8) {
  const RCP<const Map> map = w.getRowMap();
  MultiVector known(map, columns);
  for (int j = 0; j < columns; ++j)
    for (int i = 0; i < localSize(*map); ++i)
      known.replaceLocalValue(i, j, noise(100 * map->getGlobalElement(i) + j));
  MultiVector x(map, columns);
  w.apply(known, x, transposed ? Teuchos::TRANS : Teuchos::NO_TRANS);
  if (!solver.solve(x, transposed, accuracy)) return infinity;
  x.update(-1, known, 1);
  double error = 0;
  for (int j = 0; j < columns; ++j)
    error = worst(error, x.getVector(j)->norm2() / known.getVector(j)->norm2());
  return error;
}

/// An operator without entries or a transpose.
class Action final : public Operator {
 public:
  using Function = std::function<void(const MultiVector&, MultiVector&)>;
  Action(const CrsMatrix& like, Function function) : map_(like.getRowMap()), function_(std::move(function)) {}

  RCP<const Map> getDomainMap() const override { return map_; }
  RCP<const Map> getRangeMap() const override { return map_; }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp, double, double) const override {
    function_(x, y);
  }

 private:
  RCP<const Map> map_;
  Function function_;
};

RCP<const Operator> inverseOf(const RCP<const CrsMatrix>& w) {
  const std::shared_ptr<ShiftedSolver> solver = make("KLU");
  solver->factor({w, {}});
  return Teuchos::rcp(new Action(*w, [solver](const MultiVector& x, MultiVector& y) {
    y.assign(x);
    solver->solve(y, false, 0);
  }));
}

TEST(ShiftedSolversOnRanks, DirectOnesSolveAnyNumberOfColumnsBothWays) {
  // The third has two blocks on its diagonal, and the last has no entry there.
  Rows reducible = tridiagonal(20);
  reducible[10].erase(9);
  Rows rotated = grid(6, 2, 1);
  std::rotate(rotated.begin(), rotated.begin() + 15, rotated.end());
  for (const Rows& rows : {grid(12, 2, 1), stokes(7), reducible, tridiagonal(1), rotated}) {
    const RCP<CrsMatrix> w = distribute(rows);
    for (const std::string& name : direct()) {
      const auto solver = make(name);
      ASSERT_TRUE(solver->factor({w, {}})) << name << " of size " << rows.size();
      EXPECT_TRUE(solver->isDirect());
      for (const int columns : {1, 3, 6, 12, 14}) {
        for (const bool transposed : {false, true})
          EXPECT_LT(errorOf(*solver, *w, columns, transposed), 1e-11) << name << " of size " << rows.size();
      }
    }
  }
}

TEST(ShiftedSolversOnRanks, DeterminantCountsScalesAndExchanges) {
  constexpr int n = 600;
  Rows rows = tridiagonal(n);
  // Rows in units from 1e-20 to 1e20, which cancel in the determinant, and one column in its own.
  for (int i = 0; i < n; ++i) {
    for (auto& [j, value] : rows[i]) value *= std::pow(10.0, 10 * (i % 5 - 2)) * (j == 17 ? 1e-25 : 1);
  }
  const double logarithm = (n + 1) * std::log(4.0) - std::log(3.0) + std::log(1e-25);
  for (const int sign : {1, -1}) {
    if (sign < 0) std::swap(rows[3], rows[400]);
    for (const std::string& name : withDeterminant()) {
      const auto solver = make(name);
      ASSERT_TRUE(solver->factor({distribute(rows), {}})) << name;
      const Determinant determinant = solver->determinant().value_or(Determinant{});
      EXPECT_NEAR(determinant.logarithm, logarithm, 1e-6) << name;
      EXPECT_EQ(determinant.sign, sign) << name;
    }
  }
}

TEST(ShiftedSolversOnRanks, RefuseSingularAndInfiniteMatricesAndRecover) {
  constexpr int n = 30;
  Rows singular = tridiagonal(n);
  singular[0] = {{0, 1}, {1, 1}};
  singular[1] = {{0, 1}, {1, 1}, {2, 0}};
  Rows zeroRow = tridiagonal(n);
  for (auto& entry : zeroRow[5]) entry.second = 0;
  Rows infinite = tridiagonal(n);
  infinite[7][8] = std::nan("");
  const RCP<CrsMatrix> regular = distribute(tridiagonal(n, 1));
  for (const std::string& name :
       served({"Automatic", "KLU", "UMFPACK", "MUMPS", "Amesos2 KLU2", "Ifpack2", "MueLu"})) {
    const auto solver = make(name);
    for (const Rows& rows : {infinite, singular, zeroRow}) {
      EXPECT_FALSE(solver->factor({distribute(rows), {}})) << name;
      EXPECT_FALSE(solver->determinant()) << name;
      ASSERT_TRUE(solver->factor({regular, {}})) << name;
      EXPECT_LT(errorOf(*solver, *regular, 2, false), 1e-7) << name;
    }
  }
}

TEST(ShiftedSolversOnRanks, APivotOfRoundingErrorsIsSingularButASmallOneIsNot) {
  // The determinant is zero but for the rounding of the entries.
  const Rows rounded{{{0, 0.1}, {1, 0.3}}, {{0, 0.7}, {1, 2.1}}};
  // x' = v, v' = -lambda, 0 = x has index 3, and the determinant -1 for every shift.
  constexpr double shift = 1e13;
  const Rows index3{{{0, shift}, {1, -1}}, {{1, shift}, {2, 1}}, {{0, 1}}};
  for (const char* name : {"KLU", "UMFPACK"})
    EXPECT_FALSE(make(name)->factor({distribute(rounded), {}})) << name;
  for (const std::string& name : withDeterminant()) {
    const auto solver = make(name);
    ASSERT_TRUE(solver->factor({distribute(index3), {}})) << name;
    const Determinant determinant = solver->determinant().value_or(Determinant{});
    EXPECT_NEAR(determinant.logarithm, 0, 1e-9) << name;
    EXPECT_EQ(determinant.sign, -1) << name;
  }
}

TEST(ShiftedSolversOnRanks, IterativeOnesReachTheAccuracyInTheError) {
  const RCP<CrsMatrix> w = distribute(grid(30, 2, 0.01));
  for (const std::string& name : iterative()) {
    const auto solver = make(name);
    ASSERT_TRUE(solver->factor({w, {}})) << name;
    EXPECT_FALSE(solver->isDirect());
    for (const double accuracy : {1e-2, 1e-8}) {
      for (const bool transposed : {false, true})
        EXPECT_LT(errorOf(*solver, *w, 2, transposed, accuracy), 5 * accuracy) << name;
    }
    EXPECT_GT(solver->iterations(), 0);
  }
}

TEST(ShiftedSolversOnRanks, AnExactInverseOfTheHostIsAppliedAlone) {
  const RCP<CrsMatrix> w = distribute(stokes(5));
  const auto solver = make("Automatic");
  ASSERT_TRUE(solver->factor({w, inverseOf(w)}));
  EXPECT_TRUE(solver->isDirect());
  EXPECT_LT(errorOf(*solver, *w, 3, false, 0.1), 1e-12);
  EXPECT_EQ(solver->iterations(), 0);
  EXPECT_THAT([&] { errorOf(*solver, *w, 1, true); }, Refuses<std::invalid_argument>("transposed"));
}

TEST(ShiftedSolversOnRanks, TheHostPreconditionsAnOperatorFromDifferences) {
  const RCP<CrsMatrix> w = distribute(grid(10, 2, 1));
  // (W (u + h x) - W u) / h, with u = 1 and a step that leaves seven digits.
  const RCP<const Operator> differences =
      Teuchos::rcp(new Action(*w, [w](const MultiVector& x, MultiVector& y) {
        const double h = 1e-8 / x.getVector(0)->normInf();
        MultiVector u(x.getMap(), 1);
        u.putScalar(1);
        w->apply(u, y);
        u.update(h, x, 1);
        w->apply(u, y, Teuchos::NO_TRANS, 1 / h, -1 / h);
      }));
  const auto solver = make("Host");
  ASSERT_TRUE(solver->factor({differences, inverseOf(distribute(grid(10, 2, 3)))}));
  EXPECT_FALSE(solver->isDirect());
  EXPECT_LT(errorOf(*solver, *w, 2, false, 1e-2), 5e-2);
  EXPECT_LT(errorOf(*solver, *w, 2, false, 1e-10), 1e-5);
  EXPECT_THAT([&] { make("KLU")->factor({differences, {}}); }, Refuses<std::invalid_argument>("Host"));
}

TEST(ShiftedSolversOnRanks, GmresEndsWhenItsSpaceIsInvariant) {
  Rows diagonal(8);
  for (int i = 0; i < 8; ++i) diagonal[i][i] = 1 << i;
  const RCP<CrsMatrix> w = distribute(diagonal);
  const auto solver = make("Host");
  ASSERT_TRUE(solver->factor({w, Teuchos::rcp(new Action(*w, [](const auto& x, auto& y) { y.assign(x); }))}));
  // The second unit vector, and zero.
  MultiVector x(w->getRowMap(), 2);
  if (x.getMap()->isNodeGlobalElement(10)) x.replaceGlobalValue(10, 0, 1);
  ASSERT_TRUE(solver->solve(x, false, 1e-8));
  EXPECT_NEAR(x.getVector(0)->norm1(), 0.5, 1e-12);
  EXPECT_EQ(x.getVector(1)->norm1(), 0);
}

TEST(ShiftedSolversOnRanks, StopOnEveryRankBeforeTheMemoryRunsOut) {
  // A cut through the cube has 900 points, and their dense block alone takes 6 MiB.
  const RCP<CrsMatrix> w = distribute(grid(30, 3, 1));
  for (const std::string& name :
       served({"Automatic", "KLU", "UMFPACK", "MUMPS", "Amesos2 KLU2", "Ifpack2", "MueLu"})) {
    EXPECT_THAT(
        [&] {
          make(name, {}, 1 << 20)->factor({w, {}});
        },
        Refuses<std::length_error>("Maximum Memory"))
        << name;
  }
  for (const std::string& name : served({"KLU", "UMFPACK", "MUMPS"})) {
    EXPECT_THAT(
        [&] {
          make(name, {}, 25 << 20)->factor({w, {}});
        },
        Refuses<std::length_error>("The factors"))
        << name;
  }
}

TEST(ShiftedSolversOnRanks, ParametersReachThePackageOrAreRefused) {
  const RCP<CrsMatrix> w = distribute(grid(8, 2, 1));
  const ParameterList unknown = ParameterList().set("Colour", 1);
  for (const std::string& name : served({"Automatic", "KLU", "MUMPS", "Host"}))
    EXPECT_THAT([&] { make(name, unknown); }, Refuses<std::invalid_argument>("Colour"));
  for (const auto& [name, list] :
       {std::pair("MUMPS", ParameterList().set("ICNTL(14)", 0).set("CNTL(1)", 0.1)),
        std::pair("Ifpack2", ParameterList().set("Type", "RELAXATION")),
        std::pair("MueLu", ParameterList().set("coarse: max size", 10))}) {
    if (!isServed(name)) continue;
    const auto solver = make(name, list);
    ASSERT_TRUE(solver->factor({w, {}})) << name;
    EXPECT_LT(errorOf(*solver, *w, 1, false), 1e-7) << name;
  }
  EXPECT_THAT([] { make("Gauss"); }, Refuses<std::invalid_argument>("Gauss", "UMFPACK"));
  EXPECT_THAT([&] { make("Host")->factor({w, {}}); }, Refuses<std::invalid_argument>("Automatic"));
}

TEST(ShiftedSolvers, AutomaticFollowsTheFill) {
  const auto choice = [](const Rows& rows, std::optional<double> memory = {}) {
    const RCP<CrsMatrix> w = distribute(rows);
    const auto solver = make("Automatic", {}, memory);
    return solver->factor({w, {}}) ? solver->name() : "none";
  };
  EXPECT_EQ(choice(tridiagonal(1000)), "KLU");
  EXPECT_EQ(choice(grid(15, 3, 1)), "UMFPACK");
  if (!isServed("MueLu")) return;
  EXPECT_EQ(choice(grid(50, 3, 1)), "Belos with MueLu");
  EXPECT_EQ(choice(grid(35, 3, 1), 120 << 20), "Belos with MueLu");
}

TEST(ShiftedSolvers, AStaggeredGridIsOrderedWithoutZeroPivots) {
  Rows rows = stokes(8);
  // The matrix is symmetric, so its rows are its columns.
  Compressed a;
  for (const auto& row : rows) {
    for (const auto& [j, value] : row) {
      a.indices.push_back(j);
      a.values.push_back(value);
    }
    a.start.push_back(length(a.indices));
  }
  const std::vector<int> order = orderSymmetrically(a).value_or(SymmetricOrdering{}).order;
  ASSERT_EQ(order.size(), rows.size());
  for (const int k : order) {
    const std::map<int, double> pivotRow = std::exchange(rows[k], {});
    ASSERT_GT(std::abs(pivotRow.count(k) > 0 ? pivotRow.at(k) : 0), 1e-3);
    for (const auto& [i, left] : pivotRow) {
      if (i == k) continue;
      for (const auto& [j, above] : pivotRow) rows[i][j] -= left * above / pivotRow.at(k);
      rows[i].erase(k);
    }
  }
}

}  // namespace
