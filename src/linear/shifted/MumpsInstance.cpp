#include "linear/shifted/MumpsInstance.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <iterator>
#include <stdexcept>

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

bool isMpiRunning() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}

/// Whether `name` is that of an element of the array, and its value has the array's type.
template <class Value, class Array>
bool setControl(const Teuchos::ParameterList& list, const std::string& name, const char* prefix,
                Array& array) {
  for (std::size_t k = 0; k < std::size(array); ++k) {
    if (name != concat(prefix, '(', k + 1, ')') || !list.isType<Value>(name)) continue;
    array[k] = list.get<Value>(name);
    return true;
  }
  return false;
}

}  // namespace

MumpsInstance::MumpsInstance(const Team& team) {
  if (!isMpiRunning())
    throw std::invalid_argument("MUMPS needs MPI. Initialise that, or choose \"UMFPACK\".");
  // MUMPS makes its own duplicate.
  data_.comm_fortran = MPI_Comm_c2f(team.size() > 1 ? Teuchos::getRawMpiComm(*team.comm()) : MPI_COMM_SELF);
  data_.par = 1;  // rank 0 works too
  if (run(Job::start) < 0) throw std::runtime_error(concat("MUMPS did not start: error ", infog(1), "."));
  // The three output streams and the level of printing.
  icntl(1) = icntl(2) = icntl(3) = icntl(4) = 0;
}

MumpsInstance::~MumpsInstance() {
  if (isMpiRunning()) run(Job::end);
}

void MumpsInstance::setControls(const Teuchos::ParameterList& controls) {
  for (const auto& control : controls) {
    const std::string& name = control.first;
    if (setControl<int>(controls, name, "ICNTL", data_.icntl)) continue;
    if (setControl<double>(controls, name, "CNTL", data_.cntl)) continue;
    throw std::invalid_argument(concat("MUMPS has no control \"", name, "\" of this type. It takes integers ",
                                       "such as \"ICNTL(7)\" and doubles such as \"CNTL(1)\"."));
  }
}

int MumpsInstance::run(Job job) {
  data_.job = static_cast<int>(job);
  dmumps_c(&data_);
  return infog(1);
}

}  // namespace LSCM::Details
