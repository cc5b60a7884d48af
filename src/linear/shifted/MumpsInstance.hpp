#pragma once

#include <dmumps_c.h>

#include "linear/shifted/Request.hpp"

namespace LSCM::Details {

/// MUMPS' structure with its lifetime, silent, and with its arrays numbered from 1 as in the manual.
/// Construction, destruction and run() are collective.
class MumpsInstance {
 public:
  enum class Job { start = -1, end = -2, analyse = 1, factor = 2, solve = 3 };

  explicit MumpsInstance(const Team& team);
  MumpsInstance(const MumpsInstance&) = delete;
  MumpsInstance& operator=(const MumpsInstance&) = delete;
  ~MumpsInstance();

  DMUMPS_STRUC_C* operator->() { return &data_; }
  MUMPS_INT& icntl(int k) { return data_.icntl[k - 1]; }
  int info(int k) const { return data_.info[k - 1]; }
  int infog(int k) const { return data_.infog[k - 1]; }
  double rinfog(int k) const { return data_.rinfog[k - 1]; }

  /// Takes entries such as "ICNTL(7)" and "CNTL(1)", and throws std::invalid_argument at others.
  void setControls(const Teuchos::ParameterList& controls);
  /// Returns the status, which is the same on all ranks and negative for an error.
  int run(Job job);

 private:
  DMUMPS_STRUC_C data_{};
};

}  // namespace LSCM::Details
