#include "analysis/Family.hpp"

#include "base/Noise.hpp"
#include "linear/block/BlockQr.hpp"

namespace LSCM::Details {
namespace {

/// The structure's scales, with the common factor that the row weights assume at time t.
std::vector<double> scalesAt(double t, const Structure& structure, const Collocation& collocation) {
  const int interval = collocation.mesh().find(t);
  double factor = 0;
  for (int j = 0; j < length(structure.scales) && collocation.tiling().range.holds(interval); ++j)
    factor = std::max(factor, collocation.assumedSize(interval, j) / structure.scales[j]);
  factor = collocation.team().max(factor);
  std::vector<double> scales = structure.scales;
  for (double& scale : scales) scale *= factor;
  return scales;
}

}  // namespace

Family localFamily(const Structure& structure, double t) {
  Family::Snapshot snapshot{structure.values, structure.slopes, structure.scales, structure.unit};
  for (int s = 0; s < structure.freedom(); ++s) {
    for (int j = 0; j < snapshot.values.rows(); ++j) {
      snapshot.values(j, s) = structure.scales[structure.free[s]] * snapshot.values(j, s);
      snapshot.slopes(j, s) = structure.scales[structure.free[s]] * snapshot.slopes(j, s);
    }
  }
  return {structure.freedom(), {{t, snapshot}}};
}

Family unrelatedFamily(const std::map<double, Structure>& structures) {
  const int l = structures.begin()->second.freedom();
  Family family{l, {}};
  long long draw = 0;
  for (const auto& [t, structure] : structures) {
    Dense<Uncertain> mixture(l, l);
    std::generate_n(mixture.data(), l * l, [&draw] { return Uncertain::exactly(noise(++draw)); });
    Family::Snapshot& snapshot = family.at[t] = localFamily(structure, t).at[t];
    snapshot.values = snapshot.values * mixture;
    snapshot.slopes = snapshot.slopes * mixture;
  }
  return family;
}

Family globalFamily(const std::map<double, Structure>& structures, Collocation& collocation,
                    const Piecewise& x, double least) {
  const Space& space = collocation.space();
  const Mesh& mesh = collocation.mesh();
  const int k = space.ends();
  const int l = structures.begin()->second.freedom();
  Seconds unused;
  std::optional<BlockQr> qr;
  std::optional<Residual> residual;
  collocation.team().together([&] {
    qr.emplace(collocation, unused);
    residual.emplace(collocation.tiling());
  });
  const Matrix rows = qr->factorEquations(x, *residual);

  Family family{l, {}};
  for (const auto& [t, structure] : structures)
    family.at[t] = {{}, {}, scalesAt(t, structure, collocation), structure.unit};

  // Only consistent end values compete, for the others can be as cheap as the error of the discretisation.
  Matrix consistent(2 * k, 2 * l);
  for (int end = 0; end < 2; ++end) {
    const double t = end == 0 ? mesh.begin() : mesh.end();
    const Structure& structure = structures.at(t);
    for (int s = 0; s < l; ++s)
      for (int i = 0; i < k; ++i)
        consistent(end * k + i, end * l + s) =
            structure.values(space.differentiated()[i], s).value() * family.at[t].scales[structure.free[s]];
  }
  const SingularValues svd = singularValues(rows * consistent);
  const Matrix ends = consistent * svd.right;

  // Per time, the free unknowns of each member.
  std::vector<double> free(structures.size() * l * l);
  std::vector<double> values(space.unknowns());
  Piecewise member = collocation.zero();
  for (int s = 0; s < l; ++s) {
    qr->extend(&ends(0, l + s), *residual, member);
    std::size_t place = static_cast<std::size_t>(s) * l;
    for (const auto& [t, structure] : structures) {
      if (const int interval = mesh.find(t); member.range().holds(interval)) {
        member.evaluate<double>(interval, static_cast<double>(mesh.place(interval, t)), values.data(),
                                nullptr);
        for (int i = 0; i < l; ++i) free[place + i] = values[structure.free[i]];
      }
      place += static_cast<std::size_t>(l) * l;
    }
  }
  collocation.team().sum(free);

  long long place = 0;
  for (const auto& [t, structure] : structures) {
    Family::Snapshot& snapshot = family.at[t];
    Dense<Uncertain> y(l, l);
    for (int s = 0; s < l; ++s) {
      double error = (svd.values[l + s] + 16 * epsilon * svd.values[0]) / svd.values[l - 1];
      // A mode that the mesh does not resolve, such as a layer that the solution lacks, is taken as it comes.
      family.resolved &= error < 1e-3;
      error = least < 0 || !(error < 1e-3) ? 1e-13 : std::max(error, least);
      family.error = std::max(family.error, error);
      for (int i = 0; i < l; ++i, ++place) {
        y(i, s) = Uncertain::exactly(free[place]);
        for (int copy = 1; copy < Uncertain::copies; ++copy)
          y(i, s).of[copy] +=
              error * noise(Uncertain::copies * place + copy) * snapshot.scales[structure.free[i]];
      }
    }
    snapshot.values = structure.values * y;
    snapshot.slopes = structure.slopes * y;
  }
  return family;
}

}  // namespace LSCM::Details
