#pragma once

/// \file
/// Problems from an application's own distributed, sparse model.
///
/// The model is always evaluated on its own map, collectively over its own communicator, which the solver
/// then uses in place of the one it was given. Solution::vector returns x on that map. The unknowns are named
/// x[I], by their global indices, and stand in that order. The pattern of the matrices must not grow during a
/// solve.
///
/// The initial vector is the guess. Unless the problem is given conditions of its own, its differentiated
/// entries are also the initial values. Where those contradict a constraint, the report warns of it.

#include <Teuchos_RCP.hpp>
#include <functional>

#include "LSCM_Problem.hpp"
#include "LSCM_Types.hpp"

namespace Thyra {
template <class Scalar>
class ModelEvaluator;
}

namespace LSCM {

/// E(t) x' + B(t) x = q(t). The matrices are square and fill-complete, and all maps are that of `initial`.
struct SparseDae {
  std::function<Teuchos::RCP<const CrsMatrix>(double t)> e;
  std::function<Teuchos::RCP<const CrsMatrix>(double t)> b;
  /// Gets a vector of zeros. It may be empty.
  std::function<void(double t, Vector& q)> q;
  Teuchos::RCP<const Vector> initial;
};

/// Collective.
Problem makeProblem(const SparseDae& dae, Interval interval);

/// Collective. f(x_dot, x, t) = 0 in the implicit form of Tempus and Rythmos: the model takes x, x_dot, t,
/// alpha and beta, and gives f and W_op = alpha df/dx_dot + beta df/dx over Tpetra. Its nominal x is the
/// initial vector. Throws std::invalid_argument with all that the model lacks.
Problem makeProblem(const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model, Interval interval);

}  // namespace LSCM
