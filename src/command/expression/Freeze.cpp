#include "command/expression/Freeze.hpp"

#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "base/Numbers.hpp"
#include "command/expression/Activity.hpp"

namespace LSCM::Command {
namespace {

using Details::length;
using O = Operation;

// The last value of a step function holds at its last knot alone. Its switch gets a piece this wide for that,
// as a fraction of the piece before.
constexpr double lastStepWidth = 1e-6;

// A switch copies its table's knots, and so many take the memory of one operation.
constexpr std::size_t knotsPerOperation = 8;

/// What the user wrote for a piecewise operation.
const char* nameOf(O op) {
  // clang-format off
  switch (op) {
    case O::Abs: return "abs";
    case O::Sign: return "sign";
    case O::Min: return "min";
    case O::Max: return "max";
    case O::Floor: return "floor, ceil or mod";
    case O::Piece: return "the table ";
    default: return "if";
  }
  // clang-format on
}

/// A term with the same zeros as another, and with the same or the opposite sign.
struct Oriented {
  Term term;
  bool opposite;
};

/// One form for g, -g and 2 g, and for a - b and b - a, so that they share a switch.
Oriented normalised(Graph& graph, Term g) {
  const auto isConstant = [&graph](Term term) { return graph.valueOf(term).has_value(); };
  const auto isNegation = [&graph](Term term) { return graph[term].op == O::Negate; };
  for (bool opposite = false;;) {
    graph.spend(1);
    const O op = graph[g].op;
    Term a = graph[g].operands[0];
    Term b = graph[g].operands[1];
    if ((op == O::Add || op == O::Multiply) && isConstant(a)) std::swap(a, b);
    if (op == O::Negate) {
      g = a;
      opposite = !opposite;
    } else if ((op == O::Multiply || op == O::Divide) && std::isnormal(graph.valueOf(b).value_or(0))) {
      g = a;
      opposite = opposite != (graph.valueOf(b) < 0);
    } else if (op == O::Add && isConstant(b)) {
      g = graph.make(O::Subtract, a, graph.make(O::Negate, b));
    } else if (op == O::Subtract && !isConstant(b) && (isConstant(a) || b < a)) {
      g = graph.make(O::Subtract, b, a);
      opposite = !opposite;
    } else if (op == O::Subtract && isNegation(a) && (isConstant(b) || isNegation(b))) {
      const Term negated = graph.make(O::Negate, b);
      g = graph.make(O::Subtract, graph[a].operands[0], negated);
      opposite = !opposite;
    } else {
      return {g, opposite};
    }
  }
}

/// A switch before it has its place in the order.
struct Found {
  Switch description;
  Term function;
  Term value;
  Term activity;
};

/// Places each switch after those that its function and its activity read, by Kahn's method on the terms.
/// The functions alone allow the order in which the switches were found. Where activities read each other in
/// a circle, the first switch that is left counts as always active.
class Ordering {
 public:
  Ordering(Graph& graph, std::vector<Found> found)
      : graph_(graph), found_(std::move(found)), placed_(found_.size()) {
    std::vector<Term> roots;
    for (const Found& one : found_) roots.insert(roots.end(), {one.function, one.activity, one.value});
    cone_ = graph.needed(roots);
    switchAt_.resize(cone_.terms.size(), -1);
    readers_.resize(cone_.terms.size());
    missing_.resize(cone_.terms.size());
    readsState_.resize(cone_.terms.size());
    for (int s = 0; s < length(found_); ++s) {
      switchAt_[valueAt(s)] = s;
      link(functionAt(s), valueAt(s));
      link(activityAt(s), valueAt(s));
    }
    for (int k = 0; k < length(cone_.terms); ++k) {
      for (int i = 0; i < arity(graph[cone_.terms[k]].op); ++i) link(cone_.operands[k][i], k);
      if (missing_[k] == 0) ready_.push_back(k);
    }
  }

  void appendTo(Frozen& frozen) {
    for (int first = 0; first < length(found_);) {
      if (!ready_.empty()) {
        const int k = ready_.back();
        ready_.pop_back();
        finish(k, frozen);
      } else if (placed_[first]) {
        ++first;
      } else {
        found_[first].activity = graph_.constant(1);
        missing_[valueAt(first)] = 0;
        ready_.push_back(valueAt(first));
      }
    }
  }

 private:
  int functionAt(std::size_t s) const { return cone_.roots[3 * s]; }
  int activityAt(std::size_t s) const { return cone_.roots[3 * s + 1]; }
  int valueAt(std::size_t s) const { return cone_.roots[3 * s + 2]; }

  void link(int operand, int reader) {
    readers_[operand].push_back(reader);
    ++missing_[reader];
  }

  void finish(int k, Frozen& frozen) {
    if (graph_.lastInput(cone_.terms[k]) > 0) readsState_[k] = true;
    if (const int s = switchAt_[k]; s >= 0) {
      placed_[s] = true;
      found_[s].description.inTime = !readsState_[k];
      frozen.switches.push_back(std::move(found_[s].description));
      frozen.functions.push_back(whileActive(graph_, found_[s].function, found_[s].activity));
    }
    for (const int reader : readers_[k]) {
      if (missing_[reader] == 0) continue;
      if (readsState_[k]) readsState_[reader] = true;
      if (--missing_[reader] == 0) ready_.push_back(reader);
    }
  }

