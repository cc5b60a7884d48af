#pragma once

#include <functional>
#include <vector>

#include "base/Team.hpp"

namespace LSCM::Details {

/// Moves groups of columns, one group at a time, and tells which of this rank's rows respond. The argument
/// gives the group of any column, from 0 to `groups` - 1. Row i and group g are at i * groups + g.
using GroupProbe =
    std::function<std::vector<bool>(int groups, const std::function<int(int column)>& groupOf)>;

/// Collective. Adds the columns on which each of this rank's rows depends to its rising list in `known`.
/// Columns count over all ranks.
///
/// With d entries in the fullest row, it probes O(d log(columns)) groups, and never many more than there are
/// columns. If nothing is missing, it sees that from O(d) groups, which overlook a lone missing entry with
/// probability 4^-8 at most. Whoever knows that one is missing passes empty lists: the search itself is
/// exact.
void searchPattern(int columns, const GroupProbe& probe, const Team& team,
                   std::vector<std::vector<int>>& known);

}  // namespace LSCM::Details
