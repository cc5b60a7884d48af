#include "command/input/Job.hpp"

#include <algorithm>
#include <limits>

#include "base/Numbers.hpp"
#include "command/expression/Program.hpp"
#include "command/input/CompiledModel.hpp"
#include "command/input/Decode.hpp"
#include "command/input/Names.hpp"
#include "command/input/Settings.hpp"

namespace LSCM::Command {
namespace {

using O = Operation;

class Compiler {
 public:
  Compiler(const ModelFile& file, const Changes& changes)
      : file_(file), changes_(changes), names_(file, changes.parameters), graph_(names_.graph()) {}

  Job compile() {
    interval_ = {names_.constant(file_.interval[0]), names_.constant(file_.interval[1])};
    if (interval_.begin == interval_.end || !std::isfinite(interval_.end - interval_.begin))
      throw InputError(file_.interval[0].place, "the interval [", interval_.begin, ", ", interval_.end,
                       "] needs two different ends.");
    Job job{firstOrderProblem(), {}, {}, {}, exact(), file_.conditions};
    for (const Located& variable : file_.variables) job.variables.push_back(variable.text);
    for (const Located& condition : file_.conditions) addCondition(condition, job.problem);
    addGuesses(job.problem);
    for (const Definition& bounds : file_.bounds) addBounds(bounds, job.problem);
    std::vector<double> breakpoints;
    for (const Located& source : file_.breakpoints)
      breakpoints.push_back(inside(names_.constant(source), source, "the breakpoint"));
    job.problem.breakpoints(breakpoints);
    for (const std::string& list : changes_.times) {
      for (const std::string& text : splitList(plainSymbols(list)))
        job.times.push_back(inside(names_.constant({text, "--at"}), {text, "--at"}, "the time"));
    }
    std::vector<Definition> settings = file_.solver;
    settings.insert(settings.end(), changes_.settings.begin(), changes_.settings.end());
    job.settings = compileSettings(settings, names_);
    widenTolerances(job.settings);
    return job;
  }

 private:
  /// A time that misses an end by rounding alone is that end.
  double inside(double t, const Located& source, const char* what) const {
    const double slack = 4 * std::numeric_limits<double>::epsilon() *
                         std::max(std::abs(interval_.begin), std::abs(interval_.end));
    const auto [low, high] = std::minmax(interval_.begin, interval_.end);
    if (!(t >= low - slack && t <= high + slack)) {
      throw InputError(source.place, what, ' ', quote(source.text), " is at t = ", t,
                       ", outside the interval [", interval_.begin, ", ", interval_.end, "].");
    }
    return std::clamp(t, low, high);
  }

  Problem firstOrderProblem() {
    std::vector<Term> residuals;
    for (const Located& source : file_.equations) {
      residuals.push_back(names_.equation(source));
      if (graph_.lastInput(residuals.back()) <= 0)
        throw InputError(source.place, "the equation ", quote(source.text), " involves no variable.");
    }
    std::vector<int> orders(file_.variables.size(), -1);
    for (const int input : graph_.inputsOf(residuals)) {
      if (input > 0) orders[Names::derivativeOf(input).variable] = Names::derivativeOf(input).order;
    }
    for (const Located& variable : file_.variables) {
      if (orders[unknowns_.size()] < 0)
        throw InputError(variable.place, "the variable ", quote(variable.text), " occurs in no equation.");
      places_.push_back({static_cast<int>(unknowns_.size())});
      unknowns_.push_back(variable.text);
    }
    std::vector<std::string> differentiated;
    for (std::size_t j = 0; j < orders.size(); ++j) {
      for (int order = 1; order <= orders[j]; ++order) {
        differentiated.push_back(unknowns_[places_[j].back()]);
        if (order == orders[j]) break;
        places_[j].push_back(static_cast<int>(unknowns_.size()));
        unknowns_.push_back(differentiated.back() + '\'');
      }
    }

    const auto m = static_cast<int>(unknowns_.size());
    residuals = graph_.substitute(residuals, [&](int input) {
      if (input == 0) return graph_.input(0);
      const auto [unknown, slope] = locate(Names::derivativeOf(input));
      return graph_.input(1 + unknown + (slope ? m : 0));
    });
    const auto square = static_cast<long>(file_.variables.size());
    const std::vector<Term> surplus(residuals.begin() + square, residuals.end());
    residuals.resize(square);
    for (const std::vector<int>& chain : places_) {
      for (std::size_t i = 1; i < chain.size(); ++i)
        residuals.push_back(
            graph_.make(O::Subtract, graph_.input(1 + m + chain[i - 1]), graph_.input(1 + chain[i])));
    }
    Problem problem(unknowns_, interval_, compileModel(graph_, residuals, m));
    for (std::size_t i = 0; i < surplus.size(); ++i)
      problem.addEquations(compileModel(graph_, {surplus[i]}, m), {file_.equations[square + i].text});
    return problem.differentiated(differentiated);
  }

