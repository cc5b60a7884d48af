#include "problem/DerivativeCheck.hpp"

#include <cmath>

#include "base/Numbers.hpp"
#include "base/Text.hpp"
#include "problem/DifferencedModel.hpp"

namespace LSCM::Details {

std::vector<std::string> wrongDerivatives(const Model& model, const std::vector<std::string>& names, double t,
                                          const std::vector<double>& x, const std::vector<double>& dx,
                                          double fraction) {
  constexpr int shownDigits = 7;
  const std::size_t m = x.size();
  std::vector<double> f(m);
  std::vector<double> given(2 * m * m);
  model.linearise({1, &t, x.data(), dx.data()}, f.data(), given.data(), given.data() + m * m);
  const auto quotients = quotientsAt(model, length(x), t, x.data(), dx.data(), false);
  std::vector<std::string> faults;
  for (std::size_t j = 0; j < 2 * m; ++j) {
    for (std::size_t i = 0; i < m; ++i) {
      const double derivative = given[j / m * m * m + i * m + j % m];
      const auto [value, error] = quotients[j][i];
      if (!std::isfinite(error) || std::abs(derivative - value) <= error + fraction * std::abs(value))
        continue;
      faults.push_back(concat(j < m ? "dfdx(" : "dfddx(", i, ", ", j % m, "), the derivative by ",
                              names[j % m], j < m ? "" : "'", ", is ", derivative, ", but differences give ",
                              rounded(value, shownDigits), "."));
    }
  }
  return faults;
}

}  // namespace LSCM::Details
