#pragma once

#include <memory>
#include <vector>

#include "problem/Host.hpp"
#include "problem/Pattern.hpp"

namespace LSCM::Details {

/// How row i of a host's f and W is read.
enum class RowKind : char {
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

/// For each own row, the rising places of its columns.
using RowLists = std::vector<std::vector<int>>;

/// The residual r that a host's f stands for. Row i lies on the rank that owns unknown i, wherever the host
/// has it. All calls that evaluate the model are collective, and take and give a rank's own entries.
struct HostEquations {
  /// Collective.
  explicit HostEquations(std::shared_ptr<const Host> model);

  /// The host's own f, followed by what it has overwritten in x.
  std::vector<double> rawValues(const HostPoint& at, const Coefficients* coefficients = nullptr) const;
  /// Throws std::domain_error if those values show other boundary rows than `kinds` has.
  void checkBoundaryRows(const HostPoint& at, const std::vector<double>& values) const;
  /// With coefficients, the host also forms W.
  std::vector<double> residual(const HostPoint& at, const Coefficients* coefficients = nullptr) const;
  /// The same in storage that serves many calls.
  void residual(const HostPoint& at, const Coefficients* coefficients, std::vector<double>& r) const;
  /// For points that no solution need come near: NaN in every row if the model throws.
  std::vector<double> probe(const HostPoint& at) const;

  /// For each row, whether it changes with derivative k of these unknowns. `terms` are the rows' sizes.
  std::vector<bool> rowsReading(const HostPoint& at, int k, const std::vector<int>& unknowns,
                                const std::vector<double>& r, const std::vector<double>& terms) const;
  /// Collective: |r_i| plus the sum of |dr_i/dz| |z| over all arguments z, to which the rounding error of r_i
  /// is proportional.
  std::vector<double> termsOf(const HostPoint& at, const Linearisation& linear) const;
  /// The length of a typical change of derivative k of an unknown.
  double scaleAt(const HostPoint& at, int k, int unknown) const;

  /// Collective: between the host's own distribution of the rows and that of the unknowns.
  std::vector<double> fromHostRows(std::vector<double> values) const;
  std::vector<double> toHostRows(std::vector<double> values) const;
  /// Collective: adds to the rows the columns on which they depend. change(unknowns) moves some of each
  /// rank's unknowns, and returns the change of the rows.
  void searchColumns(const std::function<std::vector<double>(const std::vector<int>&)>& change,
                     RowLists& rows) const;
  /// Collective. The written rows have to be known.
  void setPattern(const RowLists& rows);
  /// Collective.
  bool isFinite(const std::vector<double>& values) const;
  /// Collective: throws on all ranks if one has a message.
  template <class Error>
  void refuse(const std::string& message) const {
    if (const std::string first = team().firstText(message); !first.empty()) throw Error(first);
  }

  const Team& team() const { return host->team(); }
  const Share& share() const { return *host->unknowns().share(); }
  int count() const { return share().count(); }
  int placeOf(int i) const { return share().places()[i]; }
  long long indexOfRow(int i) const { return host->equations().index(placeOf(i)); }

  std::shared_ptr<const Host> host;
  /// The highest derivative that occurs, which may be below the host's order.
  int order = 0;
  std::vector<RowKind> kinds;
  ByOrder<std::vector<double>> typical;
  /// Its columns are those of the halo.
  Pattern pattern;
  Halo halo;
  std::vector<bool> writtenColumns;
  /// Only where W is probed, or differences are taken.
  std::vector<Colour> colours;

 private:
  void rawValues(const HostPoint& at, const Coefficients* coefficients, std::vector<double>& values) const;

  /// Only if the host's rows lie otherwise than its unknowns.
  std::optional<Halo> fromHost_;
  std::optional<Halo> toHost_;
};

}  // namespace LSCM::Details
