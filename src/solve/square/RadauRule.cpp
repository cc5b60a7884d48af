#include "solve/square/RadauRule.hpp"

#include <algorithm>
#include <map>
#include <mutex>

#include "base/Matrix.hpp"
#include "linear/lanes/LaneLu.hpp"
#include "polynomial/Legendre.hpp"
#include "polynomial/Nodes.hpp"

namespace LSCM::Details {
namespace {

/// Entry (i, l) is P_l at place i, or its derivative.
ExtendedMatrix vandermonde(const std::vector<Extended>& places, bool derivative) {
  const int n = length(places);
  ExtendedMatrix matrix(n, n);
  for (int i = 0; i < n; ++i) {
    const std::vector<Extended> p = legendreValues(places[i], n - 1);
    std::vector<Extended> slopes(n);
    legendreSlopes(p.data(), n, slopes.data());
    for (int l = 0; l < n; ++l) matrix(i, l) = derivative ? slopes[l] : p[l];
  }
  return matrix;
}

/// The map whose entry (i, j) is the matrix's at (i + down, j + right), where there is one.
RowMap mapOf(const ExtendedMatrix& matrix, int width, int down, int right) {
  RowMap map(width, width);
  for (int i = 0; i < width && i + down < matrix.rows(); ++i)
    for (int j = std::max(0, -right); j < width; ++j)
      map(i, j) = static_cast<double>(matrix(i + down, j + right));
  return map;
}

void setLanes(RadauRule& rule) {
  constexpr int lanes = LaneLu::entry / 2;
  const int s = rule.stages;
  const int first = rule.width - s;
  Matrix slopes(s, s);
  for (int i = 0; i < s; ++i)
    for (int j = 0; j < s; ++j) slopes(i, j) = rule.slopes(first + i, first + j);
  const auto [vectors, blocks] = eigenbasis(slopes);
  ExtendedMatrix wide(s, s);
  std::copy_n(vectors.data(), s * s, wide.data());
  const Matrix back = toDouble(inverse(wide));

  const int entries = roundUp(rule.width, LaneLu::entry);
  rule.toLanes = RowMap(rule.width, entries);
  rule.fromLanes = RowMap(entries, rule.width);
  rule.shifts.resize(entries);
  // Spare lanes solve for nothing, with the first shift.
  for (int k = 0, lane = 0; lane < entries / 2; ++lane) {
    const int real = lane / lanes * LaneLu::entry + lane % lanes;
    const int parts = k == s ? 0 : k + 1 < s && blocks(k + 1, k) != 0 ? 2 : 1;
    rule.shifts[real] = parts > 0 ? blocks(k, k) : rule.shifts[0];
    rule.shifts[real + lanes] = parts == 2 ? blocks(k + 1, k) : parts == 0 ? rule.shifts[lanes] : 0;
    for (int part = 0; part < parts; ++part, ++k) {
      for (int i = 0; i < s; ++i) {
        rule.toLanes(real + part * lanes, first + i) = back(k, i);
        rule.fromLanes(first + i, real + part * lanes) = vectors(i, k);
      }
    }
  }
}

RadauRule radauRule(int stages, int width) {
  RadauRule rule;
  rule.stages = stages;
  rule.width = width;
  const int first = width - stages;
  // The tables are those of the nodes as they are rounded.
  std::vector<Extended> nodes = makeRule(NodeFamily::Radau, stages).nodes;
  for (Extended& node : nodes) node = static_cast<double>(node);
  rule.places.resize(first);
  rule.places.insert(rule.places.end(), nodes.begin(), nodes.end());
  rule.algebraic = mapOf(inverse(vandermonde(nodes, false)), width, 0, -first);
  nodes.insert(nodes.begin(), 0);
  const ExtendedMatrix coefficients = inverse(vandermonde(nodes, false));
  rule.slopes = mapOf(vandermonde(nodes, true) * coefficients, width, 1 - first, 1 - first);
  rule.continuous = first > 0 ? mapOf(coefficients, width, 0, 0) : rule.algebraic;
  setLanes(rule);

  rule.values = rule.derivative = rule.taylor = RowMap(width, width);
  setLegendreValues(rule.places.data(), rule.values);
  for (int l = 0; l < width; ++l) {
    for (int k = l - 1; k >= 0; k -= 2) rule.derivative(k, l) = 4 * k + 2;
    double term = 1;
    for (int k = 0; k <= l; ++k) {
      rule.taylor(k, l) = term;
      term *= (l - k) * (l + k + 1.0) / ((k + 1) * (k + 1));
    }
  }
  return rule;
}

}  // namespace

const RadauRule& RadauRule::of(int stages, int width) {
  static std::mutex mutex;
  static std::map<std::pair<int, int>, RadauRule> rules;
  const std::lock_guard lock(mutex);
  RadauRule& rule = rules[{stages, width}];
  if (rule.stages == 0) rule = radauRule(stages, width);
  return rule;
}

}  // namespace LSCM::Details
