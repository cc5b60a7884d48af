#include "support/Support.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_Core.hpp>

#include "base/Team.hpp"
#include "base/Tpetra.hpp"

namespace Support {

Comm world() { return Tpetra::getDefaultComm(); }

Comm self() { return Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF)); }

ParameterList fixed(int degree, int intervals) {
  return ParameterList().set("Degree", degree).set("Intervals", intervals);
}

ParameterList unscaled(int degree, int intervals) { return fixed(degree, intervals).set("Scaling", "None"); }

LSCM::Solution solve(const LSCM::Problem& problem, const ParameterList& parameters, const Comm& comm) {
  return LSCM::Solver(comm, parameters).solve(problem);
}

double distance(const LSCM::Solution& a, const LSCM::Solution& b) {
  std::vector<double> times{a.mesh().front(), a.mesh().back()};
  for (int i = 0; i < 21; ++i) times.push_back(times[0] + (times[1] - times[0]) * (i + 0.437) / 21);
  const std::vector<LSCM::State> first = a.sample(times);
  const std::vector<LSCM::State> second = b.sample(times);
  double largest = 0;
  for (std::size_t i = 0; i < times.size(); ++i)
    for (std::size_t j = 0; j < first[i].x.size(); ++j)
      largest = LSCM::Details::worst(largest, std::abs(first[i].x[j] - second[i].x[j]));
  return largest;
}

double trueError(const LSCM::Solution& solution, const LSCM::Solution::Exact& exact) {
  const std::vector<double>& mesh = solution.mesh();
  const int m = LSCM::Details::length(solution.names());
  double largest = 0;
  for (std::size_t i = 0; i + 1 < mesh.size(); ++i) {
    std::vector<double> times(33);
    for (int p = 0; p < 33; ++p)
      times[p] = std::min(mesh[i] + (mesh[i + 1] - mesh[i]) * (1 - std::cos(p * M_PI / 32)) / 2,
                          std::nextafter(mesh[i + 1], mesh[i]));
    std::vector<long double> sizes(m), errors(m), x(m), dx(m);
    for (const LSCM::State& state : solution.sample(times)) {
      exact(state.t, {x.data(), m}, {dx.data(), m});
      for (int j = 0; j < m; ++j) {
        sizes[j] = std::max(sizes[j], std::abs(x[j]));
        errors[j] = LSCM::Details::worst(errors[j], std::abs(x[j] - state.x[j]));
      }
    }
    for (int j = 0; j < m; ++j)
      largest = LSCM::Details::worst(largest, static_cast<double>(errors[j] / (1 + sizes[j])));
  }
  return largest;
}

std::vector<double> dense(const LSCM::MultiVector& vectors, int column) {
  return LSCM::Details::Team(vectors.getMap()->getComm())
      .allGather(LSCM::Details::localValues(vectors, column));
}

Matrix dense(const LSCM::CrsMatrix& matrix) {
  const auto rows = static_cast<int>(matrix.getRangeMap()->getGlobalNumElements());
  const auto columns = static_cast<int>(matrix.getDomainMap()->getGlobalNumElements());
  LSCM::MultiVector identity(matrix.getDomainMap(), columns);
  for (int j = 0; j < columns; ++j) {
    if (matrix.getDomainMap()->isNodeGlobalElement(j)) identity.replaceGlobalValue(j, j, 1);
  }
  LSCM::MultiVector product(matrix.getRangeMap(), columns);
  matrix.apply(identity, product);
  std::vector<double> entries(static_cast<std::size_t>(rows) * columns);
  for (int j = 0; j < columns; ++j) {
    const std::vector<double> own = LSCM::Details::localValues(product, j);
    for (int i = 0; i < LSCM::Details::length(own); ++i)
      entries[j * rows + product.getMap()->getGlobalElement(i)] = own[i];
  }
  LSCM::Details::Team(matrix.getComm()).sum(entries);
  Matrix result(rows, columns);
  std::copy(entries.begin(), entries.end(), result.data());
  return result;
}

Matrix Random::matrix(int rows, int columns) {
  Matrix result(rows, columns);
  std::generate_n(result.data(), rows * columns, [this] { return real(); });
  return result;
}

}  // namespace Support
