// The models that an application states by callbacks on Tpetra objects.

#include <stdexcept>

#include "LSCM_Application.hpp"
#include "base/Text.hpp"
#include "base/Tpetra.hpp"
#include "problem/HostSystem.hpp"

namespace LSCM::Details {
namespace {

/// A model whose unknowns and equations share the map of its initial vector.
class TpetraHost : public Host {
 public:
  std::vector<Parameter> parameters() const override { return parameters_; }

  void hold(const std::vector<double>& values) const override {
    if (parameters_.empty()) return;
    const std::vector<double>& own = values.empty() ? stated_ : values;
    team().together([&] { setParameters_({own.data(), length(own), "parameters"}); });
  }

 protected:
  template <class Dae>
  explicit TpetraHost(const Dae& dae)
      : TpetraHost(Layout(dae.initial->getMap(), Team(dae.initial->getMap()->getComm()))) {
    if (!dae.parameters.empty() && !dae.setParameters)
      throw std::invalid_argument("A model with parameters needs setParameters.");
    parameters_ = dae.parameters;
    setParameters_ = dae.setParameters;
    for (const Parameter& parameter : parameters_) stated_.push_back(parameter.value);
  }

  void setArguments(const HostPoint& at) const {
    unknowns().scatter(at.x[0].data(), x_);
    unknowns().scatter(at.x[1].data(), dx_);
    f_.putScalar(0);
  }

  void checkMatrix(const RCP<const CrsMatrix>& matrix, char name, double t) const {
    const Map& map = *unknowns().map();
    if (!matrix.is_null() && matrix->isFillComplete() && matrix->getDomainMap()->locallySameAs(map) &&
        matrix->getRangeMap()->locallySameAs(map))
      return;
    throw std::invalid_argument(
        concat(name, '(', t, ") is not a fill-complete matrix on the map of the ", size(), " unknowns."));
  }

  mutable Vector x_;
  mutable Vector dx_;
  mutable Vector f_;

 private:
  explicit TpetraHost(const Layout& layout)
      : Host(layout, layout), x_(layout.map()), dx_(layout.map()), f_(layout.map()) {}

  std::vector<Parameter> parameters_;
  std::vector<double> stated_;  ///< their values
  std::function<void(VectorView<const double>)> setParameters_;
};

class LinearHost final : public TpetraHost {
 public:
  explicit LinearHost(const SparseDae& dae) : TpetraHost(dae), dae_(dae) {
    // On a replicated map, Tpetra would add up the ranks' products.
    if (team().size() > 1 && !unknowns().map()->isDistributed())
      throw std::invalid_argument(
          "The map of a SparseDae is replicated. Distribute it, or use a single rank.");
  }

  bool isLinear() const override { return true; }
  bool hasMatrix(int /*order*/) const override { return true; }

  void evaluate(const HostPoint& at, const Coefficients* coefficients, double* f,
                double* /*overwritten*/) const override {
    if (coefficients != nullptr) coefficients_ = *coefficients;
    if (f == nullptr) return;
    setArguments(at);
    // The callbacks finish on all ranks before the products communicate.
    team().together([&] {
      matrices_ = {dae_.b(at.t), dae_.e(at.t)};
      checkMatrix(matrices_[0], 'B', at.t);
      checkMatrix(matrices_[1], 'E', at.t);
      if (dae_.q) dae_.q(at.t, f_);
    });
    matrices_[0]->apply(x_, f_, Teuchos::NO_TRANS, 1, -1);
    matrices_[1]->apply(dx_, f_, Teuchos::NO_TRANS, 1, 1);
    equations().collect(f_, f);
  }

  std::optional<StoredMatrix> entries() const override {
    StoredMatrix all;
    for (int k = 0; k < length(matrices_); ++k) {
      if (coefficients_[k] == 0) continue;
      all.parts.push_back(storedRows(*matrices_[k], equations(), unknowns()));
      all.parts.back().factor = coefficients_[k];
    }
    return all;
  }

 private:
  SparseDae dae_;
  mutable std::array<RCP<const CrsMatrix>, 2> matrices_;
  mutable Coefficients coefficients_{};
};

class NonlinearHost final : public TpetraHost {
 public:
  explicit NonlinearHost(const NonlinearDae& dae) : TpetraHost(dae), dae_(dae) {}

  bool hasMatrix(int /*order*/) const override { return static_cast<bool>(dae_.w); }

  void evaluate(const HostPoint& at, const Coefficients* coefficients, double* f,
                double* overwritten) const override {
    setArguments(at);
    if (f != nullptr) {
      team().together([&] { dae_.f(at.t, x_, dx_, f_); });
      equations().collect(f_, f);
      unknowns().collect(x_, overwritten);
      for (int j = 0; j < unknowns().count(); ++j) overwritten[j] = at.x[0][j] - overwritten[j];
    }
    if (coefficients == nullptr) return;
    team().together([&] {
      w_ = dae_.w(at.t, x_, dx_, (*coefficients)[1], (*coefficients)[0]);
      checkMatrix(w_, 'W', at.t);
    });
  }

  std::optional<StoredMatrix> entries() const override {
    return StoredMatrix{{storedRows(*w_, equations(), unknowns())}, {}};
  }

  Solver solver() const override { return dae_.inverse ? Solver::Preferred : Solver::None; }

  HostInverse inverse(const HostPoint& at, const Coefficients& coefficients) const override {
    setArguments(at);
    RCP<const Tpetra::Operator<double>> op;
    team().together([&] {
      op = dae_.inverse(at.t, x_, dx_, coefficients[1], coefficients[0]);
      if (op.is_null() || !op->getDomainMap()->locallySameAs(*unknowns().map()))
        throw std::invalid_argument("The model's inverse is not an operator on the map of its unknowns.");
    });
    const auto in = Teuchos::rcp(new Vector(unknowns().map()));
    const auto out = Teuchos::rcp(new Vector(unknowns().map()));
    return [this, op, in, out](const std::vector<double>& right, bool transposed) {
      if (transposed && !op->hasTransposeApply())
        throw std::invalid_argument(
            "The least-squares step needs the transpose of the model's inverse. Offer it, or name another "
            "\"Shifted Solver\".");
      unknowns().scatter(right.data(), *in);
      out->putScalar(0);
      team().together([&] { op->apply(*in, *out, transposed ? Teuchos::TRANS : Teuchos::NO_TRANS); });
      std::vector<double> result(right.size());
      unknowns().collect(*out, result.data());
      return result;
    };
  }

 private:
  NonlinearDae dae_;
  mutable RCP<const CrsMatrix> w_;
};

Problem problemFrom(const std::shared_ptr<const Host>& host, const Vector& initial, Interval interval) {
  host->hold({});
  return problemOf(host, HostPoint::atRest(interval.begin, host->unknowns().read(initial)), interval);
}

}  // namespace
}  // namespace LSCM::Details

LSCM::Problem LSCM::makeProblem(const SparseDae& dae, Interval interval) {
  if (!dae.e || !dae.b || dae.initial.is_null())
    throw std::invalid_argument("A SparseDae needs e, b and initial.");
  return Details::problemFrom(std::make_shared<Details::LinearHost>(dae), *dae.initial, interval);
}

LSCM::Problem LSCM::makeProblem(const NonlinearDae& dae, Interval interval) {
  if (!dae.f || dae.initial.is_null()) throw std::invalid_argument("A NonlinearDae needs f and initial.");
  return Details::problemFrom(std::make_shared<Details::NonlinearHost>(dae), *dae.initial, interval);
}
