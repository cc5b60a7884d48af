#pragma once

#include <map>
#include <set>
#include <vector>

#include "base/Matrix.hpp"
#include "linear/block/Tiles.hpp"

namespace LSCM::Details {

/// Unknowns that are eliminated together: 2p is the values at mesh point p, 2i + 1 the interior of interval
/// i.
using Group = long long;
using GroupValues = std::map<Group, std::vector<double>>;

/// Dense rows in the columns of a few groups, with their right-hand side.
struct Element {
  std::vector<Group> groups;
  Matrix rows;
  std::vector<double> rhs;
};

/// Frontal QR for the few unknowns that the regular merges leave: each step stacks the elements that touch a
/// group, and factors them into that group's rows of R and one new element.
class Fronts {
 public:
  Fronts(const Kernels& kernels, int ends, int interior)
      : kernels_(&kernels), ends_(ends), interior_(interior) {}

  int size(Group group) const { return group % 2 == 0 ? ends_ : interior_; }

  /// Returns the element's number.
  int add(Element element);
  Element& element(int number) { return elements_[number]; }
  const Element& element(int number) const { return elements_[number]; }
  /// The elements that no step has used, and the groups that they touch.
  const std::vector<int>& pending() const { return pending_; }
  std::set<Group> pendingGroups() const;

  void eliminate(Group group);
  int steps() const { return length(fronts_); }
  bool hasZeroPivot() const;

  /// Takes the elements' right-hand sides through the steps from `first` to before `end`.
  /// Returns the squared norm of the parts that these steps' unknowns will fit.
  double reflect(int first, int end);
  /// Adds the groups of those steps to `values`, which holds the groups that they left.
  void substitute(int first, int end, GroupValues& values);
  /// The transposes of both for all steps, in the reverse order. `values` is used up, and may lack groups.
  void solveTransposed(GroupValues& values);

 private:
  struct Front {
    std::vector<int> inputs;
    std::vector<Group> groups;  ///< the eliminated one first
    Tiles qr;
    Buffer y;
    int output = -1;
  };

  const Kernels* kernels_;
  int ends_;
  int interior_;
  std::vector<Element> elements_;
  std::vector<int> pending_;
  std::vector<Front> fronts_;
};

}  // namespace LSCM::Details
