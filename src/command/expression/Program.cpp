#include "command/expression/Program.hpp"

#include <algorithm>
#include <tuple>

#include "base/Numbers.hpp"

namespace LSCM::Command {
namespace {

// Instructions are regrouped within windows of this many, so that their registers stay in the cache. A
// program of one window keeps its order, which needs fewer registers.
constexpr std::size_t window = 1024;
// Registers have room for a multiple of this many points, so that the stages of one step, however many they
// are, find the machine prepared.
constexpr int pointsPerStride = 16;

/// The positions of the operations, in the order in which they run: within a window by depth, and those of
/// one depth, which are independent, by operation.
std::vector<int> schedule(const Graph& graph, const Graph::Cone& cone) {
  std::vector<int> order;
  const auto opAt = [&](int k) { return graph[cone.terms[k]].op; };
  for (int k = 0; k < Details::length(cone.terms); ++k)
    if (arity(opAt(k)) > 0) order.push_back(k);
  if (order.size() <= window) return order;

  std::vector<int> depth(cone.terms.size());
  std::vector<std::tuple<int, Operation, int>> keys;
  for (std::size_t first = 0; first < order.size(); first += window) {
    keys.clear();
    for (std::size_t n = first; n < std::min(first + window, order.size()); ++n) {
      const int k = order[n];
      for (int i = 0; i < arity(opAt(k)); ++i) depth[k] = std::max(depth[k], depth[cone.operands[k][i]] + 1);
      keys.emplace_back(depth[k], opAt(k), k);
    }
    std::sort(keys.begin(), keys.end());
    for (std::size_t n = 0; n < keys.size(); ++n) {
      order[first + n] = std::get<2>(keys[n]);
      depth[order[first + n]] = 0;
    }
  }
  return order;
}

}  // namespace

Program::Program(const Graph& graph, const std::vector<Term>& outputs) : tables_(graph.tables()) {
  Graph::Cone cone = graph.needed(outputs);
  const auto isComputed = [&](int k) { return arity(graph[cone.terms[k]].op) > 0; };
  std::vector<int> place(cone.terms.size(), -1);
  for (std::size_t k = 0; k < place.size(); ++k) {
    const Graph::Node& node = graph[cone.terms[k]];
    if (node.op == Operation::Input) inputs_.emplace_back(node.operands[0], place[k] = registers_++);
    if (node.op == Operation::Held)
      held_.emplace_back(graph.heldValues()[node.operands[0]], place[k] = stored_.emplace_back(registers_++));
    if (node.op == Operation::Constant)
      constants_.emplace_back(node.value, place[k] = stored_.emplace_back(registers_++));
  }
  for (const int k : cone.roots) {
    const bool inPlace = place[k] < 0;
    if (inPlace) place[k] = registers_++;
    outputs_.push_back({place[k], inPlace});
  }

  std::vector<int> free;
  for (const int k : schedule(graph, cone)) {
    if (place[k] < 0) {
      if (free.empty()) free.push_back(stored_.emplace_back(registers_++));
      place[k] = free.back();
      free.pop_back();
    }
    // Operands are released after the result has its register, so that a loop never writes what it reads.
    const Operation op = graph[cone.terms[k]].op;
    Instruction instruction{place[k], {}};
    instruction.operands.fill(place[cone.operands[k][0]]);
    for (int i = 0; i < arity(op); ++i) {
      const int operand = cone.operands[k][i];
      instruction.operands[i] = place[operand];
      if (--cone.uses[operand] == 0 && isComputed(operand)) free.push_back(place[operand]);
    }
    code_.push_back(instruction);
    if (groups_.empty() || groups_.back().op != op) groups_.push_back({op, 0});
    ++groups_.back().size;
  }
}

template <class Real>
void Program::prepareScalars(Machine<Real>& machine) const {
  machine.scalars.resize(registers_);
  for (const auto& [value, place] : constants_) machine.scalars[place] = Details::convertedTo<Real>(value);
}

template <class Real>
void Program::executeScalars(Real* registers) const {
  const Instruction* next = code_.data();
  for (const Group& group : groups_) {
    withOperation<Real>(group.op, tables_, [&](auto f) {
      for (const Instruction* const end = next + group.size; next != end; ++next) {
        const auto [a, b, c] = next->operands;
        registers[next->result] = f(registers[a], registers[b], registers[c]);
      }
    });
  }
}

template <class Real>
void Program::prepare(Machine<Real>& machine, int count) const {
  const int stride = Details::roundUp(std::max(count, 1), pointsPerStride);
  if (stride == machine.stride) return;
  machine.memory.resize(stored_.size() * stride);
  machine.registers.resize(registers_);
  for (std::size_t i = 0; i < stored_.size(); ++i)
    machine.registers[stored_[i]] = &machine.memory[i * stride];
  for (const auto& [value, place] : constants_)
    std::fill_n(machine.registers[place], stride, Details::convertedTo<Real>(value));
  machine.stride = stride;
}

template <class Real>
void Program::execute(Real* const* registers, int count) const {
  const auto points = static_cast<std::size_t>(count);
  const Instruction* next = code_.data();
  for (const Group& group : groups_) {
    withOperation<Real>(group.op, tables_, [&](auto f) {
      const auto loop = [&](Real* __restrict result, const Real* a, const Real* b, const Real* c) {
        for (std::size_t p = 0; p < points; ++p) result[p] = f(a[p], b[p], c[p]);
      };
      for (const Instruction* const end = next + group.size; next != end; ++next) {
        const auto [a, b, c] = next->operands;
        loop(registers[next->result], registers[a], registers[b], registers[c]);
      }
    });
  }
}

template void Program::prepareScalars(Machine<double>&) const;
template void Program::prepareScalars(Machine<long double>&) const;
template void Program::prepareScalars(Machine<Details::Quadruple>&) const;
template void Program::executeScalars(double*) const;
template void Program::executeScalars(long double*) const;
template void Program::executeScalars(Details::Quadruple*) const;
template void Program::prepare(Machine<double>&, int) const;
template void Program::prepare(Machine<long double>&, int) const;
template void Program::prepare(Machine<Details::Quadruple>&, int) const;
template void Program::execute(double* const*, int) const;
template void Program::execute(long double* const*, int) const;
template void Program::execute(Details::Quadruple* const*, int) const;

}  // namespace LSCM::Command
