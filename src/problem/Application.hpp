#pragma once

#include <Teuchos_RCP.hpp>
#include <memory>
#include <vector>

#include "LSCM_Model.hpp"
#include "LSCM_Problem.hpp"
#include "LSCM_Types.hpp"
#include "base/Team.hpp"

namespace LSCM::Details {

/// The order of a map's entries by their global indices, and this rank's share of them.
class Layout {
 public:
  /// Collective.
  Layout(Teuchos::RCP<const Map> map, const Team& team);

  const Teuchos::RCP<const Map>& map() const { return map_; }
  const std::vector<long long>& indices() const { return indices_; }
  /// The places of this rank's entries, in local order.
  const std::vector<int>& own() const { return own_; }
  int place(long long index) const;
  /// Sets a vector on the map from all values, which lie `stride` apart.
  void scatter(const double* values, int stride, Vector& vector) const;

 private:
  Teuchos::RCP<const Map> map_;
  std::vector<long long> indices_;
  std::vector<int> own_;
};

/// An application's distributed model. Every rank calls it with the same arguments and gets all results, so
/// the solver's logic runs alike on all, while the model only ever sees vectors on its own map.
class Application : public Model {
 public:
  const Team& team() const { return team_; }
  const Layout& unknowns() const { return unknowns_; }
  const Layout& equations() const { return equations_; }
  /// The pairs of equation and unknown that occur, by rows.
  const std::vector<int>& rowStart() const { return rowStart_; }
  const std::vector<int>& columns() const { return columns_; }

  void residual(const Points<double>& at, double* f) const final;
  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const final;
  /// The same with the derivative of pair i at point p at i * count + p.
  void lineariseSparse(const Points<double>& at, double* f, double* dfdx, double* dfddx) const;

  /// The model's x, on its map, from the values of all unknowns.
  Teuchos::RCP<Vector> vectorOf(const std::vector<double>& values) const;
  /// Collective: overwrites those values with a vector on that map.
  void readInto(const Vector& x, std::vector<double>& values) const;

  /// Collective: finds the pattern and the differentiated unknowns, and makes the problem.
  static Problem problemOf(const std::shared_ptr<Application>& application, const Vector& initial,
                           Interval interval);

 protected:
  Application(const Teuchos::RCP<const Map>& unknowns, const Teuchos::RCP<const Map>& equations);

  struct Jacobians {
    Teuchos::RCP<const CrsMatrix> byValue;
    Teuchos::RCP<const CrsMatrix> bySlope;
  };
  /// Collective. Sets f, and the Jacobians unless they are null; those last until the next call.
  virtual void evaluate(double t, const Teuchos::RCP<const Vector>& x, const Teuchos::RCP<const Vector>& dx,
                        const Teuchos::RCP<Vector>& f, Jacobians* jacobians) const = 0;

 private:
  void evaluateAt(const Points<double>& at, int p, double* f, Jacobians* jacobians) const;
  /// Calls visit(equation, unknown, value) for this rank's entries.
  template <class Visit>
  void forEntries(const CrsMatrix& matrix, const Visit& visit) const;
  std::vector<int> findPattern(const std::vector<double>& initial, Interval interval);

  Team team_;
  Layout unknowns_;
  Layout equations_;
  Teuchos::RCP<Vector> x_;
  Teuchos::RCP<Vector> dx_;
  Teuchos::RCP<Vector> f_;
  std::vector<int> rowStart_;
  std::vector<int> columns_;
};

}  // namespace LSCM::Details