  /// The absolute tolerance of a variable also serves its derivatives, unless they are named.
  void widenTolerances(Teuchos::ParameterList& settings) const {
    if (settings.isSublist("Absolute Tolerance")) {
      Teuchos::ParameterList& named = settings.sublist("Absolute Tolerance");
      for (const std::vector<int>& chain : places_) {
        for (std::size_t i = 1; i < chain.size(); ++i) {
          if (named.isParameter(unknowns_[chain[i - 1]]) && !named.isParameter(unknowns_[chain[i]]))
            named.set(unknowns_[chain[i]], double{named.get<double>(unknowns_[chain[i - 1]])});
        }
      }
    }
    auto* const list = settings.getPtr<Teuchos::Array<double>>("Absolute Tolerance");
    if (list == nullptr || static_cast<std::size_t>(list->size()) != places_.size()) return;
    for (const std::vector<int>& chain : places_)
      list->resize(list->size() + static_cast<long>(chain.size()) - 1, double{(*list)[chain[0]]});
  }

  /// The unknown that holds a derivative, and whether it is that unknown's slope.
  std::pair<int, bool> locate(Derivative what) const {
    const std::vector<int>& chain = places_[what.variable];
    return what.order < static_cast<int>(chain.size()) ? std::pair(chain[what.order], false)
                                                       : std::pair(chain.back(), true);
  }

  void addCondition(const Located& source, Problem& problem) {
    std::vector<Names::Value> read;
    const Term term = names_.condition(source, read);
    if (graph_.valueOf(term))
      throw InputError(source.place, "the condition ", quote(source.text), " involves no variable.");
    std::vector<ValueAt> values;
    for (const auto& [what, time] : read) {
      if (what.order > static_cast<int>(places_[what.variable].size())) {
        throw InputError(source.place, "the condition ", quote(source.text), " has a higher derivative of ",
                         unknowns_[what.variable], " than the equations.");
      }
      const auto [unknown, slope] = locate(what);
      values.push_back({unknowns_[unknown], inside(time, source, "the condition"), slope});
    }
    std::vector<Term> outputs(values.size(), graph_.constant(0));
    const std::map<int, Term> gradient = differentiate(graph_, {term}, 0)[0];
    for (const auto& [input, derivative] : gradient) outputs[input] = derivative;
    outputs.push_back(term);
    const Program program(graph_, outputs);
    if (graph_.isAffine({term}, 0)) {
      const std::vector<long double> atZero = program(std::vector<long double>(values.size()).data());
      if (!std::all_of(atZero.begin(), atZero.end(),
                       [](long double v) { return std::isfinite(static_cast<double>(v)); }))
        throw InputError(source.place, "the condition ", quote(source.text), " is not finite.");
      problem.linearCondition(values, {atZero.begin(), atZero.end() - 1}, -atZero.back(), source.text);
      return;
    }
    const auto evaluate = [program](VectorView<const long double> v, VectorView<double> derivatives) {
      const std::vector<long double> results = program(&v[0]);
      for (int i = 0; i < v.size(); ++i) derivatives[i] = static_cast<double>(results[i]);
      return results.back();
    };
    problem.conditionWithGradient(values, evaluate, source.text);
  }

  /// The unknown that a key such as x or x' names.
  int unknownOf(const Located& key) const {
    const auto [unknown, slope] = locate(names_.variable(key));
    if (slope)
      throw InputError(key.place, quote(key.text), " is not an unknown: it follows from ", unknowns_[unknown],
                       ".");
    return unknown;
  }

