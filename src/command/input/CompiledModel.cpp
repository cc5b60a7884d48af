#include "command/input/CompiledModel.hpp"

#include "command/expression/Program.hpp"

namespace LSCM::Command {
namespace {

class CompiledModel final : public Model {
 public:
  CompiledModel(Graph& graph, const std::vector<Term>& residuals)
      : m_(residuals.size()),
        linear_(graph.isAffine(residuals, 1)),
        residual_(graph, residuals),
        linearisation_(graph, withDerivatives(graph, residuals)) {}

  void residual(const Points<double>& at, double* f) const override { evaluate(at, f); }

  bool extendedResidual(const Points<long double>& at, long double* f) const override {
    evaluate(at, f);
    return true;
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    run(linearisation_, at, [&](std::size_t i) {
      if (i < m_) return f + i * at.count;
      const auto [equation, input] = entries_[i - m_];
      return (input < m_ ? dfdx : dfddx) + (equation * m_ + input % m_) * at.count;
    });
  }

  bool isLinear() const override { return linear_; }

 private:
  std::vector<Term> withDerivatives(Graph& graph, std::vector<Term> terms) {
    const std::vector<std::map<int, Term>> gradients = differentiate(graph, terms, 1);
    for (std::size_t equation = 0; equation < m_; ++equation) {
      for (const auto& [input, derivative] : gradients[equation]) {
        entries_.emplace_back(equation, input - 1);
        terms.push_back(derivative);
      }
    }
    return terms;
  }

  template <class Real, class Output>
  void run(const Program& program, const Points<Real>& at, const Output& output) const {
    const auto input = [&](std::size_t i) {
      return i == 0 ? at.t : i <= m_ ? at.x + (i - 1) * at.count : at.dx + (i - 1 - m_) * at.count;
    };
    program.run<Real>(at.count, input, output);
  }

  template <class Real>
  void evaluate(const Points<Real>& at, Real* f) const {
    run(residual_, at, [&](std::size_t i) { return f + i * at.count; });
  }

  std::size_t m_;
  bool linear_;
  std::vector<std::pair<std::size_t, std::size_t>>
      entries_;  ///< per derivative, its equation and its place in (x, x')
  Program residual_;
  Program linearisation_;
};

}  // namespace

std::shared_ptr<const Model> compileModel(Graph& graph, const std::vector<Term>& residuals) {
  return std::make_shared<CompiledModel>(graph, residuals);
}

}  // namespace LSCM::Command
