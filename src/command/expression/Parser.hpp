#pragma once

#include <optional>
#include <string>
#include <vector>

#include "command/expression/Characters.hpp"
#include "command/expression/Graph.hpp"
#include "command/expression/Repetition.hpp"
#include "command/text/InputError.hpp"

namespace LSCM::Command {

/// How deep brackets, signs and powers may nest in one expression.
constexpr int mostNesting = 200;

/// What a name stands for in an expression.
class Scope {
 public:
  /// A reason why a name cannot be used so. The parser adds the place and the text.
  struct Refusal {
    std::string reason;
  };

  virtual ~Scope() = default;
  /// Whether NAME(...) is a table of the model here, or a value at a time. If not, it calls a function.
  virtual bool takesArgument(const std::string& name) const = 0;
  /// Throws a Refusal, also for an unknown name.
  virtual Term resolve(const std::string& name, int primes, std::optional<Term> argument) = 0;
  /// The integral of what `read` parses, which also gives its text. Throws a Refusal where there can be none.
  virtual Term integral(const std::function<std::pair<Term, std::string>()>& /*read*/) {
    throw Refusal{"only a condition can have an integral, and no integral another"};
  }
  /// The indices of an array, whose entries have names such as u[3]. Throws a Refusal for any other name.
  virtual Range indicesOf(const std::string& name) const = 0;
  /// Throws InputError unless the model has room for so much more text, from repeating the source.
  virtual void reserve(const Located& source, double bytes) = 0;
};

/// One link of a chain such as a < b <= c. The sides of > and >= are swapped.
struct Comparison {
  enum class Relation { Less, LessEqual, Equal, Unequal };
  Relation relation;
  Term left;
  Term right;
};

/// All throw InputError. An equation gives its left side minus its right.
Term parseExpression(const Located& source, Graph& graph, Scope& scope);
Term parseEquation(const Located& source, Graph& graph, Scope& scope);
std::vector<Comparison> parseComparison(const Located& source, Graph& graph, Scope& scope);
/// A constant expression with a whole value.
long long parseWhole(const Located& source, Graph& graph, Scope& scope);

/// As in u[3].
inline std::string entryName(const std::string& array, long long index) {
  return array + '[' + std::to_string(index) + ']';
}

/// Letters, digits and underscores, with no digit first. Every character beyond ASCII counts as a letter.
bool isName(const std::string& text);

/// The names that stand in a text.
std::vector<std::string> namesIn(const std::string& text);

/// The parts between the commas that stand outside round brackets, without surrounding blanks.
std::vector<std::string> splitList(const std::string& text);

}  // namespace LSCM::Command
