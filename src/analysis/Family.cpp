#include "analysis/Family.hpp"

#include "base/Noise.hpp"
#include "linear/block/BlockQr.hpp"

namespace LSCM::Details {
namespace {

/// The structure's scales, with the common factor that the row weights assume at time t.
std::vector<double> scalesAt(double t, const Structure& structure, const Collocation& collocation) {
  const int interval = collocation.mesh().find(t);
  if (collocation.problem().hasSingularEnd()) {
    // The members are then told from unbounded solutions by their residuals, so the sizes of the weights have
    // to count.
    std::vector<double> sizes(structure.scales.size());
    for (int j = 0; j < length(sizes) && collocation.tiling().range.holds(interval); ++j)
      sizes[j] = collocation.assumedSize(interval, j);
    collocation.team().max(sizes);
    return sizes;
  }
  double factor = 0;
  for (int j = 0; j < length(structure.scales) && collocation.tiling().range.holds(interval); ++j)
    factor = std::max(factor, collocation.assumedSize(interval, j) / structure.scales[j]);
  factor = collocation.team().max(factor);
  std::vector<double> scales = structure.scales;
  for (double& scale : scales) scale *= factor;
  return scales;
}

/// At a singular end the unbounded solutions, which the polynomials cannot follow, raise a member's error so
/// much. Beyond the bound, no value would count.
constexpr double endAmplification = 1e3;
constexpr double mostEndError = 1e-5;

/// The mesh resolves a member whose relative error is below this.
constexpr double mostResolvedError = 1e-3;
/// The scatter of a member that has only rounding errors, and that of a singular value relative to the
/// largest.
constexpr double memberRounding = 1e-13;
constexpr double singularValueRounding = 16 * epsilon;

Uncertain scattered(double value, double error, long long draw) {
  Uncertain result = Uncertain::exactly(value);
  for (int copy = 1; copy < Uncertain::copies; ++copy)
    result.of[copy] += error * noise(Uncertain::copies * draw + copy);
  return result;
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

Family unrelatedFamily(const ProblemData& problem, const std::map<double, Structure>& structures) {
  const int l = structures.begin()->second.freedom();
  Family family{problem.boundedFreedom(l), {}};
  long long draw = 0;
  const auto random = [&draw](int rows, int columns) {
    Dense<Uncertain> entries(rows, columns);
    std::generate_n(entries.data(), rows * columns, [&draw] { return Uncertain::exactly(noise(++draw)); });
    return entries;
  };
  for (const auto& [t, structure] : structures) {
    const Dense<Uncertain> mixture = random(l, family.members);
    Family::Snapshot& snapshot = family.at[t] = localFamily(structure, t).at[t];
    snapshot.values = snapshot.values * mixture;
    snapshot.slopes = snapshot.slopes * mixture;
    const SingularEnd* const singular = problem.singularEndAt(t);
    if (singular == nullptr) continue;
    const Dense<Uncertain> limits =
        random(problem.size(), singular->lasting) * random(singular->lasting, family.members);
    for (const int j : problem.differentiated)
      for (int s = 0; s < family.members; ++s) snapshot.values(j, s) = snapshot.scales[j] * limits(j, s);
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

  const int members = collocation.problem().boundedFreedom(l);
  Family family{members, {}};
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

  // Per time and member, the unknowns and then their derivatives.
  const int m = space.unknowns();
  std::vector<double> states(structures.size() * members * 2 * m);
  std::vector<double> errors(members);
  std::vector<double> endErrors(members);
  Piecewise member = collocation.zero();
  for (int s = 0; s < members; ++s) {
    const int column = 2 * l - members + s;
    const double error =
        (svd.values[column] + singularValueRounding * svd.values[0]) / svd.values[2 * l - members - 1];
    // A mode that the mesh does not resolve, such as a layer that the solution lacks, is taken as it comes.
    family.resolved &= error < mostResolvedError;
    errors[s] = least < 0 || !(error < mostResolvedError) ? memberRounding : std::max(error, least);
    family.error = std::max(family.error, errors[s]);
    endErrors[s] = std::max(errors[s], std::min(endAmplification * error, mostEndError));
    qr->extend(&ends(0, column), *residual, member);
    std::size_t place = static_cast<std::size_t>(s) * 2 * m;
    for (const auto& [t, structure] : structures) {
      if (const int interval = mesh.find(t); member.range().holds(interval))
        member.evaluate<double>(interval, static_cast<double>(mesh.place(interval, t)), &states[place],
                                &states[place + m]);
      place += static_cast<std::size_t>(members) * 2 * m;
    }
  }
  collocation.team().sum(states);

  long long draw = 0;
  const double* state = states.data();
  for (const auto& [t, structure] : structures) {
    Family::Snapshot& snapshot = family.at[t];
    const bool singular = collocation.problem().singularEndAt(t) != nullptr;
    Dense<Uncertain> y(l, members);
    snapshot.values = snapshot.slopes = Dense<Uncertain>(m, members);
    for (int s = 0; s < members; ++s, state += 2 * m) {
      for (int i = 0; i < l; ++i)
        y(i, s) = scattered(state[structure.free[i]], errors[s] * snapshot.scales[structure.free[i]], draw++);
      // No structure relates the unknowns at a singular end, so there they are read off the members.
      const double rate = space.degree() * space.degree() / mesh.width(mesh.find(t));
      for (int j = 0; singular && j < m; ++j) {
        snapshot.values(j, s) = scattered(state[j], endErrors[s] * snapshot.scales[j], draw++);
        snapshot.slopes(j, s) = scattered(state[m + j], endErrors[s] * snapshot.scales[j] * rate, draw++);
      }
    }
    if (singular) continue;
    snapshot.values = structure.values * y;
    snapshot.slopes = structure.slopes * y;
  }
  return family;
}

}  // namespace LSCM::Details
