#include <algorithm>
#include <stdexcept>

#include "LSCM_Nodes.hpp"
#include "base/Text.hpp"
#include "polynomial/Interpolation.hpp"
#include "polynomial/Nodes.hpp"

namespace LSCM {

using namespace Details;

Nodes::Nodes(const std::string& family, int count) {
  const std::vector<std::string> names = nodeFamilyNames();
  const auto found = std::find(names.begin(), names.end(), family);
  if (found == names.end())
    throw std::invalid_argument(
        concat("There are no \"", family, "\" nodes. The nearest are \"", nearest(family, names), "\"."));
  Rule rule = makeRule(static_cast<NodeFamily>(found - names.begin()), count);
  points_ = std::move(rule.nodes);
  weights_ = std::move(rule.weights);
}

Nodes::Nodes(const std::vector<double>& points)
    : points_(points.begin(), points.end()), weights_(makeRule(points).weights) {}

double Nodes::lebesgueConstant() const { return Details::lebesgueConstant(points_); }

double Nodes::condition() const { return vandermondeCondition(points_); }

}  // namespace LSCM
