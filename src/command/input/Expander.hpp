#pragma once

#include <vector>

#include "command/expression/Repetition.hpp"
#include "command/input/ModelFile.hpp"

namespace LSCM::Command {

constexpr int mostVariables = 100'000;

/// Writes out the arrays and loops of a model's sections. Everything throws InputError.
class Expander {
 public:
  /// Gives the indices of an array, or nothing for any other name.
  using Arrays = std::function<std::optional<Range>(const std::string& name)>;
  Expander(Repeater repeater, Arrays arrays) : repeater_(std::move(repeater)), arrays_(std::move(arrays)) {}

  /// u[0..2] becomes u[0], u[1] and u[2].
  std::vector<Located> variables(const std::vector<Located>& declared) const;
  /// Equations or conditions.
  std::vector<Located> entries(const std::vector<Located>& written) const;
  /// Definitions of new names. A key may have an index or a range, and the key or the value may have loops.
  std::vector<Definition> declarations(const std::vector<Definition>& written) const;
  /// The same for names that exist, where that of an array stands for all its entries.
  std::vector<Definition> assignments(const std::vector<Definition>& written) const;
  /// The loops of `when` repeat the whole event.
  std::vector<EventText> events(const std::vector<EventText>& written) const;

 private:
  /// NAME[INDICES] and primes.
  struct Key {
    std::string name;
    std::optional<Range> indices;
    std::string primes;
  };
  Key keyOf(const Located& key) const;
  /// Each counts as `bytes` more text.
  std::vector<Located> writtenOut(const Key& key, const Located& source, std::size_t bytes) const;
  std::vector<Definition> definitions(const std::vector<Definition>& written, bool exist) const;

  Repeater repeater_;
  Arrays arrays_;
};

}  // namespace LSCM::Command
