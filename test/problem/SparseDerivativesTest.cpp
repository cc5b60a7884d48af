#include <atomic>
#include <cmath>
#include <thread>

#include "base/Noise.hpp"
#include "problem/LinearModel.hpp"
#include "problem/PlainModel.hpp"
#include "support/Support.hpp"

namespace LSCM::Details {
namespace {

using testing::ElementsAre;
using testing::FieldsAre;

template <class Residual>
DifferentiatedModel<Residual> modelOf(int size, Residual residual) {
  return {size, residual};
}

std::vector<double> noiseOf(int size, int seed = 0) {
  std::vector<double> values(size);
  for (int i = 0; i < size; ++i) values[i] = noise(seed * size + i);
  return values;
}

/// At x' = x.
std::vector<Partials> partialsOf(const Model& model, const std::vector<double>& x, double t = 0) {
  std::vector<Partials> partials;
  EXPECT_TRUE(model.sparseDerivatives(t, x.data(), x.data(), partials));
  return partials;
}

void expectAsDense(const Model& model, const std::vector<double>& x, double t = 0) {
  const std::size_t m = x.size();
  std::vector<double> f(m);
  std::vector<double> dense(2 * m * m);
  model.linearise({1, &t, x.data(), x.data()}, f.data(), dense.data(), dense.data() + m * m);
  std::vector<double> sparse(dense.size());
  std::pair previous(-1, -1);
  for (const auto& [i, j, dfdx, dfddx] : partialsOf(model, x, t)) {
    EXPECT_LT(std::exchange(previous, {i, j}), std::pair(i, j));
    sparse[i * m + j] = dfdx;
    sparse[(m + i) * m + j] = dfddx;
  }
  EXPECT_TRUE(sparse == dense);
}

/// A ring in which each unknown gets a further neighbour, t places on, while it is above 1/2.
auto ringOf(int m, std::atomic<int>& calls) {
  return modelOf(m, [m, &calls](auto t, auto x, auto dx, auto f) {
    ++calls;
    for (int i = 0; i < m; ++i) {
      f[i] = dx[i] - x[i] * x[(i + 1) % m] + pow(x[(i + m - 1) % m], 2);
      if (x[i] > 0.5) f[i] += x[(i + static_cast<int>(t)) % m];
    }
  });
}

TEST(SparseDerivatives, TakeOnePassOnceThePatternIsKnownAndKeepItsZeros) {
  const int m = 5000;
  std::atomic<int> calls = 0;
  const auto model = ringOf(m, calls);
  EXPECT_EQ(partialsOf(model, std::vector<double>(m)).size(), 3U * m);
  EXPECT_LE(calls.exchange(0), 30);
  EXPECT_EQ(partialsOf(model, noiseOf(m)).size(), 3U * m);
  EXPECT_EQ(calls, 1);
}

TEST(SparseDerivatives, NoticeTheEntriesOfANewBranch) {
  std::atomic<int> calls = 0;
  for (const int m : {1, 5, 300}) {
    const auto model = ringOf(m, calls);
    std::vector<double> x(m);
    expectAsDense(model, x);
    x[m / 2] = 1;
    for (int t = 0; t < 30; ++t) expectAsDense(model, x, t);
  }
}

TEST(SparseDerivatives, AgreeWithTheDenseOnesInSeveralThreads) {
  std::atomic<int> calls = 0;
  const auto model = ringOf(100, calls);
  std::vector<std::thread> threads(3);
  for (int k = 0; k < 3; ++k) {
    threads[k] = std::thread([&model, k] {
      for (int t = 0; t < 10; ++t) expectAsDense(model, noiseOf(100, k), 10 * k + t);
    });
  }
  for (std::thread& thread : threads) thread.join();
}

TEST(SparseDerivatives, StaySparseWhereADerivativeIsNotFinite) {
  const int m = 400;
  const auto model = modelOf(m, [](auto, auto x, auto dx, auto f) {
    for (int i = 0; i < m; ++i) f[i] = dx[i] + sqrt(0 * x[i]) + sqrt(-x[(i + 1) % m]);
  });
  EXPECT_EQ(partialsOf(model, std::vector<double>(m)).size(), 2U * m);
}

TEST(SparseDerivatives, NeedNoPointOutsideTheDomain) {
  const auto model = modelOf(1, [](auto, auto x, auto, auto f) {
    if (x[0] > 1) throw std::domain_error("above 1");
    f[0] = 2 * x[0];
  });
  EXPECT_THAT(partialsOf(model, {1}), ElementsAre(FieldsAre(0, 0, 2, 0)));
  EXPECT_THROW(partialsOf(model, {2}), std::domain_error);
}

TEST(SparseDerivatives, DoNotSearchAgainAndAgainForCancellation) {
  int calls = 0;
  const auto model = modelOf(2, [&calls](auto, auto x, auto dx, auto f) {
    ++calls;
    for (int i = 0; i < 2; ++i) f[i] = (dx[i] + 1e9 * x[i]) - 1e9 * x[i];
  });
  partialsOf(model, {1, 2});
  calls = 0;
  partialsOf(model, {3, 4});
  EXPECT_EQ(calls, 1);
}

TEST(SparseDerivatives, HandleAFullRow) {
  const int m = 150;
  const auto model = modelOf(m, [](auto, auto x, auto dx, auto f) {
    for (int i = 0; i < m; ++i) f[0] += x[i] * dx[i];
    for (int i = 1; i < m; ++i) f[i] = dx[i] - sin(x[i - 1]);
  });
  expectAsDense(model, noiseOf(m));
}

TEST(SparseDerivatives, OfALinearModelLeaveNothingOfAnEarlierCall) {
  for (const int m : {3, 70}) {
    const LinearCallbacks<double> callbacks{
        [](double, MatrixView<double> a) { a(1, 0) = 2; },
        [](double t, MatrixView<double> b) { b(1, static_cast<int>(t)) = 1 / (t - 1); },
        [](double t, VectorView<double> q) { q[static_cast<int>(t)] = 7; }};
    const auto model = makeLinearModel(m, {2}, callbacks, {});
    const std::vector<double> x(2UL * m, 1);
    EXPECT_THAT(partialsOf(*model, x, 0), ElementsAre(FieldsAre(1, 0, -1, 0), FieldsAre(1, 2, 0, 2)));
    EXPECT_THAT([&] { partialsOf(*model, x, 1); }, Support::Refuses<std::domain_error>("B(1, 1) = inf"));
    EXPECT_THAT(partialsOf(*model, x, 2), ElementsAre(FieldsAre(1, 2, 1, 2)));
    expectAsDense(*model, noiseOf(m));
    const std::vector<double> times{0, 2};
    std::vector<double> f(x.size());
    model->residual({2, times.data(), x.data(), x.data()}, f.data());
    EXPECT_THAT(std::vector(f.begin(), f.begin() + 6), ElementsAre(-7, 0, 1, 3, 0, -7));
  }
}

TEST(SparseDerivatives, OfHandWrittenJacobiansLeaveNothingOfAnEarlierCall) {
  const auto model = makePlainModel(
      2, [](double, Arguments, Arguments, VectorView<double>) {},
      [](double t, Arguments x, Arguments, MatrixView<double> dfdx, MatrixView<double> dfddx) {
        dfdx(static_cast<int>(t), 1) += x[0];
        dfddx(0, 1) += 1;
      });
  EXPECT_THAT(partialsOf(*model, {5, 0}, 1), ElementsAre(FieldsAre(0, 1, 0, 1), FieldsAre(1, 1, 5, 0)));
  EXPECT_THAT(partialsOf(*model, {6, 0}, 0), ElementsAre(FieldsAre(0, 1, 6, 1)));
}

}  // namespace
}  // namespace LSCM::Details
