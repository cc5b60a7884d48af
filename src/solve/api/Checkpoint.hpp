#pragma once

#include <string>
#include <vector>

#include "base/Team.hpp"

namespace LSCM::Details {

// A checkpoint file is the line "LSCM checkpoint, format N", and then little-endian words of eight bytes: a
// count, so many doubles, and the FNV-1a hash of all bytes before it. Rank 0 reads and writes it. The calls
// are collective, and throw std::runtime_error with the path and the cause.

/// The file is replaced in one step, so that it is always the old one or the new one.
void writeCheckpointFile(const std::string& path, const std::vector<double>& numbers, const Team& team);
std::vector<double> readCheckpointFile(const std::string& path, const Team& team);

/// A number that stands for a text, for telling whether two are the same.
double fingerprint(const std::string& text);

}  // namespace LSCM::Details
