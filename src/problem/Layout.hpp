#pragma once

#include <Teuchos_RCP.hpp>
#include <vector>

#include "LSCM_Types.hpp"
#include "base/Numbers.hpp"
#include "base/Team.hpp"

namespace LSCM::Details {

/// The order of a map's entries by their global indices, and this rank's share of them. An entry's position
/// in that order is its place. Rank 0 owns all of a locally replicated map.
class Layout {
 public:
  /// Collective.
  Layout(Teuchos::RCP<const Map> map, const Team& team);

  const Teuchos::RCP<const Map>& map() const { return map_; }
  const std::vector<long long>& indices() const { return indices_; }
  int size() const { return length(indices_); }
  /// The places of the entries that this rank holds, in local order.
  const std::vector<int>& held() const { return held_; }
  /// The same, but each place on one rank only.
  const std::vector<int>& own() const { return own_; }
  /// Whether this rank owns what it holds.
  bool isOwner() const { return isOwner_; }
  int place(long long index) const;

  /// Sets a vector on the map from the values of all places.
  void scatter(const double* values, Vector& vector) const;
  /// Sets the values of this rank's own places.
  void collect(const Vector& vector, double* values) const;
  /// Collective: the values of all places. Throws if the vector has another map.
  std::vector<double> gather(const Vector& vector, const Team& team) const;

  /// Adds places after the map's, each owned with its companion, a place of `layout`.
  void append(const std::vector<int>& companions, const Layout& layout);

 private:
  Teuchos::RCP<const Map> map_;
  std::vector<long long> indices_;
  std::vector<int> held_;
  std::vector<int> own_;
  bool isOwner_;
};

/// An entry of a matrix, by places.
struct MatrixEntry {
  int row;
  int column;
  double value;
};

/// This rank's stored entries of a matrix whose range and domain have these layouts.
std::vector<MatrixEntry> entriesOf(const CrsMatrix& matrix, const Layout& rows, const Layout& columns);

}  // namespace LSCM::Details
