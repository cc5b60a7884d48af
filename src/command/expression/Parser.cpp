#include "command/expression/Parser.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "command/expression/Functions.hpp"

namespace LSCM::Command {
namespace {

using O = Operation;

// An index such as L/h may miss a whole number by this fraction of it, from rounding.
constexpr long double indexRounding = 1e-14L;
// Below this, that fraction is far less than 1.
constexpr long double largestIndex = 1e9L;

/// Recursive descent, one function per level of precedence.
class Parser {
 public:
  /// `outer` reads the text of which this one is a part.
  Parser(const Located& source, Graph& graph, Scope& scope, const Parser* outer = nullptr)
      : source_(source),
        text_(source.text),
        graph_(graph),
        scope_(scope),
        depth_(outer != nullptr ? outer->depth_ : 0),
        untaken_(outer != nullptr && outer->untaken_) {}

  Term wholeExpression() {
    return toTheEnd([this] { return sum(); });
  }

  Term wholeEquation() {
    return toTheEnd([this] {
      const Term left = sum();
      if (accept("==")) fail("an equation has a single \"=\"");
      if (!accept("=")) next() == '\0' ? fail("there is no \"=\"") : unexpected();
      return graph_.make(O::Subtract, left, sum());
    });
  }

  std::vector<Comparison> wholeComparison() {
    return toTheEnd([this] { return comparison("an event needs a comparison, such as x < 0"); });
  }

  long long wholeNumber() {
    return toTheEnd([this] { return indexFrom(sum()); });
  }

 private:
  template <class Read>
  std::invoke_result_t<Read> toTheEnd(const Read& read) {
    try {
      auto result = read();
      if (next() != '\0' || at_ < text_.size()) unexpected();
      return result;
    } catch (const Scope::Refusal& refusal) {
      fail(refusal.reason);
    } catch (const std::length_error& error) {
      throw InputError(source_.place, error.what());
    }
  }

  [[noreturn]] void fail(const std::string& reason) const {
    throw InputError(source_.place, "in ", quote(text_), ": ", reason, ".");
  }

  [[noreturn]] void unexpected() {
    const char c = next();
    if (at_ == text_.size())
      fail(depth_ > 1 ? "it ends too soon. Inside [ ] or { }, put an expression with commas in quotes"
                      : "it ends too soon");
    if (c == ',' && at_ > 0 && isDigit(peek(-1)) && isDigit(peek(1)))
      fail("a decimal comma has to be a point");
    if (c == '\'') fail("only a variable can have a prime");
    if (c == '<' || c == '>') fail("a comparison can only be the first argument of if");
    const std::string rest = quote(text_.substr(at_));
    if (text_.compare(at_, 4, "for ") == 0)
      fail("unexpected " + rest + ". Only a whole entry, or the term of a sum, can end in for i in 1..n");
    if (isLetter(c) || isDigit(c) || c == '(') fail("an operator such as * is missing before " + rest);
    fail("unexpected " + rest);
  }

  char peek(long offset = 0) const { return at_ + offset < text_.size() ? text_[at_ + offset] : '\0'; }

  char next() {
    while (isBlank(peek())) ++at_;
    return peek();
  }

  bool accept(const char* symbol) {
    next();
    if (text_.compare(at_, std::strlen(symbol), symbol) != 0) return false;
    at_ += std::strlen(symbol);
    return true;
  }

  void close() {
    if (accept(")")) return;
    if (next() == '\0')
      fail("a \")\" is missing. Inside [ ] or { }, put an expression with commas in quotes");
    unexpected();
  }

  /// a < b, or a chain such as a < b <= c.
  std::vector<Comparison> comparison(const char* complaint) {
    using R = Comparison::Relation;
    struct Symbol {
      const char* text;
      R relation;
      bool swaps;
    };
    constexpr std::array symbols{Symbol{"<=", R::LessEqual, false}, Symbol{">=", R::LessEqual, true},
                                 Symbol{"<", R::Less, false},       Symbol{">", R::Less, true},
                                 Symbol{"==", R::Equal, false},     Symbol{"!=", R::Unequal, true}};
    std::vector<Comparison> links;
    for (Term left = sum();;) {
      const auto* const symbol =
          std::find_if(symbols.begin(), symbols.end(), [this](const Symbol& s) { return accept(s.text); });
      if (symbol == symbols.end()) break;
      const Term right = sum();
      links.push_back({symbol->relation, symbol->swaps ? right : left, symbol->swaps ? left : right});
      left = right;
    }
    if (links.empty()) fail(concat(complaint, next() == '=' ? ". Equality is written \"==\"" : ""));
    return links;
  }

