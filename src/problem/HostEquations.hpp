#pragma once

#include <memory>
#include <vector>

#include "problem/Host.hpp"
#include "problem/Pattern.hpp"

namespace LSCM::Details {

/// How row i of a host's f and W is read.
enum class RowKind {
  Plain,
  /// f_i depends on x alone, and the row of W is df_i/dx whatever the coefficients are.
  Pinned,
  /// The model writes a value g into x_i and sets f_i to 0. The equation is x_i - g = 0.
  Written,
  /// f_i is 0 and W has only its diagonal entry, so Newton's method never moves x_i. The equation is x_i' =
  /// 0.
  Held
};

/// The residual r at a point, and its derivatives by x, x' and x'' at the pairs of the pattern.
struct Linearisation {
  std::vector<double> r;
  ByOrder<std::vector<double>> by;
};

/// The residual r that a host's f stands for. All calls are collective, and all ranks get the whole result.
struct HostEquations {
  /// The host's own f, followed by what it has overwritten in x.
  std::vector<double> rawValues(const HostPoint& at, const Coefficients* coefficients = nullptr) const;
  /// Throws std::domain_error if those values show other boundary rows than `kinds` has.
  void checkBoundaryRows(const HostPoint& at, const std::vector<double>& values) const;
  /// With coefficients, the host also forms W.
  std::vector<double> residual(const HostPoint& at, const Coefficients* coefficients = nullptr) const;
  /// For points that no solution need come near: NaN in every row if the model throws.
  std::vector<double> probe(const HostPoint& at) const;

  /// For each row, whether it changes with derivative k of these unknowns. `terms` are the rows' sizes.
  std::vector<bool> rowsReading(const HostPoint& at, int k, const std::vector<int>& unknowns,
                                const std::vector<double>& r, const std::vector<double>& terms) const;
  /// |r_i| plus the sum of |dr_i/dz| |z| over all arguments z, to which the rounding error of r_i is
  /// proportional.
  std::vector<double> termsOf(const HostPoint& at, const Linearisation& linear) const;
  /// The length of a typical change of derivative k of an unknown.
  double scaleAt(const HostPoint& at, int k, int unknown) const;

  long long indexOfRow(int row) const { return host->equations().indices()[row]; }
  int size() const { return host->size(); }

  std::shared_ptr<const Host> host;
  /// The highest derivative that occurs, which may be below the host's order.
  int order = 0;
  std::vector<RowKind> kinds;
  ByOrder<std::vector<double>> typical;
  Pattern pattern;
  /// Only where W is probed, or differences are taken.
  std::vector<Colour> colours;
};

}  // namespace LSCM::Details
