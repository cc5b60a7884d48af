#pragma once

#include <string>

#include "LSCM_Report.hpp"

namespace LSCM::Details {

/// A numerical outcome on its way into a report. Whoever throws it does so on every rank.
struct Failure {
  Status status;
  std::string message;
};

}  // namespace LSCM::Details
