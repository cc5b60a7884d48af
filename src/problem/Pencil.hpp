#pragma once

#include <Tpetra_Operator_fwd.hpp>
#include <memory>
#include <optional>

#include "base/Vectors.hpp"
#include "problem/SparseEquations.hpp"

namespace LSCM::Details {

/// E = dF/dx' and B = dF/dx at one point, as Tpetra matrices or as differences of F. All calls are
/// collective.
class Pencil {
 public:
  using Operator = Teuchos::RCP<const Tpetra::Operator<double>>;
  virtual ~Pencil() = default;

  /// B values + E slopes. One of the two may be empty.
  virtual Vectors apply(const Vectors& values, const Vectors& slopes) const = 0;
  /// The same with the magnitudes of the entries, for one column. Without matrices it is an estimate.
  virtual Vectors terms(const Vectors& values, const Vectors& slopes) const = 0;
  /// Adds the transposes of B and of E times r. `values` may be empty.
  virtual void addTransposed(const Vectors& r, const Vectors& values, const Vectors& slopes) const = 0;
  /// shift E + B.
  virtual Operator shifted(double shift) const = 0;
  /// The host's own solver for that.
  Operator hostInverse(double shift) const;
  /// The pencil of E and B - E', with E' from two others that lie `apart` in time. It is null without
  /// matrices.
  virtual std::shared_ptr<const Pencil> lessTurning(const Pencil& /*earlier*/, const Pencil& /*later*/,
                                                    double /*apart*/) const {
    return nullptr;
  }

  /// Whether its matrices are known to be those of another.
  virtual bool equals(const Pencil& /*other*/) const { return false; }
  /// Two pencils of one shape give shifted matrices of one graph.
  virtual const void* shape() const { return nullptr; }
  /// Where E is diagonal, the diagonal entries of B and of E. Other rows have 0 in both.
  virtual std::optional<std::pair<Vectors, Vectors>> diagonals() const { return std::nullopt; }

 protected:
  Pencil(const SparseEquations& equations, double t, const Vectors& x, const Vectors& dx)
      : equations_(equations), t_(t), x_(x.copy()), dx_(dx.copy()) {}

  const SparseEquations& equations_;
  double t_;
  Vectors x_;
  Vectors dx_;
};

/// Makes pencils that share their graphs.
class Lineariser {
 public:
  /// `differentiated` has 1 for such unknowns, and gains those whose derivative turns up later.
  Lineariser(const SparseEquations& equations, const MemoryBudget& budget, Vectors differentiated);

  /// Collective. `sizes` are those of the unknowns, and `count` gains the evaluations that products take.
  std::shared_ptr<const Pencil> operator()(double t, const Vectors& x, const Vectors& dx,
                                           const Vectors& sizes, long long& count);

  struct Graphs;

 private:
  const SparseEquations& equations_;
  MemoryBudget budget_;
  Vectors differentiated_;
  std::shared_ptr<const Graphs> graphs_;
};

}  // namespace LSCM::Details
