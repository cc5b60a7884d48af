#include <stdexcept>

#include "base/Access.hpp"
#include "base/Text.hpp"
#include "base/Tpetra.hpp"
#include "linear/block/BlockQr.hpp"
#include "solve/Driver.hpp"
#include "solve/SolutionData.hpp"
#include "solve/SystemData.hpp"

namespace LSCM {

using namespace Details;

System Details::assembleSystem(const std::shared_ptr<const ProblemData>& problem, const Options& options,
                               const Team& team) {
  const auto origin = std::make_shared<Origin>(Origin{problem, options, nullptr, {}, {}});
  Report report;
  const Context context{*problem, options, team, report};
  const Fixed fixed = fixedDiscretisation(context, true);
  std::optional<Residual> residual;
  team.together([&] {
    const std::shared_ptr<const Scheme> scheme = context.scheme(fixed.degree);
    const int own = shareOf(fixed.mesh->intervals(), team.rank(), team.size()).count;
    origin->collocation =
        std::make_unique<Collocation>(*problem, scheme, fixed.mesh, team, context.weighting(),
                                      BlockQr::lanesFor(scheme->space->columns(), own));
    origin->point = origin->collocation->zero();
    residual.emplace(origin->collocation->tiling());
  });
  SparseAssembly& assembly = origin->assembly.emplace(*origin->collocation, makeBasis(options, fixed.degree));
  assembly.assemble(*origin->point, *residual);
  return Access::make<System>(std::make_shared<const SystemData>(
      SystemData{team, assembly.matrix(), assembly.constraints(), assembly.toVector(*residual), origin}));
}

void Details::checkMap(const MultiVector& vectors, const Map& map, const char* name) {
  if (vectors.getMap()->isSameAs(map)) return;
  throw std::invalid_argument(concat(name, " has ", vectors.getGlobalLength(),
                                     " rows on another map than the system's, "
                                     "which has ",
                                     map.getGlobalNumElements(), "."));
}

RCP<const CrsMatrix> System::matrix() const { return data_->matrix; }

RCP<const CrsMatrix> System::constraints() const { return data_->constraints; }

RCP<const Vector> System::rightHandSide() const { return data_->rhs; }

Solution System::solution(const Vector& coefficients) const {
  checkMap(coefficients, *matrix()->getDomainMap(), "The vector of coefficients");
  const Origin& origin = *data_->origin;
  Piecewise x = origin.collocation->zero();
  origin.assembly->coordinates().toFunction(localValues(coefficients).data(), x);
  Vector residual(*rightHandSide(), Teuchos::Copy);
  matrix()->apply(coefficients, residual, Teuchos::NO_TRANS, -1, 1);
  Report report;
  report.status = Status::Solved;
  report.message = "The coefficients were given, and nothing was checked.";
  report.residual = residual.norm2();
  return makeSolution({*origin.problem, origin.options, data_->team, report}, std::move(x));
}

RCP<Vector> Solution::coefficients() const {
  const Piecewise& function = data_->existing();
  const Team& team = data_->team;
  const Range range = shareOf(function.mesh().intervals(), team.rank(), team.size());
  std::vector<double> values(static_cast<std::size_t>(range.count) * function.space().columns());
  const BasisCoordinates coordinates(std::make_shared<Space>(function.space()),
                                     makeBasis(data_->options, function.space().degree()));
  coordinates.fromFunction(function, range, values.data());
  RCP<Vector> result = Teuchos::rcp(new Vector(contiguousMap(values.size(), team.comm())));
  setLocalValues(*result, values.data());
  return result;
}

}  // namespace LSCM
