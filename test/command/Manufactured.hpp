#pragma once

#include <string>

namespace Support {

/// A seeded model file with one solution, which it gives as `exact`. It is nonlinear, of index 0 to 4, an
/// initial- or boundary-value problem, and in random units. Its solution may have layers, sharp bends and a
/// trace component that drives a large one, and its rates reach 1e12.
std::string manufacturedModel(unsigned seed);

}  // namespace Support
