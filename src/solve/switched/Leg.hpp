#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "problem/Mode.hpp"
#include "solve/step/March.hpp"
#include "solve/switched/Course.hpp"

namespace LSCM::Details {

/// The state from which a leg starts.
struct Outset {
  double t = 0;
  /// At the start of the run the problem's conditions count, and x is empty or a guess.
  bool isStated = false;
  std::vector<double> x;
  std::vector<double> dx;
  /// The reference solution gets here later by `lag`, and its values then differ by these.
  std::vector<double> errors;
  std::vector<double> slopeErrors;
  double lag = 0;
  /// 1 where an event has given the value, which the others then follow.
  std::vector<double> held;
  /// The length to try for the first step.
  std::optional<double> width;
};

/// How far a step may go, and the length of the run.
struct Horizon {
  double end;
  double span;
};

/// A step in the unknowns and the shares of the slides.
struct Stride {
  Step step;
  std::optional<Step> reference;
  /// Per unknown, the size below which it counts as zero.
  std::vector<double> floors;
};

/// The part of a run in one mode, where the equations are smooth. The mode has to be held in all calls, and
/// they are collective for an application's model.
class Leg {
 public:
  Leg(const Leg&) = delete;
  Leg& operator=(const Leg&) = delete;
  virtual ~Leg() = default;

  /// Takes a step, or says why there is none.
  virtual std::optional<Verdict> advance(const Horizon& horizon) = 0;
  const Stride& last() const { return last_; }

  /// Per unknown, the largest relative error so far. It serves where a step has no reference.
  virtual std::vector<double> errors() const = 0;
  virtual double residual() const = 0;
  virtual Findings findings() const = 0;
  /// Where a rank has changed. With `look`, the last step is examined in any case.
  virtual std::optional<double> singularAt(bool /*look*/) { return std::nullopt; }
  /// Adds what the fallbacks of a march go by.
  virtual void describe(March& march) const = 0;
  /// The residual at the end of the last step, which shows whether the model has changed.
  virtual std::vector<double> probe() = 0;

 protected:
  /// The course has to outlive this object.
  Leg(const Course& course, const Mode& mode, const Outset& outset, const Horizon& horizon);

  Context context() const { return course_.context().with(problem_).with(options_); }
  /// Of rising times, those that lie clearly after the outset.
  std::vector<double> afterOutset(const std::vector<double>& times, const Horizon& horizon) const;
  /// The same list with an entry for each share.
  std::vector<double> withShares(std::vector<double> values, double share) const;

  const Course& course_;
  /// The equations of the mode from the outset on, with its values as the guess.
  ProblemData problem_;
  Options options_;
  Outset outset_;
  Stride last_;

 private:
  int slides_;
};

/// Of the stepping, a shifted leg takes only the tolerance and the reference's hook.
std::unique_ptr<Leg> denseLeg(const Course& course, const Mode& mode, const Outset& outset,
                              const Horizon& horizon, const Stepping& stepping);
std::unique_ptr<Leg> shiftedLeg(const Course& course, const Mode& mode, const Outset& outset,
                                const Horizon& horizon, const Stepping& stepping);

/// Times near t that differ by no more than this are the same.
double sameInstant(double t, double span);

}  // namespace LSCM::Details
