#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "command/expression/Graph.hpp"

namespace LSCM::Command {

/// Terms compiled to a list of operations on registers. A register holds a value for each of many points, so
/// the cost of interpreting is shared, and each operation is a plain loop.
class Program {
 public:
  Program(const Graph& graph, const std::vector<Term>& outputs);

  std::size_t size() const { return code_.size(); }

  /// input(i) points to the `count` values of input i, and output(i) to the place for those of output i.
  /// It keeps its registers between calls, so one program serves one thread.
  template <class Real, class Input, class Output>
  void run(int count, const Input& input, const Output& output) const {
    auto& machine = std::get<Machine<Real>>(machines_);
    if (machine.count != count) prepare(machine, count);
    for (const auto& [number, place] : inputs_) machine.registers[place] = input(number);
    execute(machine);
    for (std::size_t i = 0; i < outputs_.size(); ++i)
      std::copy_n(machine.registers[outputs_[i]], count, output(i));
  }

  /// At one point.
  template <class Real>
  std::vector<Real> operator()(const Real* inputs) const {
    std::vector<Real> results(outputs_.size());
    run<Real>(
        1, [inputs](int i) { return inputs + i; }, [&results](std::size_t i) { return &results[i]; });
    return results;
  }

 private:
  struct Instruction {
    Operation op;
    int result;
    std::array<int, 3> operands;
  };
  template <class Real>
  struct Machine {
    Machine() = default;
    /// A copy starts empty, since the registers point into the memory.
    Machine(const Machine& /*other*/) {}
    Machine& operator=(const Machine&) = delete;

    int count = 0;
    std::vector<Real> memory;
    std::vector<const Real*> registers;
  };
  template <class Real>
  void prepare(Machine<Real>& machine, int count) const;
  template <class Real>
  void execute(Machine<Real>& machine) const;

  std::vector<Instruction> code_;
  std::vector<std::pair<int, int>> inputs_;  ///< number and register
  std::vector<std::pair<long double, int>> constants_;
  std::vector<int> outputs_;
  int registers_ = 0;
  mutable std::tuple<Machine<double>, Machine<long double>> machines_;
};

}  // namespace LSCM::Command
