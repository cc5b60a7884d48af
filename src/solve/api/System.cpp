#include <stdexcept>

#include "base/Access.hpp"
#include "base/Finite.hpp"
#include "base/Text.hpp"
#include "base/Tpetra.hpp"
#include "problem/Application.hpp"
#include "solve/api/SolutionData.hpp"
#include "solve/api/SystemData.hpp"
#include "solve/setup/FixedMesh.hpp"
#include "solve/verify/Inspection.hpp"

namespace LSCM {

using namespace Details;

System Details::assembleSystem(const std::shared_ptr<const ProblemData>& problem, const Options& options,
                               const Team& team) {
  const auto origin = std::make_shared<Origin>();
  origin->problem = problem;
  origin->options = options;
  Meter meter(team, std::nullopt);
  const Context context{*problem, options, team, meter};
  if (!options.fixesMesh())
    throw std::invalid_argument("Solver::assemble needs the parameter \"Intervals\" or \"Mesh\".");
  const int index = indexOf(structureAtGuess(context), *problem);
  context.checkScheme(index);
  const int degree = context.degreeFor(index);
  const std::shared_ptr<const Mesh> mesh = fixedMesh(context, degree, true);
  std::optional<Residual> residual;
  team.together([&] {
    origin->collocation = context.collocation(mesh, degree, context.weighting());
    origin->point = origin->collocation->zero();
    residual.emplace(origin->collocation->tiling());
  });
  if (!problem->isLinear()) setGuess(context, *origin->point);
  if (problem->application) {
    const RCP<const CrsMatrix> matrix =
        origin->spatial.emplace(*origin->collocation, false).assemble(*origin->point, *residual);
    return Access::make<System>(std::make_shared<const SystemData>(
        SystemData{problem->application->team(), matrix, makeMatrix({}, matrix->getDomainMap()),
                   origin->spatial->toVector(*residual), origin}));
  }
  SparseAssembly& assembly = origin->assembly.emplace(*origin->collocation, makeBasis(options, degree));
  assembly.assemble(*origin->point, *residual);
  return Access::make<System>(std::make_shared<const SystemData>(
      SystemData{team, assembly.matrix(), assembly.constraints(), assembly.toVector(*residual), origin}));
}

void Details::checkMap(const MultiVector& vectors, const Map& map, const char* name) {
  if (vectors.getMap()->isSameAs(map)) return;
  throw std::invalid_argument(concat(name, " has ", vectors.getGlobalLength(),
                                     " rows on another map than the system's, which has ",
                                     map.getGlobalNumElements(), "."));
}

System::System(const RCP<const CrsMatrix>& matrix, const RCP<const CrsMatrix>& constraints,
               const RCP<const Vector>& rightHandSide) {
  if (matrix.is_null() || rightHandSide.is_null())
    throw std::invalid_argument("The matrix or the right-hand side is null.");
  const Team team(matrix->getComm());
  for (const auto& [own, name] :
       {std::pair(matrix, "The matrix"), std::pair(constraints, "The matrix of constraints")}) {
    if (own.is_null()) continue;
    if (!own->isFillComplete()) throw std::invalid_argument(concat(name, " is not fill-complete."));
    if (!own->getRowMap()->isSameAs(*own->getRangeMap()))
      throw std::invalid_argument(concat(name, " has a row map other than its range map."));
    if (!own->getDomainMap()->isSameAs(*matrix->getDomainMap())) {
      throw std::invalid_argument(concat("The constraints have ", own->getGlobalNumCols(),
                                         " columns on another domain map than the matrix, which has ",
                                         matrix->getGlobalNumCols(), "."));
    }
    const std::vector<double> values = hostRows(*own).values;
    if (team.any(!allFinite(values)))
      throw std::invalid_argument(concat(name, " has an entry that is not finite."));
  }
  checkMap(*rightHandSide, *matrix->getRangeMap(), "The right-hand side");
  const RCP<const CrsMatrix> own =
      constraints.is_null() ? makeMatrix({}, matrix->getDomainMap()).getConst() : constraints;
  data_ = std::make_shared<const SystemData>(SystemData{team, matrix, own, rightHandSide, nullptr});
}

RCP<const CrsMatrix> System::matrix() const { return data_->matrix; }

RCP<const CrsMatrix> System::constraints() const { return data_->constraints; }

RCP<const Vector> System::rightHandSide() const { return data_->rhs; }

Solution System::solution(const Vector& coefficients) const {
  if (!data_->origin) throw std::logic_error("Only a System from Solver::assemble stands for a function.");
  checkMap(coefficients, *matrix()->getDomainMap(), "The vector of coefficients");
  const Origin& origin = *data_->origin;
  Piecewise x = origin.collocation->zero();
  if (origin.spatial) {
    origin.spatial->toFunction(coefficients, x);
  } else {
    origin.assembly->coordinates().toFunction(localValues(coefficients).data(), x);
  }
  x.add(*origin.point);
  Vector residual(*rightHandSide(), Teuchos::Copy);
  matrix()->apply(coefficients, residual, Teuchos::NO_TRANS, -1, 1);
  Attempt attempt(Verdict{Status::Solved, "The coefficients were given, and nothing was checked."});
  attempt.x = std::move(x);
  attempt.residual = residual.norm2();
  Meter meter(origin.collocation->team(), std::nullopt);
  return makeSolution({*origin.problem, origin.options, meter.peers(), meter}, std::move(attempt));
}

RCP<Vector> Solution::coefficients() const {
  const std::shared_ptr<const Piecewise> held = data_->piecewise();
  const Piecewise& function = *held;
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
