#include "problem/Tangent.hpp"

#include <stdexcept>
#include "base/Finite.hpp"

namespace LSCM::Details {

bool Tangent::isFinite() const {
  const std::size_t entries = f.size() * byValue.rows();
  return allFinite(f.data(), f.size()) && allFinite(byValue.data(), entries) &&
         allFinite(bySlope.data(), entries);
}

std::optional<Tangent> tangentAt(const Model& model, int equations, double t, const std::vector<double>& x,
                                 const std::vector<double>& dx) {
  Tangent tangent{std::vector<double>(equations), Matrix(length(x), equations), Matrix(length(x), equations)};
  try {
    model.linearise({1, &t, x.data(), dx.data()}, tangent.f.data(), tangent.byValue.data(),
                    tangent.bySlope.data());
  } catch (const std::domain_error&) {
    return std::nullopt;
  }
  return tangent;
}

std::vector<Partials> partialsOf(const Model& model, int unknowns, double t, const double* x,
                                 const double* dx) {
  std::vector<Partials> partials;
  if (model.sparseDerivatives(t, x, dx, partials)) return partials;
  const std::optional<Tangent> tangent =
      tangentAt(model, unknowns, t, {x, x + unknowns}, {dx, dx + unknowns});
  for (int e = 0; tangent && e < unknowns; ++e)
    for (int j = 0; j < unknowns; ++j)
      partials.push_back({e, j, tangent->byValue(j, e), tangent->bySlope(j, e)});
  return partials;
}

}  // namespace LSCM::Details
