#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solve/derivative/Joint.hpp"
#include "solve/derivative/Linearised.hpp"

namespace LSCM::Details {

/// The changes of a run in some directions. The first is Newton's correction of x.
struct Tangents {
  /// Of one segment.
  struct Part {
    std::vector<Piecewise> columns;
    Matrix constants;  ///< a row for each direction
    std::vector<LinearRow> rows;
    Matrix rights;

    Local at(double t, int direction) const;
  };
  std::vector<Part> parts;
  std::vector<double> delays;  ///< of the end of the run
};

/// The linearised problem on all segments, at one degree. Its calls are collective, and may throw a Failure.
class Sweep {
 public:
  /// The subject has to outlive this object. Differences have this relative step.
  Sweep(const Subject& subject, std::vector<Segment> segments, double step);

  const std::vector<Segment>& segments() const { return segments_; }
  double step() const { return step_; }

  /// Each row is a change of the constants at the start.
  Tangents forward(const Matrix& directions);
  /// The derivatives by the parameters of a number that has these at the end of the run. Its `time` is that
  /// along the solution.
  std::vector<double> backward(const Local& seed);

 private:
  /// Holds the segment's turn. Small ones are kept from a forward sweep for a backward one.
  std::unique_ptr<Linearised> systemOf(int segment, const std::vector<LinearRow>& rows);
  std::vector<LinearRow> rowsOf(int segment) const;
  /// That at the start of a segment, or at the end of the run for their count.
  std::optional<Joint> jointAt(int segment) const;
  void enter(int segment, const Tangents::Part& before, Tangents::Part& part) const;

  const Subject& subject_;
  std::vector<Segment> segments_;
  double step_;
  std::vector<std::unique_ptr<Linearised>> kept_;
};

}  // namespace LSCM::Details
