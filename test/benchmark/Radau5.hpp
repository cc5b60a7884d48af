#pragma once

// Hairer and Wanner's RADAU5, as Debian's r-cran-desolve has compiled it.

#include <dlfcn.h>

#include <LSCM_Dual.hpp>
#include <optional>
#include <stdexcept>

#include "TestSet.hpp"

namespace Bench {

template <class Model>
class Radau5 {
 public:
  /// The values at the end, with exact derivatives or with its own differences.
  static std::optional<Values> solve(double tolerance, bool exact) {
    static void* const library = dlopen("/usr/lib/R/site-library/deSolve/libs/deSolve.so", RTLD_LAZY);
    if (library == nullptr) throw std::runtime_error("Install r-cran-desolve.");
    // All of Fortran's arguments are pointers.
    static const auto radau5 = reinterpret_cast<void (*)(...)>(dlsym(library, "radau5_"));
    int n = m;
    Values y = Model::start();
    double t = 0;
    double end = Model::end;
    double first = 1e-6 * end;
    double absolute = tolerance;
    int no = 0;
    int hasJacobian = exact ? 1 : 0;
    int hasMass = 0;
    int band = 0;
    for (int i = 0; i < m; ++i) {
      hasMass |= Model::mass(i, i) != 1 ? 1 : 0;
      if (i > 0 && Model::mass(i, i - 1) != 0) band = 1;
    }
    int full = n;
    int reals = 5 * n * n + 12 * n + 20;
    int integers = 3 * n + 20;
    Values work(reals);
    std::vector<int> choices(integers);
    choices[1] = 10000000;  // the most steps
    std::copy(Model::indices.begin(), Model::indices.end(), &choices[4]);
    int status = 0;
    radau5(&n, field, &t, y.data(), &end, &first, &tolerance, &absolute, &no, jacobian, &hasJacobian, &full,
           &full, mass, &hasMass, &band, &band, output, &no, work.data(), &reals, choices.data(), &integers,
           nullptr, nullptr, &status);
    return status == 1 ? std::optional(y) : std::nullopt;
  }

 private:
  static constexpr int m = Model::size;

  static void field(const int* /*n*/, const double* t, const double* y, double* f) { Model::field(*t, y, f); }

  static void jacobian(const int* /*n*/, const double* t, const double* y, const int* /*lower*/,
                       const int* /*upper*/, double* matrix, const int* stride) {
    using namespace LSCM::Details::Duals;
    std::array<Dual, m> x;
    std::array<Dual, m> f;
    for (int first = 0; first < m; first += mostDirections) {
      const int directions = std::min(mostDirections, m - first);
      for (int j = 0; j < m; ++j) x[j] = Dual(directions, j - first, y[j]);
      Model::field(*t, x.data(), f.data());
      for (int j = 0; j < directions; ++j)
        for (int i = 0; i < m; ++i) matrix[(first + j) * *stride + i] = f[i].dx(j);
    }
  }

  /// By diagonals.
  static void mass(const int* /*n*/, double* matrix, const int* stride) {
    for (int j = 0; j < m; ++j) {
      for (int k = 0; k < *stride; ++k) {
        const int i = j + k - *stride / 2;
        matrix[j * *stride + k] = i >= 0 && i < m ? Model::mass(i, j) : 0;
      }
    }
  }

  static void output() {}
};

}  // namespace Bench
