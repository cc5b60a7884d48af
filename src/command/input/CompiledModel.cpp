#include "command/input/CompiledModel.hpp"

#include <algorithm>
#include <map>
#include <mutex>
#include <thread>
#include <tuple>
#include <utility>

#include "command/expression/Program.hpp"

namespace LSCM::Command {
namespace {

class CompiledModel final : public Model {
 public:
  CompiledModel(Graph& graph, const std::vector<Term>& residuals, int m)
      : m_(m),
        equations_(residuals.size()),
        linear_(graph.isAffine(residuals, 1)),
        residual_(graph, residuals),
        linearisation_(graph, withDerivatives(graph, residuals)) {}

  void residual(const Points<double>& at, double* f) const override { evaluate(at, f); }

  bool extendedResidual(const Points<long double>& at, long double* f) const override {
    evaluate(at, f);
    return true;
  }

  bool quadrupleResidual(const Points<dd_real>& at, dd_real* f) const override {
    evaluate(at, f);
    return true;
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    run(linearisation_, at, [&](std::size_t i) {
      if (i < equations_) return f + i * at.count;
      const auto [pair, bySlope] = entries_[i - equations_];
      return (bySlope ? dfddx : dfdx) + (pairs_[pair].equation * m_ + pairs_[pair].unknown) * at.count;
    });
  }

  bool sparseDerivatives(double t, const double* x, const double* dx,
                         std::vector<Partials>& partials) const override {
    partials = pairs_;
    std::vector<double> f(equations_);
    run(linearisation_, Points<double>{1, &t, x, dx}, [&](std::size_t i) {
      if (i < equations_) return &f[i];
      const auto [pair, bySlope] = entries_[i - equations_];
      return bySlope ? &partials[pair].dfddx : &partials[pair].dfdx;
    });
    return true;
  }

  bool isLinear() const override { return linear_; }

 private:
  /// Where a derivative belongs.
  struct Entry {
    int pair;
    bool bySlope;
  };

  std::vector<Term> withDerivatives(Graph& graph, std::vector<Term> terms) {
    const std::vector<std::map<int, Term>> gradients = differentiate(graph, terms, 1);
    const auto m = static_cast<int>(m_);
    std::vector<std::tuple<int, bool, Term>> row;
    for (int equation = 0; equation < static_cast<int>(equations_); ++equation) {
      row.clear();
      for (const auto& [input, derivative] : gradients[equation])
        row.emplace_back((input - 1) % m, input > m, derivative);
      std::sort(row.begin(), row.end());
      int previous = -1;
      for (const auto& [unknown, bySlope, derivative] : row) {
        if (std::exchange(previous, unknown) != unknown) pairs_.push_back({equation, unknown, 0, 0});
        entries_.push_back({static_cast<int>(pairs_.size()) - 1, bySlope});
        terms.push_back(derivative);
      }
    }
    return terms;
  }

  /// A program serves one thread, so the others get copies.
  const Program& ownCopyOf(const Program& program) const {
    const std::thread::id thread = std::this_thread::get_id();
    if (thread == owner_) return program;
    const std::lock_guard lock(mutex_);
    return copies_.try_emplace({thread, &program}, program).first->second;
  }

  template <class Real, class Output>
  void run(const Program& program, const Points<Real>& at, const Output& output) const {
    const auto input = [&](std::size_t i) {
      return i == 0 ? at.t : i <= m_ ? at.x + (i - 1) * at.count : at.dx + (i - 1 - m_) * at.count;
    };
    ownCopyOf(program).run<Real>(at.count, input, output);
  }

  template <class Real>
  void evaluate(const Points<Real>& at, Real* f) const {
    run(residual_, at, [&](std::size_t i) { return f + i * at.count; });
  }

  std::size_t m_;
  std::size_t equations_;
  bool linear_;
  std::vector<Partials> pairs_;  ///< by equation and then unknown, with values of 0
  std::vector<Entry> entries_;   ///< per derivative
  Program residual_;
  Program linearisation_;
  std::thread::id owner_ = std::this_thread::get_id();
  mutable std::mutex mutex_;
  mutable std::map<std::pair<std::thread::id, const Program*>, Program> copies_;
};

}  // namespace

std::shared_ptr<const Model> compileModel(Graph& graph, const std::vector<Term>& residuals, int m) {
  return std::make_shared<CompiledModel>(graph, residuals, m);
}

}  // namespace LSCM::Command
