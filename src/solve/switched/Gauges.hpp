#pragma once

#include <vector>

#include "problem/Mode.hpp"
#include "solve/step/Step.hpp"
#include "solve/switched/Course.hpp"

namespace LSCM::Details {

/// The values of all unknowns and their derivatives at some times, in the layout of Points.
struct Probes {
  Probes(const Step& step, std::vector<double> times);
  /// One point.
  Probes(double time, std::vector<double> values, std::vector<double> slopes)
      : t{time}, x(std::move(values)), dx(std::move(slopes)) {}

  Points<double> points() const { return {length(t), t.data(), x.data(), dx.data()}; }

  std::vector<double> t;
  std::vector<double> x;
  std::vector<double> dx;
};

/// The functions that a run watches in one mode. Their rows are the switches, then the events, then the
/// shares of the slides. A function is NaN where it does not matter, or is not defined.
class Gauges {
 public:
  /// The course has to outlive this object.
  Gauges(const Course& course, std::vector<Slide> slides) : course_(course), slides_(std::move(slides)) {}

  int rows() const { return rowOfShare(length(slides_)); }
  int rowOfEvent(int event) const { return course_.switches() + event; }
  bool isEvent(int row) const { return row >= rowOfEvent(0) && row < rowOfShare(0); }
  int rowOfShare(int slide) const { return rowOfEvent(course_.events()) + slide; }

  /// Row k at point p is at k * count + p. The mode has to be held. Collective for an application's model.
  std::vector<double> at(const Probes& probes) const;
  std::vector<double> at(const Step& step, double t) const { return at(Probes(step, {t})); }

 private:
  void readEvents(const Probes& probes, double* g) const;

  const Course& course_;
  std::vector<Slide> slides_;
};

}  // namespace LSCM::Details