  /// A model may use the name inf for a parameter of its own.
  double bound(const Located& source) {
    const std::string& text = source.text;
    const bool infinite = text == "inf" || text == "+inf" || text == "-inf";
    if (infinite && !names_.isConstant("inf"))
      return std::copysign(Details::infinity, text[0] == '-' ? -1 : 1);
    return names_.constant(source);
  }

  void addBounds(const Definition& definition, Problem& problem) {
    const auto& [text, place] = definition.value;
    const std::string& name = unknowns_[unknownOf(definition.name)];
    const std::vector<std::string> parts = text.size() > 1 && text[0] == '['
                                               ? splitList(text.substr(1, text.size() - 2))
                                               : std::vector<std::string>();
    if (parts.size() != 2)
      throw InputError(place, "the bounds of ", name, " need two entries, as in [0, inf].",
                       parts.size() > 2 ? " A decimal comma has to be a point." : "");
    double low = bound({trimmed(parts[0]), place});
    // As the lower bound too, inf stands for none.
    if (low == Details::infinity) low = -low;
    const double high = bound({trimmed(parts[1]), place});
    if (!(low < high))
      throw InputError(place, "the bounds [", low, ", ", high, "] of ", name, " have to rise.");
    problem.bounds(name, low, high);
  }

  Term slopeOf(Term term) {
    const std::map<int, Term> gradient = differentiate(graph_, {term}, 0)[0];
    return gradient.empty() ? graph_.constant(0) : gradient.at(0);
  }

  /// Per unknown, its function of t. A derivative that is not given follows from the one below.
  std::vector<std::optional<Term>> functions(const std::vector<Definition>& definitions,
                                             bool followConstants) {
    std::vector<std::optional<Term>> terms(unknowns_.size());
    for (const Definition& definition : definitions) {
      const int unknown = unknownOf(definition.name);
      terms[unknown] = names_.function(definition.value);
      if (const auto value = graph_.valueOf(*terms[unknown]);
          value && !std::isfinite(static_cast<double>(*value)))
        throw InputError(definition.value.place, quote(definition.value.text), " is not a finite number.");
    }
    for (const std::vector<int>& chain : places_) {
      for (std::size_t i = 1; i < chain.size(); ++i) {
        const std::optional<Term>& below = terms[chain[i - 1]];
        if (!terms[chain[i]] && below && (followConstants || !graph_.valueOf(*below)))
          terms[chain[i]] = slopeOf(*below);
      }
    }
    return terms;
  }

  void addGuesses(Problem& problem) {
    const std::vector<std::optional<Term>> terms = functions(file_.guess, false);
    for (std::size_t j = 0; j < terms.size(); ++j) {
      if (terms[j])
        problem.guess(unknowns_[j],
                      [program = Program(graph_, {*terms[j]})](double t) { return program(&t)[0]; });
    }
  }

  Solution::Exact exact() {
    if (file_.exact.empty()) return nullptr;
    const std::vector<std::optional<Term>> terms = functions(file_.exact, true);
    std::vector<Term> outputs;
    for (std::size_t j = 0; j < terms.size(); ++j) {
      if (!terms[j])
        throw InputError(file_.exact[0].name.place, "exact has to give every variable, but lacks ",
                         quote(unknowns_[j]), ".");
      outputs.insert(outputs.end(), {*terms[j], slopeOf(*terms[j])});
    }
    return [program = Program(graph_, outputs)](long double t, VectorView<long double> x,
                                                VectorView<long double> dx) {
      program.run<long double>(
          1, [&t](int /*input*/) { return &t; },
          [&](std::size_t i) { return &(i % 2 == 0 ? x : dx)[i / 2]; });
    };
  }

  const ModelFile& file_;
  const Changes& changes_;
  Names names_;
  Graph& graph_;
  Interval interval_{};
  std::vector<std::string> unknowns_;
  std::vector<std::vector<int>>
      places_;  ///< per variable, the unknowns that hold it and its lower derivatives
};

}  // namespace

Job compileJob(const ModelFile& file, const Changes& changes) {
  try {
    return Compiler(file, changes).compile();
  } catch (const std::length_error& error) {
    throw InputError(file.path, error.what());
  }
}

}  // namespace LSCM::Command
