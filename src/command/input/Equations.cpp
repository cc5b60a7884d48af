#include "command/input/Equations.hpp"

#include "base/Numbers.hpp"
#include "command/expression/Freeze.hpp"
#include "command/input/CompiledModel.hpp"
#include "command/input/Events.hpp"

namespace LSCM::Command {
namespace {

using Details::length;

// Finding the switches, compiling the frozen equations and compiling the switching functions each cost about
// as much as the equations did. None of that counts against the limit on a model's size.
constexpr std::size_t workForSwitches = 4;

std::vector<Located> writtenOut(const ModelFile& file, Names& names) {
  std::vector<Located> sources = names.expander().entries(file.equations);
  if (sources.size() < names.variables().size()) {
    throw InputError(file.equationsPlace, "the model has ", counted(length(sources), "equation"), " for ",
                     counted(length(names.variables()), "variable"), ". It needs one for each.");
  }
  return sources;
}

std::vector<Term> parsed(const std::vector<Located>& sources, Names& names) {
  std::vector<Term> residuals;
  for (const Located& source : sources) {
    residuals.push_back(names.equation(source));
    if (names.graph().lastInput(residuals.back()) <= 0)
      throw InputError(source.place, "the equation ", quote(source.text), " involves no variable.");
  }
  return residuals;
}

}  // namespace

Equations::Equations(const ModelFile& file, Names& names)
    : names_(names),
      sources_(writtenOut(file, names)),
      residuals_(parsed(sources_, names)),
      unknowns_(names.graph(), names.variables(), residuals_, length(names.live())) {
  residuals_ = unknowns_.firstOrder(residuals_, sources_, "the equation");
}

Problem Equations::problem(Interval interval, const std::vector<EventText>& events) const {
  Graph& graph = names_.graph();
  const int m = unknowns_.count();
  const int width = unknowns_.width();
  const int variables = length(names_.variables());
  std::vector<Term> square(residuals_.begin(), residuals_.begin() + variables);
  for (const Term link : unknowns_.links()) square.push_back(link);
  const std::shared_ptr<const Model> literal = compileModel(graph, square, width);
  Problem problem = width == m ? Problem(unknowns_.names(), interval, literal)
                               : Problem(unknowns_.names(), interval, names_.live(), literal);
  for (int i = variables; i < length(residuals_); ++i)
    problem.addEquations(compileModel(graph, {residuals_[i]}, width), {sources_[i].text});
  problem.differentiated(unknowns_.differentiated()).threadSafe();
  for (int k = 0; k < length(names_.discreteNames()); ++k)
    problem.discrete(names_.discreteNames()[k], graph.heldValues()[k]);

  std::vector<PreparedEvent> prepared = prepareEvents(events, names_, unknowns_);
  std::vector<Term> roots = square;
  for (const PreparedEvent& event : prepared) roots.push_back(event.function);
  if (graph.hasBranches()) graph.allowRepeats(workForSwitches);
  Frozen frozen = freeze(graph, roots, [&](int root) {
    return shortened(root < m ? sources_[root].text : prepared[root - m].event.text);
  });
  for (int k = 0; k < length(prepared); ++k)
    problem.addEvent(completeEvent(std::move(prepared[k].event), graph, frozen.roots[m + k]));
  if (frozen.switches.empty()) return problem;
  frozen.roots.resize(m);
  return problem.addSwitches({std::move(frozen.switches), compileModel(graph, frozen.functions, width),
                              frozen.roots == square ? literal : compileModel(graph, frozen.roots, width)});
}

}  // namespace LSCM::Command
