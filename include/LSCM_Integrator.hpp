#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>
#include <memory>
#include <string>
#include <vector>

#include "LSCM_Problem.hpp"
#include "LSCM_Solution.hpp"

namespace LSCM {

namespace Details {
class Run;
}

/// Advances an initial-value problem F(t, x, x') = 0 of any index under the control of a host code.
///
/// It takes least-squares steps, and keeps only the last. A second solution of higher degree goes along,
/// and their difference estimates the global error. examples/10_integrator.cpp is a whole program:
///
///     LSCM::Integrator integrator(comm, problem, parameters);
///     for (int i = 1; i <= 100; ++i) {
///       torque = control(integrator.state());  // the residual reads it
///       integrator.inputChanged();
///       if (integrator.stopAt(0.01 * i) != LSCM::Status::Solved) break;
///     }
///
/// The problem's interval may be Interval::from(begin). If it has an end, that is passed only on request.
/// Every call but time() and report() is collective. An application's large model stays distributed:
/// vector() and setVector() take no copy of it, while the calls with names or a State gather it.
class Integrator {
 public:
  /// It takes a Solver's parameters, but for `Intervals` and `Mesh`. `Time Limit` and `Maximum Intervals`
  /// hold for each call. Throws std::invalid_argument for a bad one, or for a condition that is not at the
  /// start.
  Integrator(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Problem& problem,
             const Teuchos::ParameterList& parameters = Teuchos::ParameterList());
  Integrator(Integrator&& other) noexcept;
  Integrator& operator=(Integrator&& other) noexcept;
  ~Integrator();

  /// \name Advancing
  /// Each returns Solved while the estimated error is within the tolerance, and Inaccurate once it has passed
  /// it; either way time() is then the time asked for, unless an event has stopped the run earlier. With any
  /// other status it has come as far as it could, and report() says why. The host may then change something,
  /// and try again.
  /// \{

  /// To the end of the next step.
  Status step();
  /// To t, by steps of any length and interpolation. The model may be evaluated beyond t.
  Status advanceTo(double t);
  /// To t, where a step ends. The call does not evaluate the model beyond t, unless t is time(): that
  /// acts as advanceTo, since consistent values take a step to find.
  Status stopAt(double t);
  /// \}

  double time() const;
  /// With the estimate and the work of the whole run so far.
  Report report() const;

  /// \name The state at time()
  /// Before any advance, these take a first step to find consistent initial values, and throw
  /// std::logic_error with the diagnosis if there are none.
  /// \{

  /// It lasts until the next call that is not const.
  const State& state();
  /// An unknown, or a discrete value.
  double value(const std::string& name);
  /// For an application's model: x, or x', on its map. For other problems they throw std::logic_error.
  Teuchos::RCP<Vector> vector();
  Teuchos::RCP<Vector> derivativeVector();
  /// \}

  /// \name Changes at time()
  /// The run goes on from the differentiated unknowns, with the steps and the analysis that it has. Algebraic
  /// unknowns and derivatives follow at the next advance, which may be advanceTo(time()). Values that
  /// contradict a constraint jump as under an impulse, with a warning. Without the checks, that advance of a
  /// small model is not_converged instead.
  /// \{

  /// Call it when something that the model reads has changed.
  void inputChanged();
  /// Throws std::invalid_argument for an algebraic unknown.
  void setValue(const std::string& name, double value);
  /// From the values of all unknowns, of which the algebraic ones are not read.
  void setState(const std::vector<double>& x);
  /// The same for an application's model, from a vector on its map.
  void setVector(const Vector& x);
  /// \}

  /// Replaces the file in one step, so that a crash leaves the old one. It does not hold the host's inputs.
  void writeCheckpoint(const std::string& path);
  /// Goes on from a checkpoint of the same problem and tolerances, on any number of ranks, just as the run
  /// that wrote it would have. Throws std::runtime_error for a file that is cut, damaged or foreign, and then
  /// changes nothing.
  void readCheckpoint(const std::string& path);

 private:
  std::unique_ptr<Details::Run> run_;
};

}  // namespace LSCM
