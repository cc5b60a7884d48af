#include "solve/setup/Options.hpp"

#include <Teuchos_ParameterList.hpp>
#include <algorithm>
#include <array>
#include <functional>
#include <limits>
#include <stdexcept>
#include <variant>

#include "base/Text.hpp"
#include "base/Threads.hpp"
#include "linear/shifted/ShiftedSolver.hpp"
#include "solve/setup/ParameterValue.hpp"

namespace LSCM::Details {
namespace {

// Far beyond any use, and far enough below the range of int for the sizes that follow from them.
constexpr int mostDegree = 1000;
constexpr int mostPoints = 2000;
constexpr int mostCount = std::numeric_limits<int>::max() - 8;
constexpr double mebibyte = 1 << 20;

using Value = const ParameterValue&;
using Words = std::vector<std::string>;

struct Key {
  std::string name;
  /// A key whose default is the word Automatic takes that word, and then leaves the options as they are.
  std::variant<std::string, double, int, bool> fallback;
  std::string documentation;
  std::function<void(Value, Options&)> read;
};

const std::string automatic = "Automatic";
/// The one key that is a list itself.
const std::string shiftedParameters = "Shifted Solver Parameters";

/// A key that takes one of `words`, which stand in the order of the enumeration, the default first.
template <class Choice, class Owner>
Key choiceKey(std::string name, const Words& words, const std::string& documentation, Choice Owner::*field) {
  return {std::move(name), words[0], concat(documentation, " One of: ", join(words), "."),
          [words, field](Value value, Options& options) {
            options.*field = static_cast<Choice>(value.choice(words));
          }};
}

void readNamedTolerances(const Teuchos::ParameterList& list, Options& options) {
  for (auto entry = list.begin(); entry != list.end(); ++entry)
    options.namedTolerances[list.name(entry)] =
        ParameterValue(concat("Absolute Tolerance of ", list.name(entry)), list.entry(entry)).positive();
}

std::vector<Key> keys() {
  return {
      {"Tolerance", automatic,
       concat("Sets both the relative and the absolute tolerance. Automatic is ", Options().relativeTolerance,
              ", and none on a fixed discretisation."),
       [](Value v, Options& o) {
         o.absoluteTolerances = {o.relativeTolerance = v.positive()};
         o.toleranceGiven = true;
       }},
      {"Relative Tolerance", automatic,
       "The error allowed per unit of an unknown's largest magnitude on an interval.",
       [](Value v, Options& o) {
         o.relativeTolerance = v.positive();
         o.toleranceGiven = true;
       }},
      {"Absolute Tolerance", automatic,
       "The error allowed besides: one number, a list with one per unknown, or a sublist by name.",
       [](Value v, Options& o) {
         o.toleranceGiven = true;
         if (v.sublist() != nullptr) return readNamedTolerances(*v.sublist(), o);
         o.absoluteTolerances = v.list();
         if (*std::min_element(o.absoluteTolerances.begin(), o.absoluteTolerances.end()) <= 0)
           v.refuse("positive");
       }},
      {"Error Estimate", std::string("Global"),
       "Global compares with a higher degree; Local saves that cost.",
       [](Value v, Options& o) {
         o.globalEstimate = v.choice({"Global", "Local"}) == 0;
       }},
      {"Checks", true,
       "Whether to analyse the equations and the conditions. Without, the result is a plain least-squares "
       "fit.",
       [](Value v, Options& o) { o.checks = v.flag(); }},
      {"Maximum Intervals", Options().mostIntervals,
       "The limit on the intervals or steps that adaptation may use.",
       [](Value v, Options& o) { o.mostIntervals = v.integer(1, mostCount); }},
      {"Maximum Memory", automatic, "The limit in MiB per rank; by default its share of the machine's.",
       [](Value v, Options& o) { o.mostBytes = v.positive() * mebibyte; }},
      {"Threads", automatic,
       "The threads of each rank, for a solve on a whole mesh. Automatic is 1, or those of Kokkos' host "
       "space.",
       [](Value v, Options& o) { o.threads = v.integer(1, Threads::most); }},
      {"Time Limit", automatic, "The seconds after which a solve ends with what it has; none by default.",
       [](Value v, Options& o) { o.mostSeconds = v.positive(); }},
      {"Initial Step", automatic, "The length of the first step that is tried.",
       [](Value v, Options& o) { o.initialStep = v.positive(); }},
      {"Maximum Step", automatic, "The bound on the steps, and on the intervals of a mesh; none by default.",
       [](Value v, Options& o) { o.longestStep = v.positive(); }},
      {"Degree", automatic, "The degree N of the differentiated unknowns; the algebraic ones have N - 1.",
       [](Value v, Options& o) { o.degree = v.integer(1, mostDegree); }},
      {"Intervals", automatic, "The number of equal intervals. It fixes the discretisation.",
       [](Value v, Options& o) { o.intervals = v.integer(1, mostCount); }},
      {"Mesh", automatic, "A list of rising mesh points, both ends included. It fixes the discretisation.",
       [](Value v, Options& o) { o.mesh = v.list(); }},
      {"Collocation Points", automatic, "The number M of nodes per interval, N + 1 unless given.",
       [](Value v, Options& o) { o.collocationPoints = v.integer(1, mostPoints); }},
      {"Nodes", std::string("Gauss"),
       concat("The collocation nodes: a rising list in [0, 1], or one of: ", join(nodeFamilyNames()), "."),
       [](Value v, Options& o) {
         if (v.isWord()) {
           o.nodes = static_cast<NodeFamily>(v.choice(nodeFamilyNames()));
         } else {
           o.nodeList = v.list();
         }
       }},
      choiceKey("Basis", {"Legendre", "Chebyshev", "Runge-Kutta"},
                "The basis of the coefficients and of the assembled system.", &Options::basis),
      {"Interpolation Nodes", std::string("Gauss"),
       "The nodes of the Runge-Kutta basis. One of: Gauss, Chebyshev, Uniform.",
       [](Value v, Options& o) {
         constexpr std::array families{NodeFamily::Gauss, NodeFamily::Chebyshev, NodeFamily::OpenUniform};
         o.interpolationNodes = families.at(v.choice({"Gauss", "Chebyshev", "Uniform"}));
       }},
      choiceKey("Representation", {"Legendre", "Chebyshev", "Monomial"},
                "The polynomials in which the Runge-Kutta basis is held.", &Options::representation),
      choiceKey("Functional", {"Interpolation", "Quadrature", "Collocation"},
                "How the residuals at the nodes are summed.", &Options::functional),
      {"Condition Weight", 1.0, "The factor on the conditions' squared residuals.",
       [](Value v, Options& o) { o.conditionWeight = v.positive(); }},
      choiceKey("Linear Solver",
                {automatic, "Block QR", "Elimination", "Weighting", "Deferred Correction", "LSQR"},
                "The solver of the least-squares problem.", &Options::method),
      choiceKey("Step Method", {automatic, "Square", "Least Squares"},
                "The step of an initial-value problem that is solved through shifted systems.",
                &Options::stepMethod),
      {"Shifted Solver", automatic,
       concat("The solver of those systems. One of: ", join(shiftedSolverNames()), "."),
       [](Value v, Options& o) { o.shiftedSolver = shiftedSolverNames()[v.choice(shiftedSolverNames())]; }},
      choiceKey("Backend", {"SPQR", "LSQR"}, "What weighting and deferred correction run on.",
                &Options::backend),
      {"Constraint Weight", automatic,
       "The weight of the continuity rows: 1 for weighting, 1.65e5 for deferred correction.",
       [](Value v, Options& o) { o.constraintWeight = v.positive(); }},
      choiceKey("Row Order", {"Constraints First", "Interleaved"},
                "Where the weighted continuity rows stand.", &Options::rowOrder),
      {"Correction Tolerance", LinearOptions().correctionTolerance,
       "The relative jump at which deferred correction stops.",
       [](Value v, Options& o) { o.correctionTolerance = v.positive(); }},
      {"Maximum Corrections", LinearOptions().mostCorrections, "The limit on deferred corrections.",
       [](Value v, Options& o) { o.mostCorrections = v.integer(1, mostCount); }},
      {"Maximum LSQR Iterations", LinearOptions().mostLsqrIterations,
       "The limit on LSQR's iterations between restarts.",
       [](Value v, Options& o) { o.mostLsqrIterations = v.integer(1, mostCount); }},
      choiceKey("Refinement", {automatic, "None", "Working", "Extended", "Quadruple"},
                "The precision in which the residual is solved for again.", &Options::refinement),
      {"Scaling", automatic, "Automatic divides each equation by the size of its terms; None does not.",
       [](Value v, Options& o) {
         o.scaling = v.choice({automatic, "None"}) == 0;
       }},
  };
}

void settleCombination(Options& options) {
  if (!options.nodeList.empty()) {
    const int count = length(makeRule(options.nodeList).nodes);
    if (options.collocationPoints.value_or(count) != count) {
      throw std::invalid_argument(concat("\"Collocation Points\" is ", *options.collocationPoints,
                                         ", but \"Nodes\" lists ", count, "."));
    }
    options.collocationPoints = count;
  }
  if (options.method == Method::Lsqr) options.backend = Backend::Lsqr;
  if (options.backend == Backend::Lsqr &&
      (options.method == Method::Lsqr || options.method == Method::Automatic))
    options.method = Method::Weighting;
  const bool weights = options.method == Method::Weighting || options.method == Method::DeferredCorrection;
  if (!weights && (options.backend == Backend::Lsqr || options.constraintWeight ||
                   options.rowOrder != RowOrder::ConstraintsFirst))
    options.warnings.emplace_back(
        "Backend, Constraint Weight and Row Order act only on weighting and deferred correction.");
  if (options.basis != BasisKind::RungeKutta &&
      (options.interpolationNodes != NodeFamily::Gauss || options.representation != Polynomials::Legendre))
    options.warnings.emplace_back(
        "Interpolation Nodes and Representation act only on the Runge-Kutta basis.");
  const LinearOptions defaults;
  if (options.method != Method::DeferredCorrection &&
      (options.correctionTolerance != defaults.correctionTolerance ||
       options.mostCorrections != defaults.mostCorrections))
    options.warnings.emplace_back(
        "Correction Tolerance and Maximum Corrections act only on deferred correction.");
  if (options.asksForShifted() && options.method != Method::Automatic)
    throw std::invalid_argument(
        "\"Step Method\" and \"Shifted Solver\" ask for steps through shifted systems, but \"Linear Solver\" "
        "or \"Backend\" for another solver. Give one of the two.");
  if (options.stepMethod == StepMethod::Square && options.collocationPoints > options.givenDegree())
    throw std::invalid_argument(
        "\"Step Method\" is Square, but there are more \"Collocation Points\" than the degree.");
  if (options.backend != Backend::Lsqr && options.stepMethod != StepMethod::LeastSquares &&
      options.mostLsqrIterations != defaults.mostLsqrIterations)
    options.warnings.emplace_back(
        "Maximum LSQR Iterations acts only on the back end LSQR, and on the least-squares step.");
  if (options.initialStep > options.longestStep) {
    throw std::invalid_argument(concat("\"Initial Step\" is ", *options.initialStep,
                                       ", above the \"Maximum Step\" of ", options.longestStep, "."));
  }
  if (options.intervals && !options.mesh.empty() && *options.intervals != length(options.mesh) - 1) {
    throw std::invalid_argument(concat("\"Intervals\" is ", *options.intervals, ", but \"Mesh\" has ",
                                       options.mesh.size(), " points. Give one of the two."));
  }
  if (options.degree && options.collocationPoints && *options.collocationPoints < *options.degree) {
    throw std::invalid_argument(concat("M = ", *options.collocationPoints,
                                       " collocation points are too few for degree N = ", *options.degree,
                                       ". Use at least N + 1."));
  }
}

}  // namespace

void Options::resolveNames(const std::function<const Words&()>& names) {
  if (namedTolerances.empty()) return;
  const Words& all = names();
  absoluteTolerances.resize(all.size(), double{absoluteTolerances[0]});
  std::map<std::string, double> open = namedTolerances;
  for (int j = 0; j < length(all); ++j) {
    if (const auto named = open.extract(all[j])) absoluteTolerances[j] = named.mapped();
  }
  if (open.empty()) return;
  const std::string& name = open.begin()->first;
  throw std::invalid_argument(concat("\"Absolute Tolerance\" names \"", name,
                                     "\", which is no unknown. The nearest name is \"", nearest(name, all),
                                     "\"."));
}

void Options::checkTolerances(int unknowns) const {
  if (absoluteTolerances.size() == 1 || length(absoluteTolerances) == unknowns) return;
  throw std::invalid_argument(concat("\"Absolute Tolerance\" lists ",
                                     counted(length(absoluteTolerances), "number"), ", but the problem has ",
                                     counted(unknowns, "unknown"), "."));
}

Options Options::withDefaultScheme() const {
  Options other = *this;
  static_cast<SchemeOptions&>(other) = SchemeOptions();
  return other;
}

Options Options::withBlockQr() const {
  Options other = *this;
  other.method = Method::Automatic;
  return other;
}

Options Options::withTolerance(double relative) const {
  Options other = *this;
  for (double& absolute : other.absoluteTolerances) absolute *= relative / relativeTolerance;
  other.relativeTolerance = relative;
  return other;
}

Options parseOptions(const Teuchos::ParameterList& parameters) {
  const std::vector<Key> known = keys();
  Words names{shiftedParameters};
  for (const Key& key : known) names.push_back(key.name);
  for (auto entry = parameters.begin(); entry != parameters.end(); ++entry) {
    const std::string& name = parameters.name(entry);
    if (std::find(names.begin(), names.end(), name) != names.end()) continue;
    throw std::invalid_argument(
        concat("There is no parameter \"", name, "\". The nearest is \"", nearest(name, names), "\"."));
  }
  Options options;
  for (const Key& key : known) {
    if (!parameters.isParameter(key.name)) continue;
    const ParameterValue value(key.name, parameters.getEntry(key.name));
    const auto* word = std::get_if<std::string>(&key.fallback);
    if (!(value.isAutomatic() && word != nullptr && *word == automatic)) key.read(value, options);
  }
  if (parameters.isParameter(shiftedParameters)) {
    if (!parameters.isSublist(shiftedParameters))
      throw std::invalid_argument(concat('"', shiftedParameters, "\" has to be a sublist."));
    if (parameters.sublist(shiftedParameters).numParams() > 0)
      options.shiftedParameters =
          std::make_shared<Teuchos::ParameterList>(parameters.sublist(shiftedParameters));
  }
  const auto isGiven = [&parameters](const char* name) {
    return parameters.isParameter(name) && !parameters.isSublist(name) &&
           !ParameterValue(name, parameters.getEntry(name)).isAutomatic();
  };
  if (isGiven("Tolerance") && isGiven("Relative Tolerance") && isGiven("Absolute Tolerance"))
    options.warnings.emplace_back(
        "Tolerance has no effect, since both Relative Tolerance and Absolute Tolerance are given.");
  settleCombination(options);
  return options;
}

Basis makeBasis(const Options& options, int degree) {
  if (options.basis == BasisKind::RungeKutta)
    return {options.representation, makeRule(options.interpolationNodes, degree).nodes};
  return {options.basis == BasisKind::Legendre ? Polynomials::Legendre : Polynomials::Chebyshev, degree};
}

void describeOptions(Teuchos::ParameterList& parameters) {
  for (const Key& key : keys())
    std::visit([&](const auto& fallback) { parameters.set(key.name, fallback, key.documentation); },
               key.fallback);
  parameters.sublist(shiftedParameters, false, "Passed to the package behind the Shifted Solver.");
}

}  // namespace LSCM::Details
