#include <Tpetra_CrsMatrix.hpp>
#include <cmath>

#include "Lookalike.hpp"
#include "base/Access.hpp"
#include "base/Noise.hpp"
#include "problem/Application.hpp"
#include "problem/ProblemData.hpp"
#include "support/Support.hpp"

using namespace Lookalike;
using LSCM::Status;
using Support::Refuses;
using Support::world;
using testing::AllOf;
using testing::Contains;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pointwise;

namespace {

LSCM::Problem problemOf(const Habits& habits, LSCM::Interval interval = {0, 1}) {
  return LSCM::makeProblem(model(habits), interval);
}

/// Expects these values of all unknowns at the end, and returns the report.
LSCM::Report expectEnd(const LSCM::Problem& problem, const Values& end, double tolerance = 1e-7,
                       const Teuchos::ParameterList& parameters = {}) {
  const LSCM::Solution solution = Support::solve(problem, parameters);
  EXPECT_EQ(solution.status(), Status::Solved) << solution.report();
  if (solution.exists()) {
    EXPECT_THAT(solution.at(problem.interval().end).x, Pointwise(DoubleNear(tolerance), end));
  }
  return solution.report();
}

/// The same for a model whose W has to be taken as it is.
void expectSilently(const Habits& habits, const Values& end) {
  EXPECT_THAT(expectEnd(problemOf(habits), end).warnings, IsEmpty());
}

/// The same for a model with many unknowns.
void expectLarge(const Habits& habits, const Values& end) {
  EXPECT_THAT(expectEnd(problemOf(habits), end, 1e-6, Support::fixed(7, 2)).warnings,
              testing::Each(HasSubstr("jumped as under an impulse")));
}

/// sin t, cos t, 1 / (1 + t), and the product of the first and the third as an algebraic unknown.
void mixed(Call& c) {
  c.f = {c.dx[0] - c.x[1], c.dx[1] + c.x[0], c.dx[2] + c.x[2] * c.x[2], c.x[3] - c.x[0] * c.x[2]};
  c.w = {{{0, 0}, c.alpha},
         {{0, 1}, -c.beta},
         {{1, 0}, c.beta},
         {{1, 1}, c.alpha},
         {{2, 2}, c.alpha + 2 * c.beta * c.x[2]},
         {{3, 0}, -c.beta * c.x[2]},
         {{3, 2}, -c.beta * c.x[0]},
         {{3, 3}, c.beta}};
}
const Values mixedStart{0, 1, 1, 0};
const Values mixedEnd{std::sin(1), std::cos(1), 0.5, std::sin(1) / 2};

std::vector<Space> spacesOfFour() {
  return {serial(4),
          replicated(4),
          spmd(4),
          tpetra(4),
          replicatedTpetra(4),
          reversedTpetra(4),
          epetra(4),
          product({serial(1), serial(3)}),
          product({tpetra(2), product({replicated(1), spmd(1)})})};
}

TEST(SpacesOnRanks, AnySpaceIsTakenAndGetsItsVectorBack) {
  for (const Space& space : spacesOfFour()) {
    SCOPED_TRACE(space->description());
    const LSCM::Solution solution = Support::solve(problemOf({space, mixedStart, mixed}));
    ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
    EXPECT_THAT(solution.report().warnings, IsEmpty());
    EXPECT_THAT(solution.names(), ElementsAre("x[0]", "x[1]", "x[2]", "x[3]"));
    const auto x = LSCM::toThyra(*solution.vector(1), space);
    EXPECT_TRUE(x->space()->isCompatible(*space));
    EXPECT_THAT(whole(*x), Pointwise(DoubleNear(1e-7), mixedEnd));
    const auto back = LSCM::toTpetra(*x);
    ASSERT_TRUE(back->getMap()->isSameAs(*solution.vector(1)->getMap()));
    back->update(-1, *solution.vector(1), 1);
    EXPECT_EQ(back->normInf(), 0);
  }
}

TEST(SpacesOnRanks, AVectorOfAnotherSpaceIsRefused) {
  EXPECT_THAT([] { LSCM::toThyra(*LSCM::toTpetra(*Thyra::createMember(spmd(5))), spmd(4)); },
              Refuses<std::invalid_argument>("not on the map"));
}

TEST(SpacesOnRanks, AnExceptionOnOneRankOfAReplicatedModelReachesAll) {
  const auto body = [](Call& c) {
    if (c.t > 0.9 && world()->getRank() == world()->getSize() - 1) throw std::runtime_error("the table ends");
    mixed(c);
  };
  EXPECT_THAT(
      [&] {
        Support::solve(problemOf({replicated(4), mixedStart, body}));
      },
      Refuses<std::runtime_error>("the table ends"));
}

TEST(OperatorsOnRanks, AnyFormOfWIsTaken) {
  for (const auto& [space, matrix] :
       {std::pair(tpetra(4), Storage::Tpetra), std::pair(epetra(4), Storage::Epetra),
        std::pair(product({tpetra(3), tpetra(1)}), Storage::Blocked), std::pair(spmd(4), Storage::Applied),
        std::pair(serial(4), Storage::WithSolver), std::pair(spmd(4), Storage::None)}) {
    SCOPED_TRACE(static_cast<int>(matrix));
    expectSilently({space, mixedStart, mixed, matrix}, mixedEnd);
  }
}

/// In the unknowns x, y, u, v and the tension.
void pendulum(Call& c) {
  const Values& x = c.x;
  c.f = {c.dx[0] - x[2], c.dx[1] - x[3], c.dx[2] + x[4] * x[0], c.dx[3] + x[4] * x[1] + 9.81,
         x[0] * x[0] + x[1] * x[1] - 1};
  for (const std::size_t j : {0U, 1U}) {
    c.w[{j, j}] = c.w[{j + 2, j + 2}] = c.alpha;
    c.w[{j, j + 2}] = -c.beta;
    c.w[{j + 2, j}] = c.beta * x[4];
    c.w[{j + 2, 4}] = c.beta * x[j];
    c.w[{4, j}] = 2 * c.beta * x[j];
  }
}
// At t = 1, from the closed form in Jacobi functions.
constexpr double tension = 4.8562694074846766;

TEST(Operators, ThePendulumHasIndexThreeWithoutWAndWithASolver) {
  for (const Storage matrix : {Storage::None, Storage::WithSolver}) {
    const LSCM::Solution solution = Support::solve(problemOf({serial(5), {1, 0, 0, 0, 0}, pendulum, matrix}));
    ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
    EXPECT_EQ(solution.report().index, 3);
    EXPECT_THAT(solution.report().warnings, IsEmpty());
    EXPECT_NEAR(solution("x[4]", 1), tension, 1e-6);
  }
}

TEST(Operators, DifferencesKeepASingularMassMatrixSingular) {
  // The derivatives enter only as u' with u = 0.3 x - 0.7 y. So u = exp(-t), and y = sin t.
  const auto body = [](Call& c) {
    const double u = 0.3 * c.x[0] - 0.7 * c.x[1];
    const double du = 0.3 * c.dx[0] - 0.7 * c.dx[1];
    c.f = {du + u, 1.9 * (du + u) + c.x[1] - std::sin(c.t)};
  };
  const Values end{(std::exp(-1) + 0.7 * std::sin(1)) / 0.3, std::sin(1)};
  EXPECT_EQ(expectEnd(problemOf({serial(2), {1 / 0.3, 0}, body, Storage::None}), end).index, 1);
}

TEST(Operators, DifferencesFindATinyCapacitanceAndStayInTheDomain) {
  const auto body = [](Call& c) {
    if (c.x[1] < 0) throw std::domain_error("negative");
    c.f = {1e-18 * c.dx[0] + c.x[0] - 1, c.dx[1] + c.x[1] * std::sqrt(c.x[1]) - 1 - c.t * std::sqrt(c.t)};
  };
  const LSCM::Problem problem = problemOf({serial(2), {1, 0}, body, Storage::None});
  const auto& data = gathered(*LSCM::Details::Access::data(problem));
  EXPECT_THAT(data.differentiated, ElementsAre(0, 1));
  EXPECT_THAT(problem.checkJacobians(0.5, {1.2, 0.5}, {0, 1}), IsEmpty());
}

/// A ring with x_i' = (x_{i+1} - x_i) (x_{i-1} - 1) - x_i^2. Its even state is 1 / (1 + t), and at the start
/// all entries beside the diagonal are 0.
void ring(Call& c) {
  const std::size_t n = c.x.size();
  for (std::size_t i = 0; i < n; ++i) {
    const std::size_t before = (i + n - 1) % n;
    const std::size_t after = (i + 1) % n;
    c.f[i] = c.dx[i] - (c.x[after] - c.x[i]) * (c.x[before] - 1) + c.x[i] * c.x[i];
    if (!c.wantsW) continue;
    c.w[{i, before}] = -c.beta * (c.x[after] - c.x[i]);
    c.w[{i, after}] = -c.beta * (c.x[before] - 1);
    c.w[{i, i}] = c.alpha + c.beta * (c.x[before] - 1 + 2 * c.x[i]);
  }
}

TEST(OperatorsOnRanks, ALargeModelKeepsEntriesThatStartAsZero) {
  for (const Storage matrix : {Storage::Applied, Storage::Dense, Storage::None}) {
    const Habits habits{spmd(66), Values(66, 1), ring, matrix};
    EXPECT_EQ(gathered(*LSCM::Details::Access::data(problemOf(habits))).application->columns().size(),
              3 * 66);
    expectLarge(habits, Values(66, 0.5));
  }
}

TEST(Operators, ProbingCostsOneProductForEachColour) {
  const LSCM::Problem problem = problemOf({serial(90), Values(90, 1), ring, Storage::Applied});
  const Values x(90, 0.7);
  const double t = 0;
  Values f(90), byValue(270), bySlope(270);
  const long long before = products();
  gathered(*LSCM::Details::Access::data(problem))
      .application->lineariseSparse({1, &t, x.data(), x.data()}, f.data(), byValue.data(), bySlope.data());
  // Two matrices, each with three colours and one product that checks the pattern.
  EXPECT_EQ(products() - before, 8);
}

TEST(OperatorsOnRanks, AnEntryThatAppearsLaterInALargeOperatorIsRefused) {
  const auto body = [](Call& c) {
    ring(c);
    if (c.t < 0.2 || c.t > 0.3) return;
    c.f[3] += c.x[40];
    c.w[{3, 40}] = c.beta;
  };
  EXPECT_THAT(
      [&] {
        Support::solve(problemOf({spmd(66), Values(66, 1), body, Storage::Applied}), Support::fixed(7, 2));
      },
      Refuses<std::invalid_argument>("row 3 of W", "lacked at the start"));
}

TEST(FormsOnRanks, TheExplicitFormIsTakenWithAnyInputs) {
  const auto body = [](Call& c) {
    c.f = {c.x[1], -c.x[0], -c.p[0] * c.x[2] * c.x[2]};
    c.w = {{{0, 1}, c.beta}, {{1, 0}, -c.beta}, {{2, 2}, -2 * c.beta * c.p[0] * c.x[2]}};
  };
  using Inputs = decltype(Habits::inputs);
  for (const Inputs& inputs : {Inputs{}, Inputs{Arguments::IN_ARG_t, Arguments::IN_ARG_beta}})
    for (const Storage matrix : {Storage::Dense, Storage::None})
      expectSilently({spmd(3), {0, 1, 1}, body, matrix, inputs, {}, {}, {3}},
                     {std::sin(1), std::cos(1), 0.25});
}

TEST(Forms, AModelThatDeclaresXDotAndRejectsItIsExplicit) {
  const auto body = [](Call& c) {
    if (!c.dx.empty()) throw std::logic_error("explicit only");
    c.f = {-2 * c.t * c.x[0]};
  };
  expectSilently({serial(1), {1}, body, Storage::None, {Arguments::IN_ARG_x_dot, Arguments::IN_ARG_t}},
                 {std::exp(-1)});
}

TEST(Forms, TheImplicitFormNeedsNeitherTimeNorCoefficients) {
  expectSilently({serial(4), mixedStart, mixed, Storage::Dense, {Arguments::IN_ARG_x_dot}}, mixedEnd);
}

TEST(Forms, AnImplicitModelThatIgnoresXDotIsAlgebraicWithAWarning) {
  const auto body = [](Call& c) {
    c.f = {c.x[0] - std::cos(c.t)};
    c.w = {{{0, 0}, c.beta}};
  };
  EXPECT_THAT(expectEnd(problemOf({serial(1), {1}, body}), {std::cos(1)}).warnings,
              ElementsAre(HasSubstr("read as f = 0")));
}

TEST(FormsOnRanks, WhatIsNeitherFormIsRefused) {
  const auto decay = [](Call& c) { c.f = {-c.x[0]}; };
  EXPECT_THAT(
      [&] {
        problemOf({spmd(1), {1}, decay, Storage::None, {Arguments::IN_ARG_x_dot}});
      },
      Refuses<std::invalid_argument>("no row of f depends on it", "remove x_dot"));
  const auto needsSlope = [](Call& c) { c.f = {c.dx.at(0)}; };
  EXPECT_THAT(
      [&] {
        problemOf({spmd(1), {1}, needsSlope, Storage::None, {}});
      },
      Refuses<std::invalid_argument>("the input x_dot", "it throws"));
}

TEST(Forms, AnOpenIntervalIsEvaluatedOnlyAtItsBegin) {
  for (const Storage matrix : {Storage::Dense, Storage::None}) {
    const auto body = [](Call& c) {
      EXPECT_EQ(c.t, 2);
      mixed(c);
    };
    problemOf({serial(4), mixedStart, body, matrix}, LSCM::Interval::from(2));
  }
}

const decltype(Habits::inputs) secondOrder{Arguments::IN_ARG_x_dot, Arguments::IN_ARG_x_dot_dot,
                                           Arguments::IN_ARG_t,     Arguments::IN_ARG_alpha,
                                           Arguments::IN_ARG_beta,  Arguments::IN_ARG_W_x_dot_dot_coeff};

/// y' = x beside x'' + 2 x' + 2 x = 0, which gives x = exp(-t) sin t.
void damped(Call& c) {
  if (c.wantsW && c.omega == 0) throw std::logic_error("omega is 0");
  c.f = {c.dx[0] - c.x[1], c.ddx[1] + 2 * c.dx[1] + 2 * c.x[1]};
  c.w = {{{0, 0}, c.alpha}, {{0, 1}, -c.beta}, {{1, 1}, c.omega + 2 * c.alpha + 2 * c.beta}};
}

TEST(SecondOrderOnRanks, AddsAVelocityWhereASecondDerivativeOccurs) {
  const double s = std::exp(-1) * std::sin(1);
  const double c = std::exp(-1) * std::cos(1);
  for (const auto& [space, matrix] : {std::pair(spmd(2), Storage::Dense), std::pair(spmd(2), Storage::None),
                                      std::pair(serial(2), Storage::WithSolver)}) {
    const LSCM::Problem problem = problemOf({space, {0, 0}, damped, matrix, secondOrder, {0, 1}, {7, 7}});
    EXPECT_THAT(problem.names(), ElementsAre("x[0]", "x[1]", "x_dot[1]"));
    EXPECT_THAT(expectEnd(problem, {(1 - s - c) / 2, s, c - s}).warnings, IsEmpty());
  }
}

TEST(SecondOrderOnRanks, VectorsHoldOnlyTheModelsEntries) {
  const LSCM::Problem problem = problemOf({spmd(2), {0, 0}, damped, Storage::Dense, secondOrder});
  LSCM::Integrator integrator(Support::world(), problem);
  const auto x = integrator.vector();
  ASSERT_EQ(x->getGlobalLength(), 2);
  const double velocity = integrator.state().x.at(2);
  x->putScalar(1);
  integrator.setVector(*x);
  EXPECT_THAT(integrator.state().x, ElementsAre(DoubleNear(1, 1e-15), testing::_, velocity));
}

TEST(SecondOrder, ThePendulumHasIndexThree) {
  const auto body = [](Call& c) {
    const Values& x = c.x;
    c.f = {c.ddx[0] + x[2] * x[0], c.ddx[1] + x[2] * x[1] + 9.81, x[0] * x[0] + x[1] * x[1] - 1};
    for (const std::size_t j : {0U, 1U}) {
      c.w[{j, j}] = c.omega + c.beta * x[2];
      c.w[{j, 2}] = c.beta * x[j];
      c.w[{2, j}] = 2 * c.beta * x[j];
    }
  };
  const LSCM::Solution solution =
      Support::solve(problemOf({serial(3), {1, 0, 0}, body, Storage::Dense, secondOrder}));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_EQ(solution.report().index, 3);
  EXPECT_NEAR(solution("x[2]", 1), tension, 1e-6);
}

TEST(SecondOrder, AModelThatOnlyDeclaresItIsOfFirstOrder) {
  expectSilently({serial(4), mixedStart, mixed, Storage::Dense, secondOrder, {5, 5, 5, 5}}, mixedEnd);
  const auto rejects = [](Call& c) {
    if (!c.ddx.empty()) throw std::logic_error("first order only");
    mixed(c);
  };
  expectSilently({serial(4), mixedStart, rejects, Storage::Dense, secondOrder}, mixedEnd);
}

TEST(SecondOrderOnRanks, ASecondDerivativeThatAppearsLaterIsRefused) {
  const auto body = [](Call& c) {
    mixed(c);
    if (c.t > 0.9) c.f[2] += c.ddx[2];
  };
  EXPECT_THAT(
      [&] {
        Support::solve(problemOf({spmd(4), mixedStart, body, Storage::Dense, secondOrder}));
      },
      Refuses<std::invalid_argument>("row 2", "x_dot_dot"));
}

TEST(SecondOrderOnRanks, SolvesALargeChainOfMasses) {
  constexpr std::size_t n = 70;
  const auto body = [](Call& c) {
    for (std::size_t i = 0; i < n; ++i) {
      c.f[i] = c.ddx[i] + 2 * c.x[i] - c.x[(i + 1) % n] - c.x[(i + n - 1) % n];
      c.w[{i, i}] = c.omega + 2 * c.beta;
      c.w[{i, (i + 1) % n}] = c.w[{i, (i + n - 1) % n}] = -c.beta;
    }
  };
  // The mode cos(k i) has the frequency 2 sin(k / 2).
  const double k = 2 * M_PI * 9 / n;
  const double frequency = 2 * std::sin(k / 2);
  Values velocities(n), end(2 * n);
  for (std::size_t i = 0; i < n; ++i) {
    velocities[i] = std::cos(k * static_cast<double>(i));
    end[i] = velocities[i] * std::sin(frequency) / frequency;
    end[n + i] = velocities[i] * std::cos(frequency);
  }
  expectLarge({tpetra(n), Values(n), body, Storage::Tpetra, secondOrder, velocities}, end);
}

enum class Boundary { Written, Pinned };

/// Linear elements of length 1 for u' = u_zz + q, with u(0) = g(t) and the natural condition at the other
/// end. The load makes u_i = g(t) cos(k i) the solution, for g = 1 + sin t. The nominal x lacks the boundary
/// value.
struct Rod {
  std::size_t n;
  Boundary boundary;
  double reaction = 0;  ///< the factor of a term that W leaves out

