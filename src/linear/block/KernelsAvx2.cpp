// The only file compiled with AVX2 and FMA.

#include <immintrin.h>

#include "linear/block/VectorKernels.hpp"

namespace LSCM::Details {
namespace {

struct Avx2 {
  using Vector = double __attribute__((vector_size(32), may_alias));
  static constexpr int lanes = 4;
  static constexpr int columnsPerPass = 2;
  static constexpr Vector places{0, 1, 2, 3};

  static Vector spread(double x) { return _mm256_set1_pd(x); }
  static Vector add(Vector sum, Vector a, Vector b) { return _mm256_fmadd_pd(a, b, sum); }
  static Vector subtract(Vector sum, Vector a, Vector b) { return _mm256_fnmadd_pd(a, b, sum); }
  static Vector root(Vector x) { return _mm256_sqrt_pd(x); }
  /// A positive size, with the sign opposite to that of x.
  static Vector opposed(Vector size, Vector x) {
    return _mm256_or_pd(size, _mm256_andnot_pd(x, spread(-0.0)));
  }
  /// Keeps a value in a register, so that it is loaded once for all its uses.
  static Vector held(Vector x) {
    asm("" : "+x"(x));
    return x;
  }

  /// `yes` in the places before `count`, or in one place; `no` elsewhere.
  static Vector before(int count, Vector yes, Vector no) { return places < spread(count) ? yes : no; }
  static Vector at(int place, Vector yes, Vector no) { return places == spread(place) ? yes : no; }
  /// One place, in every place.
  static Vector pick(Vector x, int place) {
    const __m256i halves = _mm256_set1_epi64x(0x100000000 + 0x200000002 * place);
    return _mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(x), halves));
  }
  /// The sums of four vectors, in the first four places.
  static Vector totals(Vector a, Vector b, Vector c, Vector d) {
    const Vector low = _mm256_unpacklo_pd(a, b) + _mm256_unpackhi_pd(a, b);
    const Vector high = _mm256_unpacklo_pd(c, d) + _mm256_unpackhi_pd(c, d);
    return _mm256_blend_pd(low, high, 12) + _mm256_permute2f128_pd(low, high, 0x21);
  }
};

using Own = VectorKernels<Avx2>;

}  // namespace

const Kernels avx2Kernels{Avx2::lanes, Own::factor, Own::reflect, Own::substitute};

}  // namespace LSCM::Details
