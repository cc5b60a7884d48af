#include "base/Archive.hpp"

#include <stdexcept>

#include "base/Quadruple.hpp"
#include "base/Share.hpp"

namespace LSCM::Details {

void Archive::expect(bool property) {
  if (!property) throw std::out_of_range("Its numbers do not fit together.");
}

void Archive::pass(double& value) {
  if (!reads_) return numbers_.push_back(value);
  expect(next_ < numbers_.size());
  value = numbers_[next_++];
}

/// The format has room for three doubles, which hold every long double in use too.
void Archive::pass(Quadruple& value) {
  double rest = 0;
  (*this)(value.x[0], value.x[1], rest);
}

void Archive::pass(Matrix& matrix) {
  int rows = matrix.rows();
  int columns = matrix.columns();
  (*this)(rows, columns);
  expect(rows == matrix.rows() && columns == matrix.columns());
  for (int j = 0; j < columns; ++j)
    for (int i = 0; i < rows; ++i) pass(matrix(i, j));
}

void Archive::pass(std::string& text) {
  std::vector<unsigned char> bytes(text.begin(), text.end());
  pass(bytes);
  text.assign(bytes.begin(), bytes.end());
}

int Archive::passCount(int count) {
  double value = count;
  pass(value);
  expect(!reads_ || (value >= 0 && value <= static_cast<double>(numbers_.size() - next_)));
  return static_cast<int>(value);
}

void archiveOwn(Archive& archive, const Share& share, std::vector<double>& own) {
  std::vector<double> all = archive.reads() ? std::vector<double>() : share.gather(own.data());
  archive(all);
  if (!archive.reads()) return;
  Archive::expect(length(all) == share.total());
  own = share.pick(all.data());
}

}  // namespace LSCM::Details