  Graph& graph_;
  std::vector<Found> found_;
  std::vector<bool> placed_;
  Graph::Cone cone_;
  // Per term of the cone:
  std::vector<int> switchAt_;  ///< the switch whose value it is, or -1
  std::vector<std::vector<int>> readers_;
  std::vector<int> missing_;      ///< how many of the terms that it reads are not finished
  std::vector<bool> readsState_;  ///< an unknown, or a switch that does
  std::vector<int> ready_;
};

class Freezer {
 public:
  Freezer(Graph& graph, Graph::Cone cone, const std::function<std::string(int)>& describe)
      : graph_(graph),
        cone_(std::move(cone)),
        describe_(describe),
        users_(firstUsers(graph, cone_)),
        forms_(cone_.terms),
        zero_(graph.constant(0)) {}

  Frozen run() {
    for (int k = 0; k < length(forms_); ++k) {
      if (arity(opAt(k)) > 0) forms_[k] = frozenForm(k);
    }
    const std::vector<Term> active = activities(graph_, cone_, forms_);
    for (const auto& [k, s] : uses_) found_[s].activity = either(graph_, found_[s].activity, active[k]);
    Frozen frozen;
    for (const int root : cone_.roots) frozen.roots.push_back(forms_[root]);
    Ordering(graph_, std::move(found_)).appendTo(frozen);
    return frozen;
  }

 private:
  O opAt(int k) const { return graph_[cone_.terms[k]].op; }
  bool varies(Term term) const { return graph_.lastInput(term) >= 0; }
  bool isFinite(Term term) const { return std::isfinite(graph_.valueOf(term).value_or(0)); }

  /// The value of the switch on a function, which the term at k uses.
  Term switchOn(int k, Term function, Switch::Kind kind, bool continuous,
                const Interpolant* table = nullptr) {
    // An equality has a switch of its own, which is 0 while the others slide between their sides.
    const auto [place, isNew] =
        numbers_.try_emplace({function, kind, table, opAt(k) == O::Equal}, length(found_));
    if (isNew) {
      Switch added{nameOf(opAt(k)) + (table != nullptr ? table->name() : "") + " in " + describe_(users_[k]),
                   Discrete(), kind};
      added.continuous = true;
      if (table != nullptr) added.knots = knotsOf(*table);
      const Term value = graph_.held(added.value);
      found_.push_back({std::move(added), function, value, zero_});
    }
    uses_.emplace_back(k, place->second);
    Found& found = found_[place->second];
    found.description.continuous &= continuous;
    return found.value;
  }

  std::vector<double> knotsOf(const Interpolant& table) const {
    std::vector<double> knots = table.knots();
    graph_.spend(knots.size() / knotsPerOperation);
    if (table.degree() > 0) return knots;
    const double last = knots.back();
    knots.push_back(
        std::nextafter(last + lastStepWidth * (last - knots[knots.size() - 2]), Details::infinity));
    return knots;
  }

  Term signOf(int k, Term g, bool continuous) {
    const auto [function, opposite] = normalised(graph_, g);
    const Term value = switchOn(k, function, Switch::Kind::Sign, continuous);
    return opposite ? graph_.make(O::Negate, value) : value;
  }

  Term frozenForm(int k) {
    const O op = opAt(k);
    const Term a = forms_[cone_.operands[k][0]];
    const Term b = arity(op) > 1 ? forms_[cone_.operands[k][1]] : zero_;
    if (op == O::Piece) {
      // An argument that only events change needs no freezing, but its switch watches the range.
      const Interpolant& table = *graph_.tableOf(cone_.terms[k]);
      const Term piece = switchOn(k, a, Switch::Kind::Knots, table.degree() > 0, &table);
      return varies(a) ? piece : graph_.make(op, a, b);
    }
    if (!isPiecewise(op) || !(varies(a) || varies(b)) || !isFinite(a) || !isFinite(b))
      return graph_.make(op, a, b, forms_[cone_.operands[k][2]]);
    if (op == O::Floor) return switchOn(k, a, Switch::Kind::Floor, false);

    const bool continuous = op == O::Abs || op == O::Min || op == O::Max || op == O::Equal;
    const Term sign = signOf(k, graph_.make(O::Subtract, a, b), continuous);
    if (op == O::Sign) return sign;
    if (op == O::Abs) return graph_.make(O::Multiply, sign, a);
    if (op == O::Min) return graph_.make(O::Select, graph_.make(O::LessEqual, sign, zero_), a, b);
    if (op == O::Max) return graph_.make(O::Select, graph_.make(O::LessEqual, zero_, sign), a, b);
    return graph_.make(op, sign, zero_);
  }

  Graph& graph_;
  Graph::Cone cone_;
  const std::function<std::string(int)>& describe_;
  std::vector<int> users_;
  std::vector<Term> forms_;  ///< per term of the cone, the frozen one
  Term zero_;
  std::vector<Found> found_;
  std::map<std::tuple<Term, Switch::Kind, const Interpolant*, bool>, int> numbers_;
  std::vector<std::pair<int, int>> uses_;  ///< a position in the cone, and its switch
};

}  // namespace

Frozen freeze(Graph& graph, const std::vector<Term>& roots, const std::function<std::string(int)>& describe) {
  if (!graph.hasBranches()) return {roots, {}, {}};
  return Freezer(graph, graph.needed(roots), describe).run();
}

}  // namespace LSCM::Command
