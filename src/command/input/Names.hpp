#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include <LSCM_Problem.hpp>
#include "command/expression/Parser.hpp"
#include "command/input/Expander.hpp"
#include "command/input/ModelFile.hpp"

namespace LSCM::Command {

constexpr int mostPrimes = 8;

/// A variable, or one of its derivatives.
struct Derivative {
  int variable;
  int order;
};

/// A model's parameters, variables, discrete values, tables and let terms, and the expressions in them.
///
/// In the graph, input 0 is t, and every other input stands for a Derivative. The discrete values are its
/// first held values. Parameters are constants, but for the live ones, which the library may change. Those
/// count as further variables, and the integrals of the conditions follow them.
class Names : private Scope {
 public:
  /// `overrides` replace the values of parameters. Throws InputError.
  Names(const ModelFile& file, const std::vector<Definition>& overrides,
        const std::vector<Located>& live = {});
  Names(const Names&) = delete;
  Names& operator=(const Names&) = delete;

  Graph& graph() { return graph_; }
  static int inputOf(Derivative of) { return 1 + of.variable * (mostPrimes + 1) + of.order; }
  static Derivative derivativeOf(int input) {
    return {(input - 1) / (mostPrimes + 1), (input - 1) % (mostPrimes + 1)};
  }

  const Expander& expander() const { return expander_; }
  /// With arrays written out.
  const std::vector<Located>& variables() const { return variables_; }
  const std::vector<std::string>& discreteNames() const { return discreteNames_; }
  std::optional<Discrete> discrete(const std::string& name) const;

  const std::vector<Parameter>& live() const { return live_; }
  struct Integral {
    Located source;
    Term integrand;
  };
  const std::vector<Integral>& integrals() const { return integrals_; }
  /// A term whose input k is live parameter k.
  Term ofLive(const Located& source);

  /// A finite number, in which live parameters have their present values.
  double constant(const Located& source);
  /// The term of `source`. Throws if it is a number, but not a finite one.
  Term finite(Term term, const Located& source) const;
  bool isConstant(const std::string& name) const;
  /// Throws unless it names a parameter.
  void checkParameter(const Located& name) const;
  /// A term in t alone.
  Term function(const Located& source);
  Term expression(const Located& source);
  Term equation(const Located& source);
  std::vector<Comparison> comparison(const Located& source);
  /// Later expressions may use the output's name, unless that has a meaning already.
  Term output(const Definition& definition);

  /// A derivative at a time.
  struct Value {
    Derivative what;
    double time;
    Term when;  ///< the time, as ofLive() gives it
  };
  /// A term whose input i is values[i]. Discrete values have their starting values in it.
  Term condition(const Located& source, std::vector<Value>& values);

  /// A key such as x or x'. With `orDiscrete`, the complaint about another key offers discrete values too.
  Derivative variable(const Located& key, bool orDiscrete = false) const;

 private:
  enum class Kind { Parameter, Variable, Discrete, Table, Let };
  /// What an expression may use.
  enum class Use { Structure, Constants, Live, Time, Everything, Values };
  struct Entry {
    Kind kind;
    int index;
    Definition definition;
    std::optional<Term> term;
    bool pending = false;
    std::optional<Term> live = std::nullopt;  ///< of a parameter, in the live ones
  };
  struct Array {
    Range indices;
    std::string place;
  };

  void defineParameters(const ModelFile& file, const std::vector<Definition>& overrides);
  void defineLive(const std::vector<Located>& live);
  void defineTable(const TableText& text);
  void defineDiscrete(const Definition& definition);
  void defineLets(const std::vector<Definition>& lets);
  Entry& declare(Kind kind, int index, const Definition& definition);
  std::optional<Kind> kindOf(const std::string& name) const;
  Term parse(const Located& source, Use use, bool equation = false);
  Term parameter(Entry& entry);
  double number(const Located& source, Use use);
  Term parameterIn(const std::string& name, Entry& entry);
  Term withLiveValues(Term term);
  Term valueOf(int input, double time, Term when);
  Term valueAt(const std::string& name, Term term, Term time);
  Term atStart(Term term);
  Term callTable(const std::string& name, std::optional<Term> argument);
  void checkForm(const std::string& name, int primes, bool called) const;
  [[noreturn]] void refuseUnknown(const std::string& name, bool called) const;
  std::vector<std::string> namesOf(std::optional<Kind> kind) const;

  bool takesArgument(const std::string& name) const override;
  Term resolve(const std::string& name, int primes, std::optional<Term> argument) override;
  Term integral(const std::function<std::pair<Term, std::string>()>& read) override;
  Range indicesOf(const std::string& name) const override;
  void reserve(const Located& source, double bytes) override;

  Graph graph_;
  Expander expander_;
  std::size_t mostBytes_;
  double bytes_;  ///< of the model's text, with what has been written out
  std::map<std::string, Entry> entries_;
  std::map<std::string, Array> arrays_;
  std::set<std::string> later_;  ///< until all are declared, the names that are no parameters
  std::vector<Located> variables_;
  std::vector<std::string> discreteNames_;
  std::vector<Parameter> live_;
  std::vector<Integral> integrals_;
  std::string place_;  ///< of the condition at hand
  Use use_ = Use::Structure;
  std::vector<std::string> chain_;  ///< the parameters being defined
  std::vector<Value>* values_ = nullptr;
  std::map<std::tuple<int, double>, int> numbers_;  ///< the place in `values_`, by input and time
};

}  // namespace LSCM::Command
