#include "command/input/Job.hpp"

#include <algorithm>
#include <limits>

#include <numeric>
#include "base/Numbers.hpp"
#include "command/expression/Program.hpp"
#include "command/input/CompiledModel.hpp"
#include "command/input/Decode.hpp"
#include "command/input/Equations.hpp"
#include "command/input/MovingEnds.hpp"
#include "command/input/Names.hpp"
#include "command/input/Settings.hpp"

namespace LSCM::Command {
namespace {

Interval intervalOf(const ModelFile& file, Names& names) {
  const Interval interval{names.constant(file.interval[0]), names.constant(file.interval[1])};
  if (interval.begin == interval.end || !std::isfinite(interval.end - interval.begin))
    throw InputError(file.interval[0].place, "the interval [", interval.begin, ", ", interval.end,
                     "] needs two different ends.");
  return interval;
}

std::vector<Located> liveOf(const ModelFile& file, const Changes& changes) {
  std::vector<Located> live = file.free;
  live.insert(live.end(), changes.varied.begin(), changes.varied.end());
  return live;
}

class Compiler {
 public:
  Compiler(const ModelFile& file, const Changes& changes)
      : file_(file),
        changes_(changes),
        names_(file, changes.parameters, liveOf(file, changes)),
        graph_(names_.graph()),
        interval_(intervalOf(file, names_)),
        ends_(file, names_),
        equations_(file, names_),
        unknowns_(equations_.unknowns()) {}

  Job compile() {
    const Expander& expander = names_.expander();
    const std::vector<EventText> events = expander.events(file_.events);
    Job job{equations_.problem(interval_, events), nullptr, {}, {}, exact(),
            expander.entries(file_.conditions)};
    job.mayStop =
        std::any_of(events.begin(), events.end(), [](const EventText& event) { return event.stops; });
    for (const Located& condition : job.conditions) addCondition(condition, job.problem);
    addGuesses(job.problem);
    for (const Definition& bounds : expander.assignments(file_.bounds)) addBounds(bounds, job.problem);
    std::vector<double> breakpoints;
    for (const Located& source : expander.entries(file_.breakpoints))
      breakpoints.push_back(inside(names_.constant(source), source, "the breakpoint"));
    job.problem.breakpoints(breakpoints);
    addTimes(job);
    std::vector<Definition> settings = file_.solver;
    settings.insert(settings.end(), changes_.settings.begin(), changes_.settings.end());
    job.settings = compileSettings(settings, names_);
    widenTolerances(job.settings);
    // The outputs come last, so that only other outputs can use their names.
    job.columns = std::make_shared<const Columns>(file_.outputs, names_, unknowns_, equations_.residuals(),
                                                  equations_.sources());
    job.columns->addOutputs(graph_, job.problem);
    for (const Located& name : file_.free) {
      if (std::count(job.free.begin(), job.free.end(), name.text) == 0)
        job.problem.free(job.free.emplace_back(name.text));
    }
    return job;
  }

 private:
  void addTimes(Job& job) {
    std::vector<Term> terms;
    for (const std::string& list : changes_.times) {
      for (const std::string& text : splitList(plainSymbols(list))) {
        const double t = names_.constant({text, "--at"});
        job.times.push_back(ends_.move() ? t : inside(t, {text, "--at"}, "the time"));
        terms.push_back(names_.ofLive({text, "--at"}));
      }
    }
    if (ends_.move()) ends_.addTo(job, terms);
  }

  ValueAt valueOf(const Names::Value& value, const Located& source) {
    const auto& [what, time, when] = value;
    const int constant = what.variable - Details::length(names_.variables());
    const int integral = constant - Details::length(names_.live());
    if (constant >= 0)
      return {integral < 0 ? names_.live()[constant].name : names_.integrals()[integral].source.text};
    unknowns_.checkOrder(what, source, "the condition");
    const auto [unknown, slope] = unknowns_.locate(what);
    const double t = inside(time, source, "the condition");
    ends_.checkTime(when, source);
    // Live parameters are rounded to double, and so may miss an end that they state.
    const bool isAtEnd = ends_.move() && std::abs(t - interval_.end) <= slack();
    return {nameOf(unknown), isAtEnd ? interval_.end : t, slope};
  }

  double slack() const {
    return 4 * std::numeric_limits<double>::epsilon() *
           std::max(std::abs(interval_.begin), std::abs(interval_.end));
  }

  /// A time that misses an end by rounding alone is that end.
  double inside(double t, const Located& source, const char* what) const {
    const auto [low, high] = std::minmax(interval_.begin, interval_.end);
    if (!(t >= low - slack() && t <= high + slack())) {
      throw InputError(source.place, what, ' ', quote(source.text), " is at t = ", t,
                       ", outside the interval [", interval_.begin, ", ", interval_.end, "].");
    }
    return std::clamp(t, low, high);
  }

