#pragma once

#include <Teuchos_RCP.hpp>
#include <cstddef>
#include <memory>
#include <vector>

#include "LSCM_Types.hpp"
#include "base/IndexSet.hpp"
#include "base/Share.hpp"

namespace LSCM::Details {

/// The order of a map's entries by their global indices, and this rank's share of them. An entry's position
/// in that order is its place. Rank 0 owns all of a locally replicated map.
class Layout {
 public:
  /// Collective.
  Layout(Teuchos::RCP<const Map> map, const Team& team);

  const Teuchos::RCP<const Map>& map() const { return map_; }
  const std::shared_ptr<const Share>& share() const { return share_; }
  int size() const { return share_->total(); }
  /// Of this rank's own places.
  int count() const { return share_->count(); }
  bool isReplicated() const { return isReplicated_; }
  long long index(int place) const { return indices_.index(place); }
  /// -1 if the map lacks the index.
  int place(long long index) const { return indices_.place(index); }

  /// Collective: the values that this rank holds, in the map's local order.
  std::vector<double> held(const double* own) const;
  /// Collective: sets a vector on the map.
  void scatter(const double* own, Vector& vector) const;
  void collect(const Vector& vector, double* own) const;
  /// Collective: the same, but throws if the vector has another map.
  std::vector<double> read(const Vector& vector) const;
  /// A new vector from the values that this rank holds.
  Teuchos::RCP<Vector> vectorOf(const double* held) const;
  /// The same from those of all places.
  Teuchos::RCP<Vector> vectorOfAll(const double* all) const;

 private:
  Teuchos::RCP<const Map> map_;
  bool isReplicated_;
  IndexSet indices_;
  std::shared_ptr<const Share> share_;
};

/// The rows of a sparse matrix that this rank stores. The arrays are the matrix's own.
struct StoredRows {
  std::vector<int> rows;     ///< their places
  std::vector<int> columns;  ///< the places of the local columns
  const std::size_t* start = nullptr;
  const int* entries = nullptr;
  const double* values = nullptr;
  double factor = 1;
};

/// Of a matrix whose range and domain have these layouts.
StoredRows storedRows(const CrsMatrix& matrix, const Layout& rows, const Layout& columns);

/// An entry of a matrix, by places.
struct MatrixEntry {
  int row;
  int column;
  double value;
};

/// A matrix as the sum of its parts on all ranks.
struct StoredMatrix {
  std::vector<StoredRows> parts;
  std::vector<MatrixEntry> entries;
};

}  // namespace LSCM::Details
