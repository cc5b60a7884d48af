#include "linear/block/Fronts.hpp"

#include <algorithm>

namespace LSCM::Details {

int Fronts::add(Element element) {
  element.rhs.resize(element.rows.rows());
  elements_.push_back(std::move(element));
  pending_.push_back(length(elements_) - 1);
  return pending_.back();
}

std::set<Group> Fronts::pendingGroups() const {
  std::set<Group> groups;
  for (const int number : pending_)
    groups.insert(elements_[number].groups.begin(), elements_[number].groups.end());
  return groups;
}

void Fronts::eliminate(Group group) {
  const auto firstInput = std::stable_partition(pending_.begin(), pending_.end(), [&](int number) {
    const std::vector<Group>& own = elements_[number].groups;
    return std::find(own.begin(), own.end(), group) == own.end();
  });
  std::vector<int> inputs(firstInput, pending_.end());
  pending_.erase(firstInput, pending_.end());

  const int pivots = size(group);
  std::vector<Group> groups{group};
  std::map<Group, int> start{{group, 0}};
  int columns = pivots;
  int rows = 0;
  for (const int number : inputs) {
    rows += elements_[number].rows.rows();
    for (const Group other : elements_[number].groups) {
      if (!start.emplace(other, columns).second) continue;
      groups.push_back(other);
      columns += size(other);
    }
  }

  Tiles qr(*kernels_, 1, std::max(rows, columns), columns, 1);
  qr.zero(0);
  int row = 0;
  for (const int number : inputs) {
    const Element& input = elements_[number];
    const double* source = input.rows.data();
    for (const Group other : input.groups) {
      for (int j = 0; j < size(other); ++j, source += input.rows.rows())
        std::copy_n(source, input.rows.rows(), &qr.at(0, row, start[other] + j));
    }
    row += input.rows.rows();
  }
  qr.factor(0);

  int output = -1;
  if (columns > pivots) {
    Element rest{{groups.begin() + 1, groups.end()},
                 Matrix(std::max(0, std::min(rows, columns) - pivots), columns - pivots),
                 {}};
    for (int j = 0; j < rest.rows.columns(); ++j)
      for (int i = 0; i <= j && i < rest.rows.rows(); ++i) rest.rows(i, j) = qr.at(0, pivots + i, pivots + j);
    output = add(std::move(rest));
  }
  Buffer y(qr.vectorSize());
  fronts_.push_back({std::move(inputs), std::move(groups), std::move(qr), std::move(y), output});
}

bool Fronts::hasZeroPivot() const {
  return std::any_of(fronts_.begin(), fronts_.end(),
                     [this](const Front& front) { return front.qr.hasZeroPivot(0, size(front.groups[0])); });
}

double Fronts::reflect(int first, int end) {
  double squares = 0;
  for (int step = first; step < end; ++step) {
    Front& front = fronts_[step];
    front.y.zero();
    double* next = front.y.data();
    for (const int number : front.inputs)
      next = std::copy(elements_[number].rhs.begin(), elements_[number].rhs.end(), next);
    front.qr.reflect(0, front.y.data());
    const int pivots = size(front.groups[0]);
    squares += sumOfSquares(front.y.data(), pivots);
    if (front.output < 0) continue;
    std::vector<double>& rhs = elements_[front.output].rhs;
    std::copy_n(front.y.data() + pivots, rhs.size(), rhs.begin());
  }
  return squares;
}

void Fronts::substitute(int first, int end, GroupValues& values) {
  for (int step = end - 1; step >= first; --step) {
    Front& front = fronts_[step];
    const int pivots = size(front.groups[0]);
    double* next = front.y.data() + pivots;
    for (int g = 1; g < length(front.groups); ++g) {
      const std::vector<double>& known = values.at(front.groups[g]);
      next = std::copy(known.begin(), known.end(), next);
    }
    front.qr.substitute(0, pivots, front.y.data());
    values[front.groups[0]].assign(front.y.data(), front.y.data() + pivots);
  }
}

}  // namespace LSCM::Details
