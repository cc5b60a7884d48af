#include "linear/block/RankTree.hpp"

#include <algorithm>

#include "discrete/Mesh.hpp"

namespace LSCM::Details {
namespace {

/// Per element: its numbers of groups and rows, the groups, and the entries.
std::vector<double> pack(const Fronts& fronts) {
  std::vector<double> message;
  for (const int number : fronts.pending()) {
    const Element& element = fronts.element(number);
    message.push_back(length(element.groups));
    message.push_back(element.rows.rows());
    for (const Group group : element.groups) message.push_back(static_cast<double>(group));
    message.insert(message.end(), element.rows.data(),
                   element.rows.data() + element.rows.rows() * element.rows.columns());
  }
  return message;
}

std::vector<int> unpack(const std::vector<double>& message, Fronts& fronts) {
  std::vector<int> numbers;
  for (auto next = message.begin(); next != message.end();) {
    Element element;
    element.groups.resize(static_cast<std::size_t>(*next++));
    const auto rows = static_cast<int>(*next++);
    int columns = 0;
    for (Group& group : element.groups) {
      group = static_cast<Group>(*next++);
      columns += fronts.size(group);
    }
    element.rows = Matrix(rows, columns);
    std::copy_n(next, rows * columns, element.rows.data());
    next += rows * columns;
    numbers.push_back(fronts.add(std::move(element)));
  }
  return numbers;
}

}  // namespace

RankTree::RankTree(Team team, int intervals, const std::set<Group>& kept, Fronts& fronts)
    : team_(std::move(team)) {
  const int rank = team_.rank();
  const int ranks = team_.size();
  for (int step = 1; step < ranks; step *= 2) {
    if (rank % (2 * step) != 0) {
      parent_ = rank - step;
      team_.send(pack(fronts), parent_);
      break;
    }
    if (rank + step >= ranks) continue;
    Child child{rank + step, unpack(team_.receive(rank + step), fronts), {}, fronts.steps(), 0};
    for (const int number : child.elements)
      child.groups.insert(fronts.element(number).groups.begin(), fronts.element(number).groups.end());
    const Group left = 2LL * shareOf(intervals, rank, ranks).first;
    const Group right = 2LL * shareOf(intervals, std::min(rank + 2 * step, ranks) - 1, ranks).end();
    for (const Group group : fronts.pendingGroups()) {
      if (group > left && group < right && kept.count(group) == 0) fronts.eliminate(group);
    }
    child.endStep = fronts.steps();
    children_.push_back(std::move(child));
  }
}

double RankTree::up(Fronts& fronts) const {
  double squares = 0;
  for (const Child& child : children_) {
    const std::vector<double> message = team_.receive(child.rank);
    auto next = message.begin();
    for (const int number : child.elements) {
      for (double& value : fronts.element(number).rhs) value = *next++;
    }
    squares += fronts.reflect(child.firstStep, child.endStep);
  }
  if (parent_ >= 0) {
    std::vector<double> message;
    for (const int number : fronts.pending())
      message.insert(message.end(), fronts.element(number).rhs.begin(), fronts.element(number).rhs.end());
    team_.send(message, parent_);
  }
  return squares;
}

void RankTree::down(Fronts& fronts, GroupValues& values) const {
  if (parent_ >= 0) {
    const std::vector<double> message = team_.receive(parent_);
    auto next = message.begin();
    for (const Group group : fronts.pendingGroups()) {
      values[group].assign(next, next + fronts.size(group));
      next += fronts.size(group);
    }
  }
  for (auto child = children_.rbegin(); child != children_.rend(); ++child) {
    fronts.substitute(child->firstStep, child->endStep, values);
    std::vector<double> message;
    for (const Group group : child->groups)
      message.insert(message.end(), values.at(group).begin(), values.at(group).end());
    team_.send(message, child->rank);
  }
}

}  // namespace LSCM::Details
