#include "solve/switched/Ledger.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/Text.hpp"
#include "solve/strategy/ShiftedProblem.hpp"

namespace LSCM::Details {

Ledger::Ledger(const Course& course) : course_(course), peaks_(course.unknowns()), errors_(peaks_) {
  if (Audit::isNeeded(course.problem)) audit_.emplace(course.context());
}

Step Ledger::refit(const Step& step, double end) {
  std::shared_ptr<const Space>& space = spaces_[step.degree];
  const std::vector<int>& differentiated = step.space->differentiated();
  if (!space || space->differentiated() != differentiated)
    space = std::make_shared<Space>(course_.unknowns(), differentiated, step.degree, std::vector<int>());
  return refitted(step, end, space, projectors_.try_emplace(step.degree, step.degree).first->second);
}

Step Ledger::book(const Leg& leg, double end) {
  const Stride& stride = leg.last();
  Step step = refit(stride.step, end);
  if (stride.reference) {
    const Step reference = refit(*stride.reference, end);
    compareInterval(*step.space, step.coefficients.data(), *reference.space, reference.coefficients.data(),
                    course_.floors, errors_);
  } else {
    const std::vector<double> errors = leg.errors();
    for (int j = 0; j < course_.unknowns(); ++j) addError(j, errors[j]);
  }
  for (int j = 0; j < course_.unknowns(); ++j) {
    const double size = step.space->magnitude(step.coefficients.data(), j);
    peaks_[j] = std::max(peaks_[j], size);
    // The part that is cut off has had its share in the rounding errors.
    const double whole = stride.step.space->magnitude(stride.step.coefficients.data(), j);
    addError(j, epsilon * whole / (size + course_.floors[j]));
  }
  if (audit_) {
    const Steps one{step};
    audit_->see(joined(one.begin(), one.end()));
  }
  return step;
}

void Ledger::addTimeError(double error, const std::string& what) {
  if (error <= timeError_) return;
  timeError_ = error;
  mistimed_ = what;
}

Attempt Ledger::judge(double reached, const std::vector<double>& discreteErrors,
                      const std::string& obstacle) const {
  const Share& share = *course_.share;
  double error = course_.largest(largest(errors_));
  const auto own = std::find_if(errors_.begin(), errors_.end(), [error](double e) { return !(e < error); });
  std::string name = course_.nameOf(
      static_cast<int>(course_.largest(own == errors_.end() ? 0 : share.places()[own - errors_.begin()])));
  const auto consider = [&](double other, const std::string& its) {
    if (other <= error) return;
    error = other;
    name = its;
  };
  for (int i = 0; i < length(discreteErrors); ++i) consider(discreteErrors[i], course_.switching->names[i]);
  const double passed = reached - course_.problem.begin;
  if (passed > 0) consider(timeError_ / passed, concat("the time of \"", mistimed_, '"'));

  Attempt attempt(judgeError(course_.options, error, name, obstacle));
  attempt.largestError = error;
  attempt.residual = std::sqrt(squares_);
  if (isCopiedToAll(share, 0)) attempt.errors = share.gather(errors_.data());
  if (audit_) attempt.verdict = audit_->verdict(error, reached).value_or(attempt.verdict);
  return attempt;
}

void Ledger::archive(Archive& archive) {
  archiveOwn(archive, *course_.share, errors_);
  archiveOwn(archive, *course_.share, peaks_);
  archive(timeError_, mistimed_, squares_);
}

Piecewise joinedAcrossModes(const Steps::const_iterator& first, const Steps::const_iterator& end) {
  std::set<const Space*> spaces;
  std::set<int> differentiated;
  int degree = 0;
  const auto mesh = std::make_shared<Mesh>(Mesh{{first->begin}});
  for (auto step = first; step != end; ++step) {
    mesh->points.push_back(step->end);
    degree = std::max(degree, step->degree);
    if (spaces.insert(step->space.get()).second)
      differentiated.insert(step->space->differentiated().begin(), step->space->differentiated().end());
  }
  const auto space = std::make_shared<Space>(first->space->unknowns(),
                                             std::vector(differentiated.begin(), differentiated.end()),
                                             degree, std::vector<int>());
  const Projector projector(degree);
  Piecewise x(space, mesh, {0, mesh->intervals()});
  for (int i = 0; i < mesh->intervals(); ++i) {
    const Step& step = first[i];
    const std::vector<double> coefficients = step.space->hasColumnsOf(*space)
                                                 ? step.coefficients
                                                 : refitted(step, step.end, space, projector).coefficients;
    std::copy(coefficients.begin(), coefficients.end(), x.on(i));
  }
  return x;
}

}  // namespace LSCM::Details
