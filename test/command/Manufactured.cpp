#include "command/Manufactured.hpp"

#include <array>
#include <cmath>
#include <vector>

#include "base/Text.hpp"
#include "support/Support.hpp"

namespace Support {
namespace {

using LSCM::Details::concat;
using LSCM::Details::join;
using Texts = std::vector<std::string>;

/// A function of the time s in [0, 1], and its derivative.
struct Shape {
  std::string value;
  std::string slope;
};

/// In the equations, x is an unknown in natural units, xE its exact value, and xD the derivative of x - xE.
/// So each has the form G(x) = G(xE), with a G that is monotone.
class Maker {
 public:
  explicit Maker(unsigned seed) : random_(seed), index_(static_cast<int>(seed % 5)), clock_(power(-6, 6)) {
    lets_.push_back(concat("s: t/", clock_));
    addChain();
    seed / 5 % 2 == 0 ? addRelaxation() : addDiffusion();
    if (random_.real() > 0) addTrace();
  }

  std::string text() const {
    return concat("interval: [0, ", clock_, "]\nvariables: [", join(variables_), "]\nlet:\n  ",
                  join(lets_, "\n  "), "\nequations:\n  - ", join(equations_, "\n  - "),
                  "\nconditions:\n  - ", join(conditions_, "\n  - "), "\nexact:\n  ", join(exact_, "\n  "),
                  "\nsolver: {Tolerance: 1e-", digits_, "}\n");
  }

 private:
  /// With three digits, so that the text has it exactly.
  double number(double low, double high) {
    return std::stod(LSCM::Details::rounded(random_.real(low, high), 3));
  }
  double power(double low, double high) {
    return std::stod(LSCM::Details::rounded(std::pow(10, random_.real(low, high)), 3));
  }

  Shape wave() {
    const double mean = number(-1, 1);
    const double height = number(0.3, 1);
    const double rate = number(1, 12);
    const std::string phase = concat(rate, "*s + ", number(0, 6));
    return {concat('(', mean, " + ", height, "*sin(", phase, "))"),
            concat('(', height, '*', rate, "*cos(", phase, "))")};
  }

  /// A wave, perhaps with a layer at an end, a front or a bend, of at least 10^thinnest in width.
  Shape shape(double thinnest) {
    const Shape base = wave();
    const double width = power(thinnest, -1);
    const std::string z = concat("((s - ", number(0.1, 0.9), ")/", width, ')');
    const std::array<Shape, 5> features{
        {{"0", "0"},
         {concat("exp(-s/", width, ')'), concat("-exp(-s/", width, ")/", width)},
         {concat("exp((s - 1)/", width, ')'), concat("exp((s - 1)/", width, ")/", width)},
         {concat("tanh", z), concat("(1 - tanh", z, "^2)/", width)},
         {concat(width, "*sqrt(1 + ", z, "^2)"), concat(z, "/sqrt(1 + ", z, "^2)")}}};
    const Shape& feature = features.at(random_.integer(0, 4));
    return {concat('(', base.value, " + ", feature.value, ')'),
            concat('(', base.slope, " + ", feature.slope, ')')};
  }

  /// The variable is the name in capitals.
  void addUnknown(const std::string& name, const Shape& shape, bool differentiated) {
    const std::string variable = static_cast<char>(name[0] - 'a' + 'A') + name.substr(1);
    const double unit = power(-6, 6);
    variables_.push_back(variable);
    lets_.push_back(concat(name, ": ", variable, '/', unit));
    lets_.push_back(concat(name, "E: ", shape.value));
    if (differentiated)
      lets_.push_back(concat(name, "D: ", variable, "'*", clock_, '/', unit, " - ", shape.slope));
    exact_.push_back(concat(variable, ": ", unit, '*', inTime(shape.value)));
  }

