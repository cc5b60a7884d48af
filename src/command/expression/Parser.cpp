#include "command/expression/Parser.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "command/expression/Functions.hpp"

namespace LSCM::Command {
namespace {

using O = Operation;

bool isDigit(char c) { return c >= '0' && c <= '9'; }
bool isLetter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
         static_cast<unsigned char>(c) >= 0x80;
}
bool isBlank(char c) { return c == ' ' || c == '\t' || c == '\n'; }

/// Recursive descent, one function per level of precedence.
class Parser {
 public:
  Parser(const Located& source, Graph& graph, Scope& scope)
      : source_(source), text_(source.text), graph_(graph), scope_(scope) {}

  Term whole(bool equation) {
    try {
      Term result = sum();
      if (equation) {
        if (accept("==")) fail("an equation has a single \"=\"");
        if (!accept("=")) next() == '\0' ? fail("there is no \"=\"") : unexpected();
        result = graph_.make(O::Subtract, result, sum());
      }
      if (next() != '\0' || at_ < text_.size()) unexpected();
      return result;
    } catch (const Scope::Refusal& refusal) {
      fail(refusal.reason);
    } catch (const std::length_error& error) {
      throw InputError(source_.place, error.what());
    }
  }

 private:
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
  Term comparison() {
    std::optional<Term> all;
    for (Term left = sum();;) {
      const std::array symbols{"<=", ">=", "<", ">", "==", "!="};
      const auto kind =
          std::find_if(symbols.begin(), symbols.end(), [this](const char* s) { return accept(s); }) -
          symbols.begin();
      if (kind == 6)
        return all ? *all : (fail("the first argument of if has to be a comparison, such as t < 1"), 0);
      const Term right = sum();
      const O op = kind < 2 ? O::LessEqual : kind < 4 ? O::Less : O::Equal;
      Term holds = kind % 2 == 0 ? graph_.make(op, left, right) : graph_.make(op, right, left);
      if (kind == 5) holds = graph_.make(O::Subtract, graph_.constant(1), holds);
      all = all ? graph_.make(O::Multiply, *all, holds) : holds;
      left = right;
    }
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
    while (isLetter(peek()) || isDigit(peek())) ++at_;
    const std::string name = text_.substr(start, at_ - start);
    // A double quote is how word processors and people write two primes.
    int primes = 0;
    for (; peek() == '\'' || peek() == '"'; ++at_) primes += peek() == '"' ? 2 : 1;
    if (!accept("(")) return scope_.resolve(name, primes, std::nullopt);
    if (const Function* function = findFunction(name);
        function != nullptr && primes == 0 && !scope_.takesTime(name))
      return call(*function);
    if (!scope_.takesTime(name)) scope_.resolve(name, primes, graph_.constant(0));
    const Term time = sum();
    close();
    return scope_.resolve(name, primes, time);
  }

  Term call(const Function& function) {
    std::vector<Term> arguments{function.name == "if" ? comparison() : sum()};
    bool digitsAround = false;
    while (next() == ',') {
      digitsAround |= isDigit(peek(-1)) && isDigit(peek(1));
      ++at_;
      arguments.push_back(sum());
    }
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
  int depth_ = 0;
};

}  // namespace

Term parseExpression(const Located& source, Graph& graph, Scope& scope) {
  return Parser(source, graph, scope).whole(false);
}

Term parseEquation(const Located& source, Graph& graph, Scope& scope) {
  return Parser(source, graph, scope).whole(true);
}

bool isName(const std::string& text) {
  return !text.empty() && isLetter(text[0]) &&
         std::all_of(text.begin(), text.end(), [](char c) { return isLetter(c) || isDigit(c); });
}

std::vector<std::string> namesIn(const std::string& text) {
  const auto isPart = [](char c) { return isLetter(c) || isDigit(c); };
  std::vector<std::string> names;
  for (auto first = text.begin(); (first = std::find_if(first, text.end(), isPart)) != text.end();) {
    const auto end = std::find_if_not(first, text.end(), isPart);
    if (isLetter(*first)) names.emplace_back(first, end);
    first = end;
  }
  return names;
}

std::string trimmed(const std::string& text) {
  const auto first = std::find_if_not(text.begin(), text.end(), isBlank);
  return {first, std::find_if_not(text.rbegin(), std::make_reverse_iterator(first), isBlank).base()};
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
