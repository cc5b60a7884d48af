#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "command/expression/Graph.hpp"

namespace LSCM::Command {

/// Terms compiled to a list of operations on registers. A register holds a value for each of many points, so
/// the cost of interpreting is shared, and each operation is a plain loop. A long program is
/// run at few points, so there independent instructions of one operation are put side by side and share it.
class Program {
 public:
  Program(const Graph& graph, const std::vector<Term>& outputs);

  /// input(i) points to the `count` values of input i, and output(i) to the place for those of output i.
  /// None of the outputs may overlap another or an input.
  /// It keeps its registers between calls, so one program serves one thread.
  template <class Real, class Input, class Output>
  void run(int count, const Input& input, const Output& output) const {
    auto& machine = std::get<Machine<Real>>(machines_);
    if (count == 1) {
      if (machine.scalars.empty()) prepareScalars(machine);
      for (const auto& [number, place] : inputs_) machine.scalars[place] = *input(number);
      for (const auto& [value, place] : held_) machine.scalars[place] = Real(value());
      executeScalars(machine.scalars.data());
      for (std::size_t i = 0; i < outputs_.size(); ++i) *output(i) = machine.scalars[outputs_[i].place];
      return;
    }
    prepare(machine, count);
    for (const auto& [value, place] : held_) std::fill_n(machine.registers[place], count, Real(value()));
    // No instruction writes to the register of an input.
    for (const auto& [number, place] : inputs_) machine.registers[place] = const_cast<Real*>(input(number));
    for (std::size_t i = 0; i < outputs_.size(); ++i)
      if (outputs_[i].inPlace) machine.registers[outputs_[i].place] = output(i);
    execute(machine.registers.data(), count);
    for (std::size_t i = 0; i < outputs_.size(); ++i)
      if (!outputs_[i].inPlace) std::copy_n(machine.registers[outputs_[i].place], count, output(i));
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
    int result;
    std::array<int, 3> operands;
  };
  /// Neighbouring instructions of one operation.
  struct Group {
    Operation op;
    int size;
  };
  struct Result {
    int place;
    bool inPlace;  ///< its register is the caller's array
  };
  template <class Real>
  struct Machine {
    Machine() = default;
    /// A copy starts empty, since the registers point into the memory.
    Machine(const Machine& /*other*/) {}
    Machine& operator=(const Machine&) = delete;

    std::vector<Real> scalars;  ///< the registers for one point
    int stride = 0;
    std::vector<Real> memory;
    std::vector<Real*> registers;
  };
  template <class Real>
  void prepareScalars(Machine<Real>& machine) const;
  template <class Real>
  void executeScalars(Real* registers) const;
  template <class Real>
  void prepare(Machine<Real>& machine, int count) const;
  template <class Real>
  void execute(Real* const* registers, int count) const;

  std::vector<Instruction> code_;
  std::vector<Group> groups_;
  std::vector<std::pair<int, int>> inputs_;  ///< number and register
  std::vector<std::pair<long double, int>> constants_;
  std::vector<std::pair<Discrete, int>> held_;
  Interpolants tables_;
  std::vector<Result> outputs_;
  std::vector<int>
      stored_;  ///< the registers that need memory: constants, held values and intermediate results
  int registers_ = 0;
  mutable std::tuple<Machine<double>, Machine<long double>, Machine<Details::Quadruple>> machines_;
};

}  // namespace LSCM::Command
