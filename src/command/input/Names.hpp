#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "command/expression/Parser.hpp"
#include "command/input/ModelFile.hpp"

namespace LSCM::Command {

constexpr int mostVariables = 100'000;
constexpr int mostPrimes = 8;

/// A variable, or one of its derivatives.
struct Derivative {
  int variable;
  int order;
};

/// A model's parameters, variables and let terms, and the expressions in them.
///
/// In the graph, input 0 is t, and every other input stands for a Derivative.
class Names : private Scope {
 public:
  /// `overrides` replace the values of parameters. Throws InputError.
  Names(const ModelFile& file, const std::vector<Definition>& overrides);

  Graph& graph() { return graph_; }
  static Derivative derivativeOf(int input) {
    return {(input - 1) / (mostPrimes + 1), (input - 1) % (mostPrimes + 1)};
  }

  /// A finite number.
  double constant(const Located& source);
  bool isConstant(const std::string& name) const;
  /// Throws unless it names a parameter.
  void checkParameter(const Located& name) const;
  /// A term in t alone.
  Term function(const Located& source);
  Term equation(const Located& source);

  /// A derivative at a time.
  struct Value {
    Derivative what;
    double time;
  };
  /// A term whose input i is values[i].
  Term condition(const Located& source, std::vector<Value>& values);

  /// A key such as x or x'.
  Derivative variable(const Located& key) const;

 private:
  enum class Kind { Parameter, Variable, Let };
  /// What an expression may use.
  enum class Use { Constants, Time, Everything, Values };
  struct Entry {
    Kind kind;
    int index;
    Definition definition;
    std::optional<Term> term;
    bool pending = false;
  };

  void declare(Kind kind, int index, const Definition& definition);
  Term parse(const Located& source, Use use, bool equation = false);
  Term parameter(Entry& entry);
  Term valueAt(const std::string& name, Term term, Term time);
  [[noreturn]] void refuseUnknown(const std::string& name, bool called) const;
  std::vector<std::string> namesOf(std::optional<Kind> kind) const;

  bool takesTime(const std::string& name) const override;
  Term resolve(const std::string& name, int primes, std::optional<Term> time) override;

  Graph graph_;
  std::map<std::string, Entry> entries_;
  Use use_ = Use::Constants;
  std::vector<std::string> chain_;  ///< the parameters being defined
  std::vector<Value>* values_ = nullptr;
  std::map<std::tuple<int, double>, int> numbers_;  ///< the place in `values_`, by input and time
};

}  // namespace LSCM::Command
