#pragma once

#include <Teuchos_RCP.hpp>
#include <memory>
#include <vector>

#include "LSCM_Types.hpp"
#include "base/Matrix.hpp"
#include "base/MemoryBudget.hpp"
#include "base/Share.hpp"

namespace LSCM::Details {

/// A few columns of a Tpetra multivector, with the Kokkos kernels that a step needs. Like a Kokkos view it is
/// a handle: a copy shares the entries, and a const one can change them.
///
/// Storage comes from a pool, which asks the memory budget when it has to grow. So making vectors is
/// collective, as are the calls that return numbers. An argument of one column serves every column.
class Vectors {
 public:
  Vectors() = default;
  /// One column of zeros, in a new pool.
  Vectors(std::shared_ptr<const Share> share, const MemoryBudget& budget);

  explicit operator bool() const { return buffer_ != nullptr; }
  int count() const { return count_; }
  const Share& share() const;
  const Teuchos::RCP<const Map>& map() const;
  Vectors columns(int first, int count) const;
  Vectors column(int j) const { return columns(j, 1); }
  Teuchos::RCP<MultiVector> tpetra() const;

  /// This rank's entries on the host, column after column.
  const double* read() const;
  double* write() const;
  std::vector<double> values() const;

  /// \name New vectors
  /// \{
  Vectors unset(int count) const;
  Vectors filled(int count, double value) const;
  Vectors holding(const std::vector<double>& own) const;
  /// Entries in [-1, 1) that depend on the place, the column and the seed alone.
  Vectors random(int count, int seed) const;
  Vectors copy() const;
  /// Column j is the sum over i of column i times m(i, j).
  Vectors mixed(const Matrix& m) const;
  /// For each row the largest magnitude, after adding `shift`.
  Vectors envelope(const Vectors& shift) const;
  Vectors envelope() const { return envelope(Vectors()); }
  /// \}

  const Vectors& assign(const Vectors& other) const;
  const Vectors& scale(double factor) const;
  const Vectors& shift(double summand) const;
  const Vectors& add(double factor, const Vectors& other) const;
  const Vectors& addMixed(const Vectors& other, const Matrix& m) const;
  /// Adds the sum of the factors times the first of the others.
  const Vectors& addSum(const std::vector<double>& factors, const std::vector<Vectors>& others) const;
  const Vectors& multiply(const Vectors& other) const;
  /// 0 / 0 is 0.
  const Vectors& divide(const Vectors& other) const;
  /// Takes the other's entries where they are larger.
  const Vectors& raise(const Vectors& other) const;
  /// Takes the other's entries in the rows where the mask is 0.
  const Vectors& fillOutside(const Vectors& mask, const Vectors& other) const;

  /// For each column the largest magnitude of an entry over its row's size. A NaN counts as infinity.
  std::vector<double> largestByColumn(const Vectors& sizes) const;
  double largest(const Vectors& sizes) const;
  double largest() const { return largest(Vectors()); }
  /// The place of the row in which that is taken.
  int placeOfLargest() const;
  /// With each of the others and then with itself, the sum over all entries of the products times `weights`.
  std::vector<double> products(const std::vector<Vectors>& others, const Vectors& weights) const;

 private:
  struct Pool;
  struct Kernels;
  std::shared_ptr<Pool> pool_;
  std::shared_ptr<MultiVector> buffer_;
  int first_ = 0;
  int count_ = 0;
};

}  // namespace LSCM::Details
