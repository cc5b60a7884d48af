#include "linear/shifted/Module.hpp"

#include <dlfcn.h>

#include <stdexcept>

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

using Entry = decltype(&lscmMakeModuleSolver);

#ifdef LSCM_MODULE_FILE

/// The module lies beside this library. It is never closed, since its objects may live until the program
/// ends.
Entry findEntry(const std::string& name) {
  static const char inLibrary = 0;
  Dl_info library{};
  const std::string own = dladdr(&inLibrary, &library) != 0 ? library.dli_fname : "";
  const std::string path = own.substr(0, own.rfind('/') + 1) + LSCM_MODULE_FILE;
  void* const module = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* const entry = module != nullptr ? dlsym(module, "lscmMakeModuleSolver") : nullptr;
  if (entry == nullptr) {
    throw std::invalid_argument(concat("The \"Shifted Solver\" \"", name,
                                       "\" is in a module that does not load: ", dlerror(),
                                       ". Build the target lscm_solvers, and keep it beside the library."));
  }
  return reinterpret_cast<Entry>(entry);
}

#else

Entry findEntry(const std::string& /*name*/) { return lscmMakeModuleSolver; }

#endif

}  // namespace

std::unique_ptr<ShiftedSolver> makeModuleSolver(const SolverRequest& request) {
  Entry entry = nullptr;
  request.team.together([&] { entry = findEntry(request.name); });
  std::unique_ptr<ShiftedSolver> solver;
  entry(request, solver);
  return solver;
}

}  // namespace LSCM::Details
