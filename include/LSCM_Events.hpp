#pragma once

/// \file
/// Equations that switch, and values that jump. examples/12_events.cpp is a whole program.

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "LSCM_Model.hpp"
#include "LSCM_Types.hpp"
#include "LSCM_Views.hpp"

namespace LSCM {

/// A number that a model reads, and that is constant between events, such as the state of a heater. Copies
/// share it, so a residual captures one by value. The solver sets it before it evaluates the model: two
/// threads must not solve with the same one at once.
class Discrete {
 public:
  explicit Discrete(double start = 0) : data_(std::make_shared<Data>(Data{start, start, false})) {}

  double operator()() const { return data_->value; }
  /// For the reset of an Event. Throws std::logic_error unless a Problem has been given this number.
  void set(double value) const;
  double start() const { return data_->start; }

 private:
  friend struct Details::Access;
  struct Data {
    double value;
    double start;
    bool isKnown;
  };
  std::shared_ptr<Data> data_;
};

/// How a function passes zero, as the run goes on.
enum class Direction { Rising, Falling, Both };

/// Something that happens when a function of the solution passes zero, or jumps across it. The run then goes
/// on from the differentiated unknowns, and the others follow. The index may change.
template <class Values, class NewValues>
struct BasicEvent {
  /// Reports quote it.
  std::string text;
  /// It should be smooth between events.
  std::function<double(double t, Values x, Values dx)> function;
  Direction direction = Direction::Rising;
  /// Optional. Changes differentiated unknowns in `next`, which arrives as a copy of x, and Discrete values.
  /// It must do nothing else, since the error estimate calls it with nearby values too.
  std::function<void(double t, Values x, Values dx, NewValues next)> reset = nullptr;
  /// Optional. Called once, after the reset and with its result. It may change anything that the model reads,
  /// and returns whether to go on. A Solver can then run again only if the Monitor has a `restart`.
  std::function<bool(double t, Values x)> handler = nullptr;
  /// It ends the run.
  bool stops = false;
  /// It fires on reaching zero, as `>=` does, and not on leaving it. With Direction::Both that is `==`.
  bool inclusive = false;
};

/// On all unknowns.
using Event = BasicEvent<VectorView<const double>, VectorView<double>>;
/// For an application's model, on its map. The callbacks are collective, and answer alike on all ranks.
using VectorEvent = BasicEvent<const Vector&, Vector&>;

/// A choice between branches of the equations, by a function g(t, x, x'). The solver holds `value` during a
/// step, so each branch should go on smoothly a little beyond its end.
struct Switch {
  enum class Kind {
    Sign,   ///< the value is -1, 0 or 1
    Floor,  ///< the value is floor(g)
    Knots   ///< the value is the number of knots that are at most g
  };
  /// Reports quote it.
  std::string text;
  Discrete value;
  Kind kind = Kind::Sign;
  /// At least two, rising. Beyond the first and the last the equations are not defined.
  std::vector<double> knots = {};
  /// The branches agree where they meet, as those of abs and max do.
  bool continuous = false;
  /// g depends on t alone, apart from other such switches.
  bool inTime = false;
};

/// Many switches, for a model that is interpreted or vectorised. Problem::addSwitch states a single one.
struct Switches {
  std::vector<Switch> list;
  /// Row k is the function of switch k. It may read the values of earlier ones, and is NaN while the switch
  /// does not matter. The model needs sparseDerivatives.
  std::shared_ptr<const Model> functions;
  /// The equations as they read the values. If it is null, the problem's own do. Otherwise those choose their
  /// branches themselves, which is faster where no switch is located, as on a fixed mesh.
  std::shared_ptr<const Model> equations = nullptr;
};

}  // namespace LSCM
