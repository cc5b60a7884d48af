#include "linear/shifted/module/Amesos2Solver.hpp"

#include <Amesos2_Factory.hpp>
#include <cmath>
#include <stdexcept>

#include "base/Noise.hpp"
#include "base/Text.hpp"
#include "base/Tpetra.hpp"
#include "linear/shifted/LuPackage.hpp"

namespace LSCM::Details {
namespace {

// The residual of a test solve, relative to its row. Threshold pivoting stays far below, and a solver that
// has taken the matrix for another far above.
constexpr double backwardErrorLimit = 1e-8;
// Most of the solvers take the columns one by one, which makes a factorisation cheap in comparison.
constexpr double relativeCost = 0.3;

/// The factors of one matrix, which is given by rows.
class Factors {
 public:
  Factors(std::string name, const Teuchos::ParameterList& parameters, const Team& alone, int size)
      : name_(std::move(name)),
        parameters_(Teuchos::parameterList("Amesos2")),
        map_(contiguousMap(size, alone.comm())) {
    if (parameters.numParams() > 0) parameters_->sublist(name_).setParameters(parameters);
  }

  bool compute(const Compressed& rows) {
    const RCP<const CrsMatrix> matrix = makeMatrix(
        {{rows.start.begin(), rows.start.end()}, {rows.indices.begin(), rows.indices.end()}, rows.values},
        map_, map_);
    if (solver_.is_null()) {
      solver_ = Amesos2::create<CrsMatrix, MultiVector>(name_, matrix);
      solver_->setParameters(parameters_);
      solver_->symbolicFactorization();
    } else {
      solver_->setA(matrix, Amesos2::SYMBFACT);
    }
    try {
      solver_->numericFactorization();
    } catch (const std::runtime_error&) {
      // That is how Amesos2 reports a zero pivot.
      return false;
    }
    return passesTest(rows);
  }

  void solve(const ColumnSpan& x) {
    MultiVector right(map_, x.count, false);
    MultiVector solution(map_, x.count);
    for (int j = 0; j < x.count; ++j) setLocalValues(right, x.column(j), j);
    solver_->solve(&solution, &right);
    for (int j = 0; j < x.count; ++j) std::copy_n(solution.getData(j).get(), localSize(*map_), x.column(j));
  }

 private:
  bool passesTest(const Compressed& rows) {
    std::vector<double> x(rows.size());
    for (int i = 0; i < rows.size(); ++i)
      for (int p = rows.start[i]; p < rows.start[i + 1]; ++p) x[i] += rows.values[p] * noise(rows.indices[p]);
    solve({x.data(), x.size(), 1});
    for (int i = 0; i < rows.size(); ++i) {
      double residual = 0;
      double size = 0;
      for (int p = rows.start[i]; p < rows.start[i + 1]; ++p) {
        const int j = rows.indices[p];
        residual += rows.values[p] * (x[j] - noise(j));
        size += std::abs(rows.values[p]) * (1 + std::abs(x[j]));
      }
      if (!std::isfinite(size) || std::abs(residual) > backwardErrorLimit * size) return false;
    }
    return true;
  }

  std::string name_;
  RCP<Teuchos::ParameterList> parameters_;
  RCP<const Map> map_;
  RCP<Amesos2::Solver<CrsMatrix, MultiVector>> solver_;
};

/// Not every solver has a transposed solve, so the transpose gets factors of its own when they are needed.
class Amesos2Solver final : public SerialSolver {
 public:
  explicit Amesos2Solver(SolverRequest request) : request_(std::move(request)) {}

  Forecast analyse(const Compressed& a) override {
    const std::string solver = request_.name.substr(amesos2Prefix.size());
    plain_ = std::make_unique<Factors>(solver, request_.parameters, request_.team.alone(), a.size());
    transposed_ = std::make_unique<Factors>(*plain_);
    // Amesos2 makes no forecast. That of KLU allows for two copies of the factors.
    Forecast forecast = makeKlu()->analyse(a, std::nullopt);
    forecast.cost *= relativeCost;
    return forecast;
  }

  bool factor(Compressed& a) override {
    columns_ = a;
    transposeFactored_ = false;
    return plain_->compute(a.transposed());
  }

  void solve(const ColumnSpan& x, bool transposed) override {
    if (transposed && !transposeFactored_) {
      if (!transposed_->compute(columns_))
        throw std::runtime_error(
            concat(name(), " failed on a transposed matrix. Choose another \"Shifted Solver\"."));
      transposeFactored_ = true;
    }
    (transposed ? transposed_ : plain_)->solve(x);
  }

  std::string name() const override { return request_.name; }

 private:
  SolverRequest request_;
  Compressed columns_;
  std::unique_ptr<Factors> plain_;
  std::unique_ptr<Factors> transposed_;
  bool transposeFactored_ = false;
};

}  // namespace

std::unique_ptr<SerialSolver> makeAmesos2Solver(const SolverRequest& request) {
  return std::make_unique<Amesos2Solver>(request);
}

}  // namespace LSCM::Details
