// The start and the end of MPI and Kokkos for callers that have no Tpetra::ScopeGuard, and the errors of the
// C interface.

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <cstdlib>
#include <new>
#include <vector>

#include "c/Handles.hpp"

namespace LSCM::Details {
namespace {

thread_local std::string lastError;
bool ownsMpi = false;
bool ownsKokkos = false;
bool hasEnded = false;

/// Without a launcher, Open MPI would spend 0.4 s on starting a daemon and probing networks. And all such
/// processes would share one temporary folder, and remove it under each other. Programs that this one starts
/// must not inherit the settings.
void startMpi() {
  const auto isSet = [](const char* name) { return std::getenv(name) != nullptr; };
  const bool isAlone =
      !isSet("OMPI_COMM_WORLD_SIZE") && !isSet("PMIX_RANK") && !isSet("PMI_RANK") && !isSet("SLURM_PROCID");
  std::vector<const char*> added;
  for (const auto& [name, value] :
       {std::pair("OMPI_MCA_ess_singleton_isolated", "1"), std::pair("OMPI_MCA_pml", "ob1"),
        std::pair("OMPI_MCA_btl", "self"), std::pair("OMPI_MCA_orte_create_session_dirs", "0")}) {
    if (isAlone && !isSet(name)) setenv(added.emplace_back(name), value, 0);
  }
  MPI_Init(nullptr, nullptr);
  for (const char* name : added) unsetenv(name);
}

int noted(int code, const char* message) noexcept try {
  lastError = message;
  return code;
} catch (const std::bad_alloc&) {
  return LSCM_ERROR_MEMORY;
}

}  // namespace

MpiState mpiState() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return ended != 0 ? MpiState::Ended : started != 0 ? MpiState::Running : MpiState::Waiting;
}

int guarded(const std::function<void()>& work) noexcept try {
  work();
  return LSCM_OK;
} catch (const CallbackError& error) {
  return noted(LSCM_ERROR_CALLBACK, error.what());
} catch (const std::bad_alloc&) {
  return noted(LSCM_ERROR_MEMORY, "Out of memory.");
} catch (const std::length_error& error) {
  return noted(LSCM_ERROR_MEMORY, error.what());
} catch (const std::invalid_argument& error) {
  return noted(LSCM_ERROR_ARGUMENT, error.what());
} catch (const std::out_of_range& error) {
  return noted(LSCM_ERROR_ARGUMENT, error.what());
} catch (const std::logic_error& error) {
  return noted(LSCM_ERROR_STATE, error.what());
} catch (const std::exception& error) {
  return noted(LSCM_ERROR_OTHER, error.what());
} catch (...) {
  return noted(LSCM_ERROR_OTHER, "A callback has thrown an exception of an unknown type.");
}

}  // namespace LSCM::Details

using namespace LSCM::Details;

int lscm_initialize() {
  return guarded([] {
    const MpiState state = mpiState();
    if (state == MpiState::Ended || hasEnded)
      throw std::logic_error("MPI or Kokkos has ended, and cannot start again.");
    if (state == MpiState::Waiting) startMpi();
    ownsMpi |= state == MpiState::Waiting;
    if (Kokkos::is_initialized()) return;
    Kokkos::initialize();
    ownsKokkos = true;
  });
}

int lscm_finalize() {
  return guarded([] {
    hasEnded |= ownsKokkos;
    if (std::exchange(ownsKokkos, false)) Kokkos::finalize();
    if (std::exchange(ownsMpi, false) && mpiState() == MpiState::Running) MPI_Finalize();
  });
}

int lscm_refuse_f(const char* message) {
  return guarded([message] { throw std::invalid_argument(required(message, "message")); });
}

const char* lscm_error_message() { return lastError.c_str(); }
