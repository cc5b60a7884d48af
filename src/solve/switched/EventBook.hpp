#pragma once

#include <vector>

#include "solve/switched/Crossings.hpp"

namespace LSCM::Details {

/// The events of a run: the signs of their functions, the discrete values, and what has fired. Exits name an
/// event by its row of the gauges.
class EventBook {
 public:
  /// The course has to outlive this object.
  explicit EventBook(const Course& course);

  /// Lets the model read the discrete values of the solution, or those of the reference.
  void hold(bool ofReference) const { course_.switching->hold(ofReference ? reference_ : values_); }

  bool isEvent(const Exit& exit) const { return numberOf(exit) >= 0 && numberOf(exit) < course_.events(); }
  const Event& eventOf(const Exit& exit) const { return course_.switching->events[numberOf(exit)]; }
  /// Whether it is that of an event which it fires.
  bool fires(const Exit& exit) const;
  /// Takes note of the new sign, and returns the new cell.
  Cell pass(const Exit& exit, double t);
  /// Undoes that for the later times.
  void goBackTo(double t);

  /// Lets the crossings watch the events on the first step of a leg, and returns those that fire at its
  /// start. `slack` is per row.
  std::vector<Exit> arm(Crossings& crossings, const Step& step, const std::vector<double>& slack);
  /// Those that fire on reaching zero, and do so right at the end of a step.
  std::vector<Exit> reachedAtEnd(const Crossings& crossings, const Step& step) const;
  /// Whether it would fire again at the instant at which its reset has turned it back.
  bool repeats(const Exit& exit) const;

  /// Changes the outset and the discrete values. Returns whether the run is to go on. Throws Failure if a new
  /// value is not finite.
  bool fire(const Exit& exit, Outset& outset, double timeError);

  const std::vector<double>& values() const { return values_; }
  const std::vector<Firing>& fired() const { return fired_; }
  const Timeline& timeline() const { return timeline_; }
  /// Per discrete value, the largest relative error.
  const std::vector<double>& errors() const { return errors_; }
  void archive(Archive& archive);

 private:
  /// The last firing of an event.
  struct Recent {
    double t = -infinity;
    double slope = 0;
    bool turned = false;
  };
  struct Change {
    double t;
    int event;
    double signBefore;
  };

  int numberOf(const Exit& exit) const { return exit.row - course_.switches(); }
  void reset(const Event& event, Outset& outset);
  bool handle(const Event& event, const Outset& outset);
  void together(const std::function<void()>& work) const;

  const Course& course_;
  std::vector<double> signs_;  ///< NaN before the first step
  std::vector<Change> changes_;
  std::vector<Recent> recent_;
  double armedAt_ = -infinity;
  std::vector<double> values_;
  std::vector<double> reference_;
  std::vector<double> errors_;
  std::vector<Firing> fired_;
  Timeline timeline_;
};

}  // namespace LSCM::Details
