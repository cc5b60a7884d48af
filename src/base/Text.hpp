#pragma once

#include <sstream>
#include <string>
#include <vector>

namespace LSCM::Details {

/// The arguments written one after another, numbers with ten digits.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::ostringstream text;
  text.precision(10);
  (text << ... << parts);
  return text.str();
}

/// A number with `digits` significant digits.
std::string rounded(double value, int digits = 2);

/// A time that the solver has located, with the digits that are usually right.
std::string roundedTime(double t);

std::string join(const std::vector<std::string>& words, const std::string& separator = ", ");

/// "1 condition", "2 conditions".
std::string counted(long long count, const std::string& noun);

/// The candidate with the smallest edit distance to `word`, case aside.
std::string nearest(const std::string& word, const std::vector<std::string>& candidates);

}  // namespace LSCM::Details
