#pragma once

/// \file
/// Problems from an application's own distributed, sparse model.
///
/// The model is always evaluated on its own map, collectively over its own communicator, which the solver
/// then uses in place of the one it was given. Solution::vector returns x on that map. The unknowns are named
/// x[I], by their global indices, and stand in that order. The pattern of a sparse matrix must not grow
/// during a solve.
///
/// The initial vector is the guess. Unless the problem is given conditions of its own, its differentiated
/// entries are also the initial values. Where those contradict a constraint, they jump as under an impulse,
/// and the report warns of it.

#include <Teuchos_RCP.hpp>
#include <Tpetra_Operator_fwd.hpp>
#include <functional>

#include "LSCM_Problem.hpp"
#include "LSCM_Types.hpp"

namespace Thyra {
template <class Scalar>
class ModelEvaluator;
template <class Scalar>
class VectorBase;
template <class Scalar>
class VectorSpaceBase;
}  // namespace Thyra

namespace LSCM {

/// E(t) x' + B(t) x = q(t). The matrices are square and fill-complete, and all maps are that of `initial`.
struct SparseDae {
  std::function<Teuchos::RCP<const CrsMatrix>(double t)> e;
  std::function<Teuchos::RCP<const CrsMatrix>(double t)> b;
  /// Gets a vector of zeros. It may be empty.
  std::function<void(double t, Vector& q)> q;
  Teuchos::RCP<const Vector> initial;
  /// Optional. Before the callbacks are called, `setParameters` gets the values that they are to use.
  std::vector<Parameter> parameters = {};
  std::function<void(VectorView<const double> values)> setParameters = nullptr;
};

/// Collective.
Problem makeProblem(const SparseDae& dae, Interval interval);

/// f(t, x, x') = 0. All maps are that of `initial`, and the callbacks are collective. At a point outside its
/// domain, f may give NaN or throw std::domain_error.
struct NonlinearDae {
  /// Gets a vector of zeros.
  std::function<void(double t, const Vector& x, const Vector& dx, Vector& f)> f;
  /// W = alpha df/dx' + beta df/dx, fill-complete. It may refill one matrix. If it is empty, differences of f
  /// take its place.
  std::function<Teuchos::RCP<const CrsMatrix>(double t, const Vector& x, const Vector& dx, double alpha,
                                              double beta)>
      w;
  Teuchos::RCP<const Vector> initial;
  /// Optional: your own solver or preconditioner for that W, as an operator that applies its inverse or
  /// something near it. It has to last until the next call. A large model with this and no `w` is solved
  /// without any matrix.
  std::function<Teuchos::RCP<const Tpetra::Operator<double>>(double t, const Vector& x, const Vector& dx,
                                                             double alpha, double beta)>
      inverse = nullptr;
  /// Optional. Before the callbacks are called, `setParameters` gets the values that they are to use.
  std::vector<Parameter> parameters = {};
  std::function<void(VectorView<const double> values)> setParameters = nullptr;
};

/// Collective. W is held against f near the initial vector. If it is inexact, differences take its place and
/// the report warns of it. If it is wrong and not even linear in alpha and beta, this throws
/// std::invalid_argument.
Problem makeProblem(const NonlinearDae& dae, Interval interval);

/// Collective. A model as Tempus and Rythmos take it, on any vector space: f(x_dot, x, t) = 0, the explicit
/// x_dot = f(x, t), or f(x_dot_dot, x_dot, x, t) = 0. Its nominal x is the initial vector. Each unknown whose
/// second derivative occurs adds an unknown x_dot[I] after all x[I], which starts from the nominal x_dot.
///
/// The entries of its nominal p are the problem's parameters, and those of its responses g are outputs. They
/// have the model's names, or else p[l][i] and g[j][i]. DfDp, DgDx and DgDp are used if it has them, and else
/// differences.
///
/// W may be any operator, or missing, and is checked as that of a NonlinearDae. Throws std::invalid_argument,
/// with the way out, for a model that cannot be understood.
Problem makeProblem(const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model, Interval interval);

/// Collective: a copy of a vector from Solution::vector, in the x space of the model.
Teuchos::RCP<Thyra::VectorBase<double>> toThyra(
    const Vector& x, const Teuchos::RCP<const Thyra::VectorSpaceBase<double>>& space);

/// Collective: a copy of a model's x, on the map that Solution::vector has.
Teuchos::RCP<Vector> toTpetra(const Thyra::VectorBase<double>& x);

}  // namespace LSCM
