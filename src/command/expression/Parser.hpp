#pragma once

#include <optional>
#include <string>
#include <vector>

#include "command/expression/Graph.hpp"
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
  /// Whether NAME(time) is a value of the model here. If not, NAME( calls a function.
  virtual bool takesTime(const std::string& name) const = 0;
  /// Throws a Refusal, also for an unknown name.
  virtual Term resolve(const std::string& name, int primes, std::optional<Term> time) = 0;
};

/// Both throw InputError. An equation gives its left side minus its right.
Term parseExpression(const Located& source, Graph& graph, Scope& scope);
Term parseEquation(const Located& source, Graph& graph, Scope& scope);

/// Letters, digits and underscores, with no digit first. Every character beyond ASCII counts as a letter.
bool isName(const std::string& text);

/// The names that stand in a text.
std::vector<std::string> namesIn(const std::string& text);

/// The parts between the commas that stand outside brackets, without surrounding blanks.
std::vector<std::string> splitList(const std::string& text);
std::string trimmed(const std::string& text);

}  // namespace LSCM::Command
