#include "command/input/Columns.hpp"

#include <set>
#include "command/input/CompiledModel.hpp"

namespace LSCM::Command {

Columns::Columns(const std::vector<Definition>& outputs, Names& names, const Unknowns& unknowns,
                 const std::vector<Term>& equations, const std::vector<Located>& sources)
    : variables_(names.variables().size()),
      firstOutput_(variables_ + names.discreteNames().size()),
      live_(names.live()) {
  for (const Located& variable : names.variables()) names_.push_back(variable.text);
  names_.insert(names_.end(), names.discreteNames().begin(), names.discreteNames().end());
  std::vector<Term> terms;
  std::vector<Located> texts;
  std::set<std::string> seen;
  for (const Definition& output : names.expander().declarations(outputs)) {
    if (!seen.insert(output.name.text).second)
      throw InputError(output.name.place, "there are two outputs ", quote(output.name.text), ".");
    names_.push_back(output.name.text);
    terms.push_back(names.output(output));
    texts.push_back(output.value);
  }

  Graph& graph = names.graph();
  const auto withDiscreteInputs = [&](const std::vector<Term>& roots) {
    return graph.substitute(
        roots, [&](int input) { return graph.input(input); },
        [&](int held) { return graph.input(1 + 2 * unknowns.width() + held); });
  };
  terms_ = terms = unknowns.firstOrder(terms, texts, "the output");
  if (!terms.empty()) outputs_.emplace(graph, withDiscreteInputs(terms));
  if (graph.tables().empty()) return;
  terms.insert(terms.begin(), equations.begin(), equations.end());
  texts.insert(texts.begin(), sources.begin(), sources.end());
  ranges_.emplace(graph, withDiscreteInputs(terms), texts);
}

void Columns::addOutputs(Graph& graph, Problem& problem) const {
  const auto width = static_cast<int>(problem.names().size() + live_.size());
  for (std::size_t i = 0; i < terms_.size() && !live_.empty(); ++i)
    problem.outputOfModel(names_[firstOutput_ + i], compileModel(graph, {terms_[i]}, width));
}

std::vector<double> Columns::operator()(const Solution& solution, State state) const {
  for (const Parameter& parameter : live_) state.x.push_back(solution.parameter(parameter.name));
  state.dx.resize(state.x.size());
  std::vector<double> row(state.x.data(), state.x.data() + variables_);
  if (firstOutput_ > variables_) {
    const std::vector<double> discrete = solution.discrete(state.t);
    row.insert(row.end(), discrete.begin(), discrete.end());
  }
  row.resize(names_.size());
  const std::size_t m = state.x.size();
  const auto input = [&](std::size_t i) -> const double* {
    if (i == 0) return &state.t;
    return i <= m ? &state.x[i - 1] : i <= 2 * m ? &state.dx[i - 1 - m] : &row[variables_ + i - 1 - 2 * m];
  };
  if (ranges_) ranges_->require(input);
  if (outputs_) outputs_->run<double>(1, input, [&](std::size_t i) { return &row[firstOutput_ + i]; });
  return row;
}

}  // namespace LSCM::Command