  static double shape(std::size_t i) { return std::cos(0.4 * static_cast<double>(i)); }
  Values exact(double t) const {
    Values u(n);
    for (std::size_t i = 0; i < n; ++i) u[i] = (1 + std::sin(t)) * shape(i);
    return u;
  }
  Habits on(const Space& space, Storage matrix) const {
    Values nominal = exact(0);
    nominal[0] = 0;
    return {space, nominal, *this, matrix};
  }

  void operator()(Call& c) const {
    const Values u = exact(c.t);
    if (boundary == Boundary::Written) c.x[0] = u[0];
    for (std::size_t i = 1; i < n; ++i) c.f[i] = reaction * (c.x[i] * c.x[i] - u[i] * u[i]);
    for (std::size_t element = 0; element + 1 < n; ++element) {
      for (const std::size_t i : {element, element + 1}) {
        for (const std::size_t j : {element, element + 1}) {
          const double mass = i == j ? 1.0 / 3 : 1.0 / 6;
          const double stiffness = i == j ? 1 : -1;
          c.f[i] += mass * (c.dx[j] - std::cos(c.t) * shape(j)) + stiffness * (c.x[j] - u[j]);
          if (c.wantsW) c.w[{i, j}] += c.alpha * mass + c.beta * stiffness;
        }
      }
    }
    c.f[0] = boundary == Boundary::Written ? 0 : c.x[0] - u[0];
    c.w[{0, 0}] = 1;
    c.w[{0, 1}] = 0;
  }
};

TEST(BoundariesOnRanks, WrittenAndPinnedValuesComeOutRight) {
  for (const Boundary boundary : {Boundary::Written, Boundary::Pinned}) {
    const Rod rod{6, boundary};
    expectSilently(rod.on(tpetra(6), Storage::Tpetra), rod.exact(1));
    expectSilently(rod.on(epetra(6), Storage::Epetra), rod.exact(1));
    const Rod large{80, boundary};
    expectLarge(large.on(tpetra(80), Storage::Tpetra), large.exact(1));
    expectLarge(large.on(epetra(80), Storage::Epetra), large.exact(1));
  }
}

TEST(BoundariesOnRanks, AWrittenValueComesOutRightWithoutARightW) {
  const Rod rod{4, Boundary::Written};
  expectSilently(rod.on(serial(4), Storage::None), rod.exact(1));
  const Rod large{66, Boundary::Written, 2};
  EXPECT_THAT(
      expectEnd(problemOf(large.on(tpetra(66), Storage::Tpetra)), large.exact(1), 1e-6, Support::fixed(7, 2))
          .warnings,
      Contains(HasSubstr("does not match")));
}

TEST(Boundaries, TheModelsNominalVectorIsNotWrittenTo) {
  const auto evaluator = model(Rod{4, Boundary::Written}.on(serial(4), Storage::Dense));
  EXPECT_NEAR(Support::solve(LSCM::makeProblem(evaluator, {0, 1}))("x[0]", 0), 1, 1e-9);
  EXPECT_EQ(whole(*evaluator->getNominalValues().get_x())[0], 0);
}

TEST(Boundaries, AnExplicitModelMayWriteToo) {
  const auto body = [](Call& c) {
    c.x[0] = std::cos(c.t);
    c.f = {0, c.x[0]};
  };
  expectSilently({serial(2), {0, 0}, body, Storage::None, {Arguments::IN_ARG_t}}, {std::cos(1), std::sin(1)});
}

TEST(Boundaries, ARowThatIsZeroHoldsItsNominalValue) {
  const auto body = [](Call& c) {
    c.f = {0, c.dx[1] + c.x[1] - c.x[0]};
    c.w = {{{0, 0}, 1}, {{1, 0}, -c.beta}, {{1, 1}, c.alpha + c.beta}};
  };
  expectSilently({serial(2), {3, 0}, body}, {3, 3 * (1 - std::exp(-1))});
}

TEST(Boundaries, ClippingIsNotABoundaryValue) {
  const auto body = [](Call& c) {
    c.x[0] = std::min(c.x[0], 1.0);
    c.f = {c.dx[0] + c.x[0]};
    c.w = {{{0, 0}, c.alpha + c.beta}};
  };
  expectEnd(problemOf({serial(1), {1}, body}), {std::exp(-1)});
  // Here f is 0 wherever the model writes, as it is for a boundary value.
  const auto stopsAtZero = [](Call& c) {
    c.x[0] = std::max(c.x[0], 0.0);
    c.f = {-c.x[0], -c.x[1]};
  };
  expectEnd(problemOf({serial(2), {-1, 1}, stopsAtZero, Storage::None, {}}), {-1, std::exp(-1)});
}

TEST(BoundariesOnRanks, AWriteThatCannotBeUnderstoodIsNotSolved) {
  const auto keepsItsRow = [](Call& c) {
    c.x[2] = 4;
    mixed(c);
  };
  EXPECT_THAT(
      [&] {
        problemOf({spmd(4), mixedStart, keepsItsRow});
      },
      Refuses<std::invalid_argument>("writes 4 into x[2]", "row 2 of f", "Set that row to 0"));
  const auto startsLater = [](Call& c) {
    if (c.t > 0.9) c.x[0] = 4;
    c.f = {c.t > 0.9 ? 0 : c.dx[0] + c.x[0]};
    c.w = {{{0, 0}, c.t > 0.9 ? 1 : c.alpha + c.beta}};
  };
  EXPECT_NE(Support::solve(problemOf({spmd(1), {1}, startsLater})).status(), Status::Solved);
}

/// `mixed` with another entry in row and column 2 of W.
Habits withEntry(const std::function<double(const Call&)>& entry) {
  return {spmd(4), mixedStart, [entry](Call& c) {
            mixed(c);
            c.w[{2, 2}] = entry(c);
          }};
}

TEST(CheckOnRanks, AnInexactWGivesWayToDifferences) {
  const auto halved = [](const Call& c) { return c.alpha + c.beta * c.x[2]; };
  EXPECT_THAT(
      expectEnd(problemOf(withEntry(halved)), mixedEnd).warnings,
      ElementsAre(AllOf(HasSubstr("In row 2, W gives 1.0"), HasSubstr("by x[2]"), HasSubstr("give 2.0"))));
  const auto frozen = [](const Call& c) { return c.alpha + 2 * c.beta; };
  EXPECT_THAT(gathered(*LSCM::Details::Access::data(problemOf(withEntry(frozen)))).warnings,
              ElementsAre(HasSubstr("In row 2, W gives 2 ")));
  const auto withoutBeta = [](const Call& c) { return c.alpha + 2 * c.x[2]; };
  EXPECT_THAT(expectEnd(problemOf(withEntry(withoutBeta)), mixedEnd).warnings,
              ElementsAre(HasSubstr("by x_dot[2]")));
}

TEST(CheckOnRanks, AnEntryThatWDoesNotStoreIsFound) {
  const auto body = [](Call& c) {
    mixed(c);
    c.w.erase({1, 0});
  };
  EXPECT_THAT(expectEnd(problemOf({tpetra(4), mixedStart, body, Storage::Tpetra}), mixedEnd).warnings,
              ElementsAre(HasSubstr("In row 1, W gives 0 for the derivative by x[0]")));
}

TEST(CheckOnRanks, AWThatIsNotLinearInItsCoefficientsIsRefused) {
  const auto refusal =
      Refuses<std::invalid_argument>("Row 2 of W is not linear", "alpha = 1.37", "offer no W");
  EXPECT_THAT([] { problemOf(withEntry([](const Call& /*c*/) { return 5; })); }, refusal);
  EXPECT_THAT([] { problemOf(withEntry([](const Call& c) { return 1 + 2 * c.x[2] * c.beta / c.alpha; })); },
              refusal);
}

TEST(Check, ARightWPassesHoweverScaledRoughOrNoisyTheModelIs) {
  struct Term {
    double start;
    std::function<double(double)> value, slope;
  };
  const auto noisy = [](double x) { return x * x + 1e-6 * LSCM::Details::noise(std::llround(x * 1e15)); };
  const std::vector<Term> terms{
      {1e-12, [](double x) { return std::log(x); }, [](double x) { return 1 / x; }},
      {1e12, [](double x) { return 1e-30 * x * x + 1e5; }, [](double x) { return 2e-30 * x; }},
      {0, [](double x) { return x / (1e-9 + x); }, [](double x) { return 1e-9 / std::pow(1e-9 + x, 2); }},
      {0.7, [](double x) { return 1e-14 * std::exp(x / 0.026); },
       [](double x) { return 1e-14 * std::exp(x / 0.026) / 0.026; }},
      {0, [](double x) { return std::abs(x); }, [](double x) { return x < 0 ? -1 : 1; }},
      {1, [](double x) { return std::max(x - 1.0002, 0.0); }, [](double x) { return x < 1.0002 ? 0 : 1; }},
      {1, [](double x) { return x + std::floor(x); }, [](double /*x*/) { return 1; }},
      {1, noisy, [](double x) { return 2 * x; }},
      {1, [](double x) { return std::sin(static_cast<float>(x)); }, [](double x) { return std::cos(x); }}};
  for (const Term& term : terms) {
    for (const double mass : {1e-15, 1.0, 1e15}) {
      const auto body = [&](Call& c) {
        c.f = {mass * c.dx[0] + term.value(c.x[0])};
        c.w = {{{0, 0}, c.alpha * mass + c.beta * term.slope(c.x[0])}};
      };
      EXPECT_THAT(gathered(*LSCM::Details::Access::data(problemOf({serial(1), {term.start}, body}))).warnings,
                  IsEmpty())
          << "term " << &term - terms.data() << ", mass " << mass;
    }
  }
}

/// x_i' + x_i^2 = 0, with this factor for the 2 in W.
LSCM::NonlinearDae quadratic(std::size_t size, const std::function<double(double beta)>& factor) {
  const auto map = Teuchos::rcp(new LSCM::Map(size, 1, world()));
  const auto initial = Teuchos::rcp(new LSCM::Vector(map));
  initial->putScalar(1);
  const auto residual = [](double /*t*/, const LSCM::Vector& x, const LSCM::Vector& dx, LSCM::Vector& f) {
    f.update(1, dx, 1);
    f.elementWiseMultiply(1, x, x, 1);
  };
  const auto w = [map, factor](double /*t*/, const LSCM::Vector& x, const LSCM::Vector& /*dx*/, double alpha,
                               double beta) {
    const auto matrix = Teuchos::rcp(new LSCM::CrsMatrix(map, 1));
    for (auto i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
      const double value = alpha + factor(beta) * x.getData()[map->getLocalElement(i)];
      matrix->insertGlobalValues(i, 1, &value, &i);
    }
    matrix->fillComplete();
    return matrix.getConst();
  };
  return {residual, w, initial};
}

TEST(CallbacksOnRanks, StateANonlinearModelWithOrWithoutW) {
  for (const std::size_t size : {3U, 70U}) {
    LSCM::NonlinearDae dae = quadratic(size, [](double beta) { return 2 * beta; });
    for (int pass = 0; pass < 2; ++pass, dae.w = nullptr) {
      const LSCM::Problem problem = LSCM::makeProblem(dae, {0, 1});
      EXPECT_EQ(problem.names().front(), "x[1]");
      EXPECT_THAT(expectEnd(problem, Values(size, 0.5), 1e-6, Support::fixed(7, 2)).warnings,
                  testing::Not(Contains(HasSubstr("does not match"))));
    }
  }
}

TEST(CallbacksOnRanks, AreCheckedAtTheStart) {
  EXPECT_THAT(
      expectEnd(LSCM::makeProblem(quadratic(3, [](double beta) { return beta; }), {0, 1}), Values(3, 0.5))
          .warnings,
      ElementsAre(HasSubstr("In row 1")));
  EXPECT_THAT(
      [] {
        LSCM::makeProblem(quadratic(3, [](double beta) { return beta * beta; }), {0, 1});
      },
      Refuses<std::invalid_argument>("Row 1 of W is not linear"));
  EXPECT_THAT(
      [] {
        LSCM::makeProblem(LSCM::NonlinearDae{}, {0, 1});
      },
      Refuses<std::invalid_argument>("needs f"));
  LSCM::NonlinearDae dae = quadratic(3, nullptr);
  dae.w = [](auto&&...) { return Teuchos::null; };
  EXPECT_THAT([&] { LSCM::makeProblem(dae, {0, 1}); }, Refuses<std::invalid_argument>("W(0) is not"));
}

TEST(CallbacksOnRanks, ALinearModelMayStillBeGivenInBraces) {
  const LSCM::NonlinearDae dae = quadratic(3, [](double beta) { return beta; });
  const auto identity = [dae](double t) { return dae.w(t, *dae.initial, *dae.initial, 1, 0); };
  expectEnd(LSCM::makeProblem({identity, identity, nullptr, dae.initial}, {0, 1}), Values(3, std::exp(-1)));
}

}  // namespace