  /// 1 where the comparison holds, else 0.
  Term condition() {
    using R = Comparison::Relation;
    Term all = graph_.constant(1);
    for (const auto& [relation, left, right] :
         comparison("the first argument of if has to be a comparison, such as t < 1")) {
      const O op = relation == R::Less ? O::Less : relation == R::LessEqual ? O::LessEqual : O::Equal;
      Term holds = graph_.make(op, left, right);
      if (relation == R::Unequal) holds = graph_.make(O::Subtract, graph_.constant(1), holds);
      all = graph_.make(O::Multiply, all, holds);
    }
    return all;
  }

  Term sum() {
    Term result = product();
    for (char c = next(); c == '+' || c == '-'; c = next()) {
      ++at_;
      result = graph_.make(c == '+' ? O::Add : O::Subtract, result, product());
    }
    return result;
  }

  Term product() {
    Term result = signedPower();
    for (char c = next(); c == '*' || c == '/'; c = next()) {
      ++at_;
      result = graph_.make(c == '*' ? O::Multiply : O::Divide, result, signedPower());
    }
    return result;
  }

  /// -a^b is -(a^b), and a^b^c is a^(b^c).
  Term signedPower() {
    if (++depth_ > mostNesting) fail(concat("it nests deeper than the limit of ", mostNesting));
    Term result = 0;
    if (accept("-")) {
      result = graph_.make(O::Negate, signedPower());
    } else if (accept("+")) {
      result = signedPower();
    } else {
      result = primary();
      if (accept("^") || accept("**")) result = graph_.make(O::Power, result, signedPower());
    }
    --depth_;
    return result;
  }

  Term primary() {
    if (accept("(")) {
      const Term inner = sum();
      close();
      return inner;
    }
    if (isDigit(peek()) || (peek() == '.' && isDigit(peek(1)))) return number();
    if (!isLetter(peek())) unexpected();
    const std::size_t start = at_;
    while (isLetterOrDigit(peek())) ++at_;
    std::string name = text_.substr(start, at_ - start);
    if (peek() == '[') name = entryOf(name);
    // A double quote is how word processors and people write two primes.
    int primes = 0;
    for (; peek() == '\'' || peek() == '"'; ++at_) primes += peek() == '"' ? 2 : 1;
    if (peek() == '[') fail("an entry of an array has one index, which stands before any prime: u[i]'");
    if (!accept("(")) return scope_.resolve(name, primes, std::nullopt);
    if (name == "sum" && primes == 0) {
      if (const std::optional<Term> total = repeatedSum()) return *total;
      if (!scope_.takesArgument(name))
        fail("a sum has the form sum(TERM for i in 1..n). Write sum*(...) for a product");
    }
    if (name == "integral" && primes == 0 && !scope_.takesArgument(name)) {
      return scope_.integral([this, start] {
        const Term integrand = sum();
        close();
        return std::pair(integrand, text_.substr(start, at_ - start));
      });
    }
    if (const Function* function = findFunction(name);
        function != nullptr && primes == 0 && !scope_.takesArgument(name))
      return call(*function);
    if (!scope_.takesArgument(name)) scope_.resolve(name, primes, graph_.constant(0));
    const Term argument = sum();
    close();
    return scope_.resolve(name, primes, argument);
  }

  long long indexFrom(Term term) const {
    const std::optional<long double> value = graph_.valueOf(term);
    if (!value) fail("an index has to be a constant");
    const long double nearest = std::round(*value);
    if (!(std::abs(*value - nearest) <= indexRounding * std::abs(nearest)))
      fail(concat("an index has to be a whole number, and ", *value, " is none"));
    if (std::abs(nearest) > largestIndex)
      fail(concat("the index ", nearest, " is beyond the limit of ", largestIndex));
    return static_cast<long long>(nearest);
  }

  /// Reads [INDEX].
  std::string entryOf(const std::string& array) {
    const auto [first, last] = scope_.indicesOf(array);
    ++at_;
    const long long index = indexFrom(sum());
    if (!accept("]")) fail(next() == ',' ? "an array has one index" : "a \"]\" is missing");
    if (index >= first && index <= last) return entryName(array, index);
    if (untaken_) return entryName(array, first);
    fail(concat("the index of ", entryName(array, index), " is outside the range of ", array, '[', first,
                "..", last, ']'));
  }

