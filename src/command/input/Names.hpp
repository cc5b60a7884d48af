#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <vector>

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
/// first held values.
class Names : private Scope {
 public:
  /// `overrides` replace the values of parameters. Throws InputError.
  Names(const ModelFile& file, const std::vector<Definition>& overrides);
  Names(const Names&) = delete;
  Names& operator=(const Names&) = delete;

  Graph& graph() { return graph_; }
  static Derivative derivativeOf(int input) {
    return {(input - 1) / (mostPrimes + 1), (input - 1) % (mostPrimes + 1)};
  }

  const Expander& expander() const { return expander_; }
  /// With arrays written out.
  const std::vector<Located>& variables() const { return variables_; }
  const std::vector<std::string>& discreteNames() const { return discreteNames_; }
  std::optional<Discrete> discrete(const std::string& name) const;

  /// A finite number.
  double constant(const Located& source);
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
  };
  /// A term whose input i is values[i]. Discrete values have their starting values in it.
  Term condition(const Located& source, std::vector<Value>& values);

  /// A key such as x or x'. With `orDiscrete`, the complaint about another key offers discrete values too.
  Derivative variable(const Located& key, bool orDiscrete = false) const;

 private:
  enum class Kind { Parameter, Variable, Discrete, Table, Let };
  /// What an expression may use.
  enum class Use { Constants, Time, Everything, Values };
  struct Entry {
    Kind kind;
    int index;
    Definition definition;
    std::optional<Term> term;
    bool pending = false;
  };
  struct Array {
    Range indices;
    std::string place;
  };

  void defineParameters(const ModelFile& file, const std::vector<Definition>& overrides);
  void defineTable(const TableText& text);
  void defineDiscrete(const Definition& definition);
  void defineLets(const std::vector<Definition>& lets);
  Entry& declare(Kind kind, int index, const Definition& definition);
  std::optional<Kind> kindOf(const std::string& name) const;
  Term parse(const Located& source, Use use, bool equation = false);
  Term parameter(Entry& entry);
  Term valueAt(const std::string& name, Term term, Term time);
  Term atStart(Term term);
  Term callTable(const std::string& name, std::optional<Term> argument);
  void checkForm(const std::string& name, int primes, bool called) const;
  [[noreturn]] void refuseUnknown(const std::string& name, bool called) const;
  std::vector<std::string> namesOf(std::optional<Kind> kind) const;

  bool takesArgument(const std::string& name) const override;
  Term resolve(const std::string& name, int primes, std::optional<Term> argument) override;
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
  Use use_ = Use::Constants;
  std::vector<std::string> chain_;  ///< the parameters being defined
  std::vector<Value>* values_ = nullptr;
  std::map<std::tuple<int, double>, int> numbers_;  ///< the place in `values_`, by input and time
};

}  // namespace LSCM::Command
