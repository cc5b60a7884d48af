#include "linear/shifted/Automatic.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <exception>
#include <stdexcept>

#include "linear/shifted/GraphSurvey.hpp"
#include "linear/shifted/LuSolver.hpp"
#include "linear/shifted/RootSolver.hpp"

namespace LSCM::Details {
namespace {

// A separator of s unknowns makes a factorisation cost a multiple of s^3, and multigrid costs a multiple of
// the matrix's entries. With about a hundred solves for each matrix they break even at this ratio, which a
// cube of 33^3 points reaches, and no plane grid below 10^7.
constexpr double multigridAdvantage = 2000;
// Up to this size the messages of a distributed solve take longer than the whole solve on one rank.
constexpr int mostGathered = 5000;

/// Collective: the solvers that may serve, the best first.
std::deque<std::string> rankSolvers(const ShiftedMatrix& matrix, const Team& team) {
  if (!matrix.inverse.is_null()) return {"Host"};
  const CrsMatrix& w = assembled(*matrix.w);
  const Coordinates graph = coordinatesOf(w);
  std::deque<std::string> names;
  if (team.size() == 1 || graph.size <= mostGathered || !isServed("MUMPS")) names.emplace_back(eitherLuName);
  // On one rank MUMPS is slower than UMFPACK, but needs less memory.
  if (isServed("MUMPS")) names.emplace_back("MUMPS");
  if (!isServed("MueLu")) return names;

  if (team.any(hasZeroDiagonal(w))) return names;
  // In three dimensions s^3 grows as the square of the size, so the whole has this ratio times the ranks.
  const double ratio = std::pow(separatorSize(graph), 3) / std::max(length(graph.rows), 1);
  names.insert(team.sum(ratio) > multigridAdvantage ? names.begin() : names.end(), "MueLu");
  return names;
}

class Automatic final : public ShiftedSolver {
 public:
  Automatic(Team team, MemoryBudget budget) : team_(std::move(team)), budget_(std::move(budget)) {}

  bool factor(const ShiftedMatrix& matrix) override {
    if (candidates_.empty()) candidates_ = rankSolvers(matrix, team_);
    for (;; advance()) {
      const bool last = candidates_.size() == 1;
      try {
        if (!solver_) solver_ = make(candidates_.front());
        if (solver_->factor(matrix)) return succeed();
        // No other solver helps with a singular matrix.
        if (candidates_.front() != "MueLu") return false;
        if (last) return giveUp();
        // A larger shift may make it converge again, if the factors turn out not to fit.
        if (multigridWorked_) candidates_.emplace_back("MueLu");
      } catch (const std::length_error&) {
        if (!noRoom_) noRoom_ = std::current_exception();
        if (last) std::rethrow_exception(noRoom_);
      } catch (const std::invalid_argument&) {
        // The candidate is missing at run time.
        if (solver_ || (last && !noRoom_)) throw;
        if (last) std::rethrow_exception(noRoom_);
      }
    }
  }

  bool solve(MultiVector& x, bool transposed, double accuracy) override {
    return solver_ && solver_->solve(x, transposed, accuracy);
  }
  std::optional<Determinant> determinant() const override {
    return solver_ ? solver_->determinant() : std::nullopt;
  }
  std::string name() const override { return solver_ ? solver_->name() : "Automatic"; }
  bool isDirect() const override { return !solver_ || solver_->isDirect(); }
  double factorCost() const override { return solver_ ? solver_->factorCost() : 1; }
  long long iterations() const override { return earlierIterations_ + (solver_ ? solver_->iterations() : 0); }

 private:
  std::unique_ptr<ShiftedSolver> make(const std::string& name) const {
    if (name == eitherLuName) return makeRootSolver(makeLuSolver(nullptr, budget_), team_, budget_);
    return makeShiftedSolver(name, nullptr, team_, budget_);
  }

  bool succeed() {
    multigridWorked_ = multigridWorked_ || candidates_.front() == "MueLu";
    return true;
  }

  /// If multigrid has never converged, the cause is that the factors did not fit.
  bool giveUp() const {
    if (noRoom_ && !multigridWorked_) std::rethrow_exception(noRoom_);
    return false;
  }

  void advance() {
    earlierIterations_ = iterations();
    solver_.reset();
    candidates_.pop_front();
  }

  Team team_;
  MemoryBudget budget_;
  std::deque<std::string> candidates_;
  std::unique_ptr<ShiftedSolver> solver_;  ///< the first candidate
  std::exception_ptr noRoom_;
  bool multigridWorked_ = false;
  long long earlierIterations_ = 0;
};

}  // namespace

std::unique_ptr<ShiftedSolver> makeAutomaticSolver(const Team& team, const MemoryBudget& budget) {
  return std::make_unique<Automatic>(team, budget);
}

}  // namespace LSCM::Details
