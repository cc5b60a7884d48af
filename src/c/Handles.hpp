#pragma once

#include <functional>
#include <stdexcept>
#include <string>

#include "LSCM.h"
#include "LSCM_Problem.hpp"
#include "LSCM_Solution.hpp"
#include "base/Text.hpp"
#include "problem/DifferencedModel.hpp"

struct lscm_problem {
  LSCM::Problem problem;
  void* user;
};

struct lscm_solution {
  LSCM::Solution solution;
  std::string text;  ///< of the last report
};

namespace LSCM::Details {

/// Runs work, and turns what it throws into a code and this thread's message.
int guarded(const std::function<void()>& work) noexcept;

enum class MpiState { Waiting, Running, Ended };
MpiState mpiState();

/// Returns the pointer, and throws if it is null.
template <class Pointer>
Pointer required(Pointer pointer, const char* name) {
  if (pointer == nullptr) throw std::invalid_argument(concat("The argument ", name, " is NULL."));
  return pointer;
}

}  // namespace LSCM::Details
