#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solve/switched/Leg.hpp"
#include "solve/verify/Audit.hpp"

namespace LSCM::Details {

/// Makes the steps of all legs final, and keeps the account of their errors.
class Ledger {
 public:
  /// The course has to outlive this object.
  explicit Ledger(const Course& course);

  /// The last step of a leg up to `end`, in the problem's own unknowns. Its mode has to be held.
  Step book(const Leg& leg, double end);
  /// Per unknown, the largest magnitude so far.
  const std::vector<double>& peaks() const { return peaks_; }

  void addError(int unknown, double error) { errors_[unknown] = worst(errors_[unknown], error); }
  /// `what` is the event or switch whose time has this error.
  void addTimeError(double error, const std::string& what);
  void addResidual(double residual) { squares_ += residual * residual; }

  /// Collective: the errors up to a time, with those of the discrete values, held against the tolerance.
  Attempt judge(double reached, const std::vector<double>& discreteErrors, const std::string& obstacle) const;
  void archive(Archive& archive);

 private:
  Step refit(const Step& step, double end);

  const Course& course_;
  std::map<int, Projector> projectors_;
  std::map<int, std::shared_ptr<const Space>> spaces_;
  std::optional<Audit> audit_;
  std::vector<double> peaks_;
  std::vector<double> errors_;
  double timeError_ = 0;
  std::string mistimed_;
  double squares_ = 0;
};

/// Steps of several modes as one function. An unknown is differentiated in it if it is in any of them.
Piecewise joinedAcrossModes(const Steps::const_iterator& first, const Steps::const_iterator& end);

}  // namespace LSCM::Details
