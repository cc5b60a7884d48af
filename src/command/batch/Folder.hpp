#pragma once

#include <LSCM_Batch.hpp>
#include <chrono>
#include <map>
#include <string>

#include "command/batch/Cases.hpp"
#include "command/input/Job.hpp"

namespace LSCM::Command {

// A batch folder, as docs/batches.md defines it. Every later release has to read it.

/// Makes the folder this job's, unless it holds another's results. Throws InputError.
void claimFolder(const std::string& folder, const ModelFile& file, const Changes& changes,
                 const Cases& cases);

/// The cases that earlier runs have kept. A line that a kill or a full disk cut short is passed over.
std::map<int, CaseResult> readKept(const std::string& folder, int cases);

/// A file of its own to which one rank appends its finished cases. It is made with the first.
class Journal {
 public:
  explicit Journal(std::string folder) : folder_(std::move(folder)) {}
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal();

  /// Throws InputError.
  void keep(int index, const CaseResult& result);

 private:
  std::string folder_;
  int descriptor_ = -1;
  std::chrono::steady_clock::time_point synced_;
};

inline std::string statusOf(const CaseResult& result) {
  return result.status ? toString(*result.status) : "error";
}

}  // namespace LSCM::Command
