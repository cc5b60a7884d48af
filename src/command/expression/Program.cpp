#include "command/expression/Program.hpp"

#include <algorithm>

namespace LSCM::Command {

Program::Program(const Graph& graph, const std::vector<Term>& outputs) {
  const std::vector<Term> terms = graph.needed(outputs);
  std::unordered_map<Term, int> uses;
  for (const Term term : terms)
    for (int i = 0; i < arity(graph[term].op); ++i) ++uses[graph[term].operands[i]];
  for (const Term term : outputs) ++uses[term];

  std::unordered_map<Term, int> place;
  std::vector<int> free;
  for (const Term term : terms) {
    const Graph::Node& node = graph[term];
    const bool reuses = arity(node.op) > 0 && !free.empty();
    const int own = place[term] = reuses ? free.back() : registers_++;
    if (reuses) free.pop_back();
    if (node.op == Operation::Constant) constants_.emplace_back(node.value, own);
    if (node.op == Operation::Input) inputs_.emplace_back(node.operands[0], own);
    if (arity(node.op) == 0) continue;
    // Operands are released after the result has its register, so that a loop never writes what it reads.
    Instruction instruction{node.op, own, {}};
    instruction.operands.fill(place[node.operands[0]]);
    for (int i = 0; i < arity(node.op); ++i) {
      const Term operand = node.operands[i];
      instruction.operands[i] = place[operand];
      if (--uses[operand] == 0 && arity(graph[operand].op) > 0) free.push_back(place[operand]);
    }
    code_.push_back(instruction);
  }
  for (const Term term : outputs) outputs_.push_back(place[term]);
}

template <class Real>
void Program::prepare(Machine<Real>& machine, int count) const {
  const auto size = static_cast<std::size_t>(count);
  machine.memory.resize(registers_ * size);
  machine.registers.resize(registers_);
  for (int i = 0; i < registers_; ++i) machine.registers[i] = machine.memory.data() + i * size;
  for (const auto& [value, place] : constants_)
    std::fill_n(machine.memory.data() + place * size, size, static_cast<Real>(value));
  machine.count = count;
}

template <class Real>
void Program::execute(Machine<Real>& machine) const {
  const auto count = static_cast<std::size_t>(machine.count);
  for (const Instruction& instruction : code_) {
    Real* __restrict const result = machine.memory.data() + instruction.result * count;
    const Real* const a = machine.registers[instruction.operands[0]];
    const Real* const b = machine.registers[instruction.operands[1]];
    const Real* const c = machine.registers[instruction.operands[2]];
    withOperation<Real>(instruction.op, [&](auto f) {
      for (std::size_t p = 0; p < count; ++p) result[p] = f(a[p], b[p], c[p]);
    });
  }
}

template void Program::prepare(Machine<double>&, int) const;
template void Program::prepare(Machine<long double>&, int) const;
template void Program::execute(Machine<double>&) const;
template void Program::execute(Machine<long double>&) const;

}  // namespace LSCM::Command