  /// The absolute tolerance of a variable also serves its derivatives, unless they are named.
  void widenTolerances(Teuchos::ParameterList& settings) const {
    if (settings.isSublist("Absolute Tolerance")) {
      Teuchos::ParameterList& named = settings.sublist("Absolute Tolerance");
      for (const std::vector<int>& chain : unknowns_.chains()) {
        for (std::size_t i = 1; i < chain.size(); ++i) {
          if (named.isParameter(nameOf(chain[i - 1])) && !named.isParameter(nameOf(chain[i])))
            named.set(nameOf(chain[i]), double{named.get<double>(nameOf(chain[i - 1]))});
        }
      }
    }
    auto* const list = settings.getPtr<Teuchos::Array<double>>("Absolute Tolerance");
    if (list == nullptr || static_cast<std::size_t>(list->size()) != unknowns_.chains().size()) return;
    for (const std::vector<int>& chain : unknowns_.chains())
      list->resize(list->size() + static_cast<long>(chain.size()) - 1, double{(*list)[chain[0]]});
  }

  void addCondition(const Located& source, Problem& problem) {
    std::vector<Names::Value> read;
    const std::size_t known = names_.integrals().size();
    const Term term = names_.condition(source, read);
    for (std::size_t i = known; i < names_.integrals().size(); ++i) {
      const auto& [own, integrand] = names_.integrals()[i];
      problem.integralOfModel(
          own.text,
          compileModel(graph_, unknowns_.firstOrder({integrand}, {own}, "the integral"), unknowns_.width()));
    }
    if (graph_.valueOf(term))
      throw InputError(source.place, "the condition ", quote(source.text), " involves no variable.");
    std::vector<ValueAt> values;
    values.reserve(read.size());
    for (const Names::Value& value : read) values.push_back(valueOf(value, source));
    const int count = Details::length(values);
    const Problem::PlainCondition formula = compileFormula(graph_, term, count);
    if (!graph_.isAffine({term}, 0)) {
      problem.conditionWithGradient(values, formula, source.text);
      return;
    }
    const std::vector<long double> zeros(count);
    std::vector<double> factors(count);
    const long double atZero = formula({zeros.data(), count}, {factors.data(), count});
    if (!std::isfinite(std::accumulate(factors.begin(), factors.end(), static_cast<double>(atZero))))
      throw InputError(source.place, "the condition ", quote(source.text), " is not finite.");
    problem.linearCondition(values, factors, -atZero, source.text);
  }

  /// The unknown that a key such as x or x' names.
  int unknownOf(const Located& key) const { return unknowns_.unknownOf(names_.variable(key), key); }
  const std::string& nameOf(std::size_t unknown) const { return unknowns_.names()[unknown]; }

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
    const bool isParameter = names_.isConstant(definition.name.text);
    if (isParameter) names_.checkParameter(definition.name);
    const std::string& name = isParameter ? definition.name.text : nameOf(unknownOf(definition.name));
    const std::vector<std::string> parts = text.size() > 1 && text[0] == '['
                                               ? splitList(text.substr(1, text.size() - 2))
                                               : std::vector<std::string>();
    if (parts.size() != 2)
      throw InputError(place, "the bounds of ", name, " need two entries, as in [0, inf].",
                       parts.size() > 2 ? " A decimal comma has to be a point." : "");
    double low = bound({parts[0], place});
    // As the lower bound too, inf stands for none.
    if (low == Details::infinity) low = -low;
    const double high = bound({parts[1], place});
    if (!(low < high))
      throw InputError(place, "the bounds [", low, ", ", high, "] of ", name, " have to rise.");
    const auto isThis = [&name](const Parameter& parameter) { return parameter.name == name; };
    if (!isParameter || std::any_of(names_.live().begin(), names_.live().end(), isThis))
      problem.bounds(name, low, high);
  }

  Term slopeOf(Term term) {
    const std::map<int, Term> gradient = differentiate(graph_, {term}, 0)[0];
    return gradient.empty() ? graph_.constant(0) : gradient.at(0);
  }

  /// Per unknown, its function of t. A derivative that is not given follows from the one below.
  std::vector<std::optional<Term>> functions(const std::vector<Definition>& definitions,
                                             bool followConstants) {
    std::vector<std::optional<Term>> terms(unknowns_.count());
    for (const Definition& definition : names_.expander().assignments(definitions)) {
      const int unknown = unknownOf(definition.name);
      terms[unknown] = names_.finite(names_.function(definition.value), definition.value);
    }
    for (const std::vector<int>& chain : unknowns_.chains()) {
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
        problem.guess(nameOf(j),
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
                         quote(nameOf(j)), ".");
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
  Interval interval_;
  Ends ends_;
  Equations equations_;
  const Unknowns& unknowns_;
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
