#pragma once

#include <memory>
#include <vector>

#include "problem/ProblemData.hpp"
#include "problem/SparseEquations.hpp"

namespace LSCM::Details {

/// The sparse equations of a problem that every rank states whole. Each rank works on all of them for itself.
class ModelEquations final : public SparseEquations {
 public:
  /// The pattern and the differentiated unknowns are sought near `guess`. The pattern may grow later.
  ModelEquations(const ProblemData& problem, const Team& team, const std::vector<double>& guess);

  const std::shared_ptr<const Share>& share() const override { return share_; }
  std::string nameOf(int place) const override { return names_[place]; }
  std::vector<double> differentiated() const override { return differentiated_; }
  bool isLinear() const override { return model_->isLinear(); }
  void residual(const std::vector<double>& times, const double* x, const double* dx,
                double* f) const override;
  bool extendedResidual(const std::vector<double>& times, const double* origin, const double* x,
                        const double* dx, double* f) const override;
  std::optional<SparseJacobians> jacobians(double t, const double* x, const double* dx) const override;

 private:
  void findPartials(double t, const double* x, const double* dx) const;
  /// Returns false if the pattern lacks one.
  bool placePartials(SparseJacobians& jacobians) const;

  std::shared_ptr<const Model> model_;
  std::vector<std::string> names_;
  std::shared_ptr<const Share> share_;
  std::shared_ptr<const Halo> halo_;
  std::vector<double> differentiated_;
  mutable std::shared_ptr<const Pattern> pattern_;
  mutable std::vector<Partials> partials_;
  mutable std::vector<double> points_;
};

}  // namespace LSCM::Details
