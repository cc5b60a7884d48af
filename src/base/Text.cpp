#include "base/Text.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace LSCM::Details {
namespace {

std::size_t editDistance(const std::string& a, const std::string& b) {
  const auto same = [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); };
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replace = diagonal + (same(letter, b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string rounded(double value, int digits) {
  std::ostringstream text;
  text.precision(digits);
  text << value + 0.0;  // turns -0 into 0
  return text.str();
}

std::string roundedTime(double t) {
  constexpr int digits = 7;
  return rounded(t, digits);
}

std::string join(const std::vector<std::string>& words, const std::string& separator) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) text += (i == 0 ? "" : separator) + words[i];
  return text;
}

std::string counted(long long count, const std::string& noun) {
  return concat(count, ' ', noun, count == 1 ? "" : "s");
}

std::string nearest(const std::string& word, const std::vector<std::string>& candidates) {
  constexpr std::size_t compared = 64;
  std::string best;
  std::size_t least = std::string::npos;
  for (const std::string& candidate : candidates) {
    const std::size_t distance = editDistance(word.substr(0, compared), candidate.substr(0, compared));
    if (distance < least) {
      least = distance;
      best = candidate;
    }
  }
  return best;
}

}  // namespace LSCM::Details
