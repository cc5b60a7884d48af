#include "command/expression/Functions.hpp"

#include <algorithm>

namespace LSCM::Command {
namespace {

using O = Operation;
using Terms = const std::vector<Term>&;

Function plain(std::string name, O op) {
  return {std::move(name), arity(op), arity(op), [op](Graph& g, Terms a) {
            return g.make(op, a[0], a[std::min<std::size_t>(1, a.size() - 1)], a.back());
          }};
}

Function folding(std::string name, O op) {
  constexpr int mostArguments = 1000;
  return {std::move(name), 2, mostArguments, [op](Graph& g, Terms a) {
            Term result = a[0];
            for (std::size_t i = 1; i < a.size(); ++i) result = g.make(op, result, a[i]);
            return result;
          }};
}

Function reciprocal(std::string name, O op) {
  return {std::move(name), 1, 1,
          [op](Graph& g, Terms a) { return g.make(O::Divide, g.constant(1), g.make(op, a[0])); }};
}

Function logarithm(std::string name, long double base) {
  return {std::move(name), 1, 1, [base](Graph& g, Terms a) {
            return g.make(O::Divide, g.make(O::Log, a[0]), g.constant(std::log(base)));
          }};
}

const std::vector<Function>& functions() {
  // clang-format off
  static const std::vector<Function> all{
      plain("sin", O::Sin), plain("cos", O::Cos), plain("tan", O::Tan),
      reciprocal("csc", O::Sin), reciprocal("sec", O::Cos), reciprocal("cot", O::Tan),
      plain("asin", O::Asin), plain("acos", O::Acos), plain("atan", O::Atan), plain("atan2", O::Atan2),
      plain("arcsin", O::Asin), plain("arccos", O::Acos), plain("arctan", O::Atan),
      plain("sinh", O::Sinh), plain("cosh", O::Cosh), plain("tanh", O::Tanh),
      reciprocal("csch", O::Sinh), reciprocal("sech", O::Cosh), reciprocal("coth", O::Tanh),
      plain("asinh", O::Asinh), plain("acosh", O::Acosh), plain("atanh", O::Atanh),
      plain("exp", O::Exp), plain("expm1", O::Expm1), plain("log", O::Log), plain("ln", O::Log), plain("log1p", O::Log1p),
      logarithm("log10", 10), logarithm("log2", 2),
      plain("sqrt", O::Sqrt), plain("cbrt", O::Cbrt), plain("pow", O::Power), plain("erf", O::Erf),
      plain("abs", O::Abs), plain("sign", O::Sign), plain("floor", O::Floor),
      folding("min", O::Min), folding("max", O::Max), plain("if", O::Select),
      {"ceil", 1, 1, [](Graph& g, Terms a) { return g.make(O::Negate, g.make(O::Floor, g.make(O::Negate, a[0]))); }},
      {"mod", 2, 2, [](Graph& g, Terms a) {
         return g.make(O::Subtract, a[0], g.make(O::Multiply, a[1], g.make(O::Floor, g.make(O::Divide, a[0], a[1]))));
       }},
      {"hypot", 2, 2, [](Graph& g, Terms a) {
         return g.make(O::Sqrt, g.make(O::Add, g.make(O::Multiply, a[0], a[0]), g.make(O::Multiply, a[1], a[1])));
       }},
  };
  // clang-format on
  return all;
}

}  // namespace

const Function* findFunction(const std::string& name) {
  const auto found = std::find_if(functions().begin(), functions().end(),
                                  [&name](const Function& f) { return f.name == name; });
  return found == functions().end() ? nullptr : &*found;
}

std::vector<std::string> functionNames() {
  std::vector<std::string> names;
  for (const Function& function : functions()) names.push_back(function.name);
  return names;
}

}  // namespace LSCM::Command
