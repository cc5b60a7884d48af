#pragma once

#include <cstddef>

namespace LSCM {

namespace Details {
/// Lets the library reach the inside of its public classes.
struct Access;
[[noreturn]] void throwBadIndex(const char* name, long long index, int size);
[[noreturn]] void throwBadIndex(const char* name, long long row, long long column, int rows, int columns);
}  // namespace Details

/// The vectors that callbacks read and fill. It owns nothing, and an index out of range throws.
template <class Scalar>
class VectorView {
 public:
  /// `name` appears in errors.
  VectorView(Scalar* entries, int size, const char* name = "vector")
      : entries_(entries), size_(size), name_(name) {}

  int size() const { return size_; }

  template <class Index>
  Scalar& operator[](Index index) const {
    const auto i = static_cast<long long>(index);
    if (i < 0 || i >= size_) Details::throwBadIndex(name_, i, size_);
    return entries_[i];
  }

 private:
  Scalar* entries_;
  int size_;
  const char* name_;
};

/// The matrices that callbacks fill, stored by rows. It owns nothing, and an index out of range throws.
template <class Scalar>
class MatrixView {
 public:
  /// `name` appears in errors.
  MatrixView(Scalar* entries, int rows, int columns, const char* name = "matrix")
      : entries_(entries), rows_(rows), columns_(columns), name_(name) {}

  int rows() const { return rows_; }
  int columns() const { return columns_; }

  template <class Row, class Column>
  Scalar& operator()(Row row, Column column) const {
    const auto i = static_cast<long long>(row);
    const auto j = static_cast<long long>(column);
    if (i < 0 || i >= rows_ || j < 0 || j >= columns_) Details::throwBadIndex(name_, i, j, rows_, columns_);
    return entries_[i * columns_ + j];
  }

 private:
  Scalar* entries_;
  int rows_;
  int columns_;
  const char* name_;
};

}  // namespace LSCM