  /// Reads TERM for i in 1..n and the closing bracket, if that is what follows.
  std::optional<Term> repeatedSum() {
    std::size_t end = at_;
    for (int depth = 0; end < text_.size() && (depth += nestingOf(text_[end])) >= 0;) ++end;
    const Located inner{text_.substr(at_, end - at_), source_.place};
    if (!isRepeated(inner.text)) return std::nullopt;
    at_ = end;
    close();
    const Repeater repeater{
        [this](const Located& part) { return Parser(part, graph_, scope_, this).wholeNumber(); },
        [this](const Located& part, double bytes) { scope_.reserve(part, bytes); }};
    Term total = graph_.constant(0);
    repeater.repeat({inner}, [&](const std::vector<Located>& parts) {
      total = graph_.make(O::Add, total, Parser(parts[0], graph_, scope_, this).wholeExpression());
    });
    return total;
  }

  Term call(const Function& function) {
    const bool branches = function.name == "if";
    std::vector<Term> arguments{branches ? condition() : sum()};
    const std::optional<long double> holds = branches ? graph_.valueOf(arguments[0]) : std::nullopt;
    const bool outerUntaken = untaken_;
    bool digitsAround = false;
    while (next() == ',') {
      digitsAround |= isDigit(peek(-1)) && isDigit(peek(1));
      ++at_;
      untaken_ = outerUntaken || holds == (arguments.size() == 1 ? 0 : 1);
      arguments.push_back(sum());
    }
    untaken_ = outerUntaken;
    close();
    const auto count = static_cast<int>(arguments.size());
    if (count < function.least || count > function.most) {
      fail(concat(function.name, " takes ", function.least < function.most ? "at least " : "",
                  counted(function.least, "argument"), ", not ", count,
                  digitsAround ? ". A decimal comma has to be a point" : ""));
    }
    return function.build(graph_, arguments);
  }

  Term number() {
    const std::size_t start = at_;
    const auto digits = [this] {
      while (isDigit(peek())) ++at_;
    };
    digits();
    if (peek() == '.') ++at_;
    digits();
    const std::size_t exponent = at_ - start;
    const long sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
    if (peek() != '\0' && std::strchr("eEdD", peek()) != nullptr && isDigit(peek(1 + sign))) {
      at_ += 1 + sign;
      digits();
    }
    std::string literal = text_.substr(start, at_ - start);
    if (exponent < literal.size()) literal[exponent] = 'e';
    const long double value = std::strtold(literal.c_str(), nullptr);
    if (!std::isfinite(static_cast<double>(value))) fail(quote(literal) + " is too large");
    return graph_.constant(value);
  }

  const Located& source_;
  const std::string& text_;
  Graph& graph_;
  Scope& scope_;
  std::size_t at_ = 0;
  int depth_;
  bool untaken_;  ///< in a branch that a constant rules out, as that of if(i > 1, u[i-1], 0) for i = 1
};

}  // namespace

Term parseExpression(const Located& source, Graph& graph, Scope& scope) {
  return Parser(source, graph, scope).wholeExpression();
}

Term parseEquation(const Located& source, Graph& graph, Scope& scope) {
  return Parser(source, graph, scope).wholeEquation();
}

std::vector<Comparison> parseComparison(const Located& source, Graph& graph, Scope& scope) {
  return Parser(source, graph, scope).wholeComparison();
}

long long parseWhole(const Located& source, Graph& graph, Scope& scope) {
  return Parser(source, graph, scope).wholeNumber();
}

bool isName(const std::string& text) {
  return !text.empty() && isLetter(text[0]) && std::all_of(text.begin(), text.end(), isLetterOrDigit);
}

std::vector<std::string> namesIn(const std::string& text) {
  std::vector<std::string> names;
  for (auto first = text.begin(); (first = std::find_if(first, text.end(), isLetterOrDigit)) != text.end();) {
    const auto end = std::find_if_not(first, text.end(), isLetterOrDigit);
    if (isLetter(*first)) names.emplace_back(first, end);
    first = end;
  }
  return names;
}

std::vector<std::string> splitList(const std::string& text) {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char c : text) {
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    if (c == ',' && depth == 0) {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  std::transform(parts.begin(), parts.end(), parts.begin(), trimmed);
  return parts;
}

}  // namespace LSCM::Command
