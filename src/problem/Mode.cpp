#include "problem/Mode.hpp"

#include <algorithm>
#include <stdexcept>

namespace LSCM::Details {

void Mode::hold(const Switching& switching) const {
  for (int k = 0; k < length(values); ++k) switching.switches[k].value.set(values[k]);
}

void Mode::release(int slide, bool up) {
  for (const Slide::Member& member : slides[slide].members)
    values[member.index] = up ? member.on : member.off;
  slides.erase(slides.begin() + slide);
}

void holdSide(const Switching& switching, const Slide& slide, bool on) {
  for (const Slide::Member& member : slide.members)
    switching.switches[member.index].value.set(on ? member.on : member.off);
}

const Switching::Group& groupOf(const Switching& switching, int index) {
  return *std::partition_point(switching.groups.begin(), switching.groups.end(),
                               [index](const Switching::Group& g) { return g.first + g.count <= index; });
}

std::vector<Partials> gradientOf(const Switching& switching, int index, double t, const double* x,
                                 const double* dx) {
  const Switching::Group& group = groupOf(switching, index);
  std::vector<Partials> all;
  if (!group.functions->sparseDerivatives(t, x, dx, all))
    throw std::invalid_argument("The functions of switches need sparseDerivatives.");
  std::vector<Partials> own;
  for (const Partials& entry : all) {
    if (entry.equation == index - group.first) own.push_back({0, entry.unknown, entry.dfdx, entry.dfddx});
  }
  return own;
}

}  // namespace LSCM::Details
