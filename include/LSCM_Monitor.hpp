#pragma once

#include <functional>

#include "LSCM_Report.hpp"

namespace LSCM {

/// Ways to watch a solve. Each may be empty.
struct Monitor {
  /// Called now and then with the work so far, on the ranks where it is set.
  std::function<void(const Report&)> progress;
};

}  // namespace LSCM
