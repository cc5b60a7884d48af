#pragma once

#include <Thyra_ModelEvaluator.hpp>
#include <optional>
#include <string>
#include <vector>

#include "problem/Host.hpp"
#include "problem/ThyraSpace.hpp"

namespace LSCM::Details {

/// The parameters and responses of a Thyra model, as flat lists that every rank has. All calls are
/// collective.
class ThyraParameters {
 public:
  using Inputs = Thyra::ModelEvaluatorBase::InArgs<double>;

  /// The spaces have to outlive this object.
  ThyraParameters(Teuchos::RCP<const Thyra::ModelEvaluator<double>> model, const ThyraSpace& xSpace,
                  const ThyraSpace& fSpace);

  const std::vector<Parameter>& parameters() const { return parameters_; }
  const std::vector<std::string>& responses() const { return responses_; }
  void hold(const std::vector<double>& values);
  /// Replaces the nominal parameters by those that are held.
  void addTo(Inputs& in) const;

  // As Host has them.
  ParameterMap byParameters(const Inputs& in) const;
  double response(int which, const Inputs& in) const;
  std::optional<std::vector<double>> responseByUnknowns(int which, const Inputs& in, int order) const;
  std::optional<std::vector<double>> responseByParameters(int which, const Inputs& in) const;

 private:
  /// A vector p(l).
  struct Block {
    int number;
    int first;
    Teuchos::RCP<Thyra::VectorBase<double>> held;
  };
  /// The transpose of a derivative of g(j), times the unit vector of one response.
  Teuchos::RCP<Thyra::VectorBase<double>> rowOf(
      int which, const Thyra::ModelEvaluatorBase::Derivative<double>& derivative,
      const Teuchos::RCP<const Thyra::VectorSpaceBase<double>>& space) const;

  Teuchos::RCP<const Thyra::ModelEvaluator<double>> model_;
  const ThyraSpace& xSpace_;
  const ThyraSpace& fSpace_;
  std::vector<Parameter> parameters_;
  std::vector<Block> blocks_;
  std::vector<double> held_;
  std::vector<std::string> responses_;
  std::vector<std::pair<int, int>> entries_;  ///< per response, j and its place in g(j)
};

}  // namespace LSCM::Details
