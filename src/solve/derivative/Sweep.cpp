#include "solve/derivative/Sweep.hpp"

#include <algorithm>

#include "base/Difference.hpp"
#include "linear/block/BlockQr.hpp"

namespace LSCM::Details {
namespace {

/// Above index 1 the values that a segment starts from meet the constraints only within their errors. With
/// this weight, the constraints prevail.
constexpr double handoverWeight = 1e-3;
/// The factors of a forward sweep are kept for a backward one up to this size.
constexpr double mostKeptBytes = 64 << 20;

}  // namespace

Local Tangents::Part::at(double t, int direction) const {
  Local change = stateOf(columns[direction], t, constants.columns());
  for (int k = 0; k < constants.columns(); ++k) change.constants[k] = constants(direction, k);
  return change;
}

Sweep::Sweep(const Subject& subject, std::vector<Segment> segments, double step)
    : subject_(subject), segments_(std::move(segments)), step_(step), kept_(segments_.size()) {}

std::vector<LinearRow> Sweep::rowsOf(int segment) const {
  subject_.hold(segments_[segment].turn);
  return segment == 0 ? statedRows(subject_, segments_[0].x) : startRows(subject_, segments_[segment]);
}

std::unique_ptr<Linearised> Sweep::systemOf(int segment, const std::vector<LinearRow>& rows) {
  subject_.hold(segments_[segment].turn);
  if (kept_[segment]) return std::move(kept_[segment]);
  if (subject_.isSparse) return sparseLinearised(subject_, segments_[segment], rows);
  return denseLinearised(subject_, segments_[segment], rows,
                         segment > 0 && subject_.index > 1 ? handoverWeight : 1);
}

std::optional<Joint> Sweep::jointAt(int segment) const {
  if (segment < length(segments_)) {
    const Segment& after = segments_[segment];
    if (!after.startsAtTurn) return std::nullopt;
    return Joint(subject_, segments_[segment - 1], *after.turn, &after, step_);
  }
  const Segment& last = segments_.back();
  if (last.turn == nullptr || last.turn == &subject_.turns.back()) return std::nullopt;
  return Joint(subject_, last, subject_.turns.back(), nullptr, step_);
}

/// Sets the constants and the rights of a later segment.
void Sweep::enter(int segment, const Tangents::Part& before, Tangents::Part& part) const {
  const std::optional<Joint> joint = jointAt(segment);
  std::vector<int> unknowns(part.rows.size());
  std::transform(part.rows.begin(), part.rows.end(), unknowns.begin(),
                 [](const LinearRow& row) { return row.readings[0].unknown; });
  if (joint) joint->checkValues(unknowns);
  for (int k = 0; k < part.constants.rows(); ++k) {
    Local change = before.at(segments_[segment - 1].finish(), k);
    if (joint) change = joint->pass(change);
    for (int row = 0; row < length(unknowns); ++row) part.rights(row, k) = change.value[unknowns[row]];
    for (int c = 0; c < part.constants.columns(); ++c) part.constants(k, c) = change.constants[c];
  }
}

Tangents Sweep::forward(const Matrix& directions) {
  const int count = directions.rows();
  Tangents tangents;
  double bytes = subject_.isSparse ? infinity : 0;
  for (int s = 0; s < length(segments_); ++s) {
    Tangents::Part part{{}, directions, rowsOf(s), {}};
    part.rights = Matrix(length(part.rows), count);
    for (int row = 0; row < length(part.rows); ++row)
      for (const auto& [parameter, factor] : part.rows[row].byParameter)
        for (int k = 0; k < count; ++k) part.rights(row, k) -= factor * directions(k, parameter);
    if (s > 0) enter(s, tangents.parts.back(), part);
    std::unique_ptr<Linearised> system = systemOf(s, part.rows);
    Forcing forcing(subject_, segments_[s].turn, step_);
    forcing.setDirections(part.constants);
    part.columns = system->solve(forcing, part.rights);
    tangents.parts.push_back(std::move(part));
    const Piecewise& x = segments_[s].x;
    bytes +=
        BlockQr::bytesFor(x.mesh().intervals(), x.space().columns(), x.space().columns(), x.space().ends());
    if (bytes < mostKeptBytes || (segments_.size() == 1 && !subject_.isSparse)) kept_[s] = std::move(system);
  }
  const std::optional<Joint> stop = jointAt(length(segments_));
  for (int k = 0; k < count; ++k) {
    const Local change = tangents.parts.back().at(segments_.back().finish(), k);
    tangents.delays.push_back(stop ? stop->delay(change)
                                   : product(movingTime(subject_, 1), change, subject_.share->team()));
  }
  return tangents;
}

std::vector<double> Sweep::backward(const Local& seed) {
  Local adjoint = seed;
  const std::optional<Joint> stop = jointAt(length(segments_));
  adjoint.add(seed.time, stop ? stop->passBack(Local(subject_), 1) : movingTime(subject_, 1));
  for (int s = length(segments_) - 1; s >= 0; --s) {
    const std::vector<LinearRow> rows = rowsOf(s);
    Forcing forcing(subject_, segments_[s].turn, step_);
    const std::vector<double> byRights = systemOf(s, rows)->solveTransposed(adjoint, forcing);
    Local earlier(subject_);
    for (int row = 0; row < length(rows); ++row) {
      if (s > 0) earlier.value[rows[row].readings[0].unknown] = byRights[row];
      for (const auto& [parameter, factor] : rows[row].byParameter)
        earlier.constants[parameter] -= factor * byRights[row];
    }
    subject_.share->team().sum(earlier.constants);
    earlier.constants = sum(sum(earlier.constants, adjoint.constants), forcing.gradient());
    const std::optional<Joint> joint = s > 0 ? jointAt(s) : std::nullopt;
    adjoint = joint ? joint->passBack(earlier, 0) : earlier;
  }
  adjoint.constants.resize(subject_.parameters.size());
  for (const int k : subject_.stated.parametric->free) adjoint.constants[k] = 0;
  return adjoint.constants;
}

}  // namespace LSCM::Details