  std::string inTime(std::string text) const {
    const auto isLetter = [&text](std::size_t i) { return i < text.size() && std::isalpha(text[i]) != 0; };
    for (std::size_t i = 0; i < text.size(); ++i)
      if (text[i] == 's' && !isLetter(i - 1) && !isLetter(i + 1))
        text.replace(i, 1, concat("(t/", clock_, ')'));
    return text;
  }

  void addEquation(const std::string& residual) {
    const auto place = random_.integer(0, static_cast<int>(equations_.size()));
    equations_.insert(equations_.begin() + place, concat(power(-6, 6), "*(", residual, ") = 0"));
  }

  void addCondition(const std::string& name, double t) {
    conditions_.push_back(concat(name, '(', t, ") = ", name, "E(", t, ')'));
  }

  std::string rising(const std::string& x) {
    const std::array<std::string, 3> forms{concat('(', x, " + ", x, "^3/3 - ", x, "E - ", x, "E^3/3)"),
                                           concat("(sinh(", x, ") - sinh(", x, "E))"),
                                           concat("(2*", x, " + sin(", x, ") - 2*", x, "E - sin(", x, "E))")};
    return forms.at(random_.integer(0, 2));
  }

  /// A constraint on z1, and each further z from the derivative of the one before. The last follows x too.
  void addChain() {
    for (int i = 1; i <= index_; ++i) {
      const std::string own = concat('z', i);
      const std::string before = concat('z', i - 1);
      addUnknown(own, shape(index_ == 1 ? -4 : -2), i < index_);
      const std::string link = i == index_ ? " - (x - xE)" : "";
      addEquation(i == 1 ? rising(own) + link
                         : concat(before, "D + sin(", before, ") - sin(", before, "E) + (1 + ", before,
                                  "^2/2)*(", own, " - ", own, "E)", link));
    }
    if (index_ > 0) feedback_ = concat(" + (z", index_, " - z", index_, "E)");
  }

  /// Double factors cannot bear an amplification of the width to the power 1 - index much beyond 1e9.
  double thinnest() const { return index_ <= 2 ? -5 : index_ == 3 ? -4 : -3; }

  void addRelaxation() {
    addUnknown("x", shape(thinnest()), true);
    addUnknown("y", wave(), true);
    const double turn = number(0, 5);
    const double rate = power(-1, 12);
    addEquation(concat("xD + ", rate, '*', rising("x"), " - ", turn, "*(y - yE)", feedback_));
    addEquation(concat("yD + ", turn, "*(x - xE) + ", rising("y")));
    addCondition("x", 0);
    addCondition("y", 0);
  }

  /// x'' = rate G(x), perhaps with convection.
  void addDiffusion() {
    ends_ = true;
    addUnknown("x", shape(thinnest()), true);
    addUnknown("y", shape(-3), true);
    const double rate = power(-1, 12);
    const double flow = random_.real() > 0 ? 0 : random_.real() > 0 ? power(0, 4) : -power(0, 4);
    addEquation("xD - (y - yE)");
    addEquation(concat("-yD + ", flow, "*(y - yE) + ", rate, '*', rising("x"), feedback_));
    addCondition("x", 0);
    addCondition("x", clock_);
  }

  /// A short-lived b, which is tiny in any units, makes c.
  void addTrace() {
    const double rate = power(2, 10);
    const Shape level = wave();
    addUnknown("b", {concat(level.value, '/', rate), concat(level.slope, '/', rate)}, true);
    addUnknown("c", wave(), true);
    addEquation(concat("bD + ", rate, "*(b - bE) - (x^2 - xE^2)"));
    addEquation(concat("cD - ", rate, "*(b - bE)"));
    addCondition("b", 0);
    addCondition("c", ends_ ? clock_ : 0);
  }

  Random random_;
  int index_;
  double clock_;
  int digits_ = random_.integer(3, 9);
  bool ends_ = false;
  std::string feedback_;
  Texts variables_, lets_, equations_, conditions_, exact_;
};

}  // namespace

std::string manufacturedModel(unsigned seed) { return Maker(seed).text(); }

}  // namespace Support
