#include <stdexcept>

#include "LSCM_Views.hpp"
#include "base/Text.hpp"

namespace LSCM::Details {

void throwBadIndex(const char* name, long long index, int size) {
  throw std::out_of_range(concat("A callback used ", name, '[', index, "], but ", name, " has size ", size,
                                 ". Indices start at 0."));
}

void throwBadIndex(const char* name, long long row, long long column, int rows, int columns) {
  throw std::out_of_range(concat("A callback used ", name, '(', row, ", ", column, "), but ", name, " is ",
                                 rows, " x ", columns, ". Indices start at 0."));
}

}  // namespace LSCM::Details
