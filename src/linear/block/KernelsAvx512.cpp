// The only file compiled with AVX-512. KernelsAvx2.cpp says what each operation does.

#include <immintrin.h>

#include "linear/block/VectorKernels.hpp"

namespace LSCM::Details {
namespace {

struct Avx512 {
  using Vector = double __attribute__((vector_size(64), may_alias));
  static constexpr int lanes = 8;
  static constexpr int columnsPerPass = 4;
  /// GCC 12 warns of an uninitialised operand in the forms without a mask.
  static constexpr __mmask8 all = 0xff;

  static Vector spread(double x) { return _mm512_set1_pd(x); }
  static Vector add(Vector sum, Vector a, Vector b) { return _mm512_fmadd_pd(a, b, sum); }
  static Vector subtract(Vector sum, Vector a, Vector b) { return _mm512_fnmadd_pd(a, b, sum); }
  static Vector root(Vector x) { return _mm512_maskz_sqrt_pd(all, x); }
  static Vector opposed(Vector size, Vector x) {
    return _mm512_or_pd(size, _mm512_andnot_pd(x, spread(-0.0)));
  }
  static Vector held(Vector x) {
    asm("" : "+v"(x));
    return x;
  }

  static Vector before(int count, Vector yes, Vector no) {
    return _mm512_mask_blend_pd(static_cast<__mmask8>((1 << count) - 1), no, yes);
  }
  static Vector at(int place, Vector yes, Vector no) {
    return _mm512_mask_blend_pd(static_cast<__mmask8>(1 << place), no, yes);
  }
  static Vector pick(Vector x, int place) {
    return _mm512_maskz_permutexvar_pd(all, _mm512_set1_epi64(place), x);
  }
  /// Places from 8 on are those of y.
  static Vector pick(Vector x, Vector y, __m512i places) { return _mm512_permutex2var_pd(x, places, y); }
  static Vector totals(Vector a, Vector b, Vector c, Vector d) {
    const auto pairs = [](Vector x, Vector y) {
      return pick(x, y, __m512i{0, 9, 2, 11, 4, 13, 6, 15}) + pick(x, y, __m512i{1, 8, 3, 10, 5, 12, 7, 14});
    };
    const Vector low = pairs(a, b);
    const Vector high = pairs(c, d);
    const Vector halves = pick(low, high, __m512i{0, 1, 10, 11, 4, 5, 14, 15}) +
                          pick(low, high, __m512i{2, 3, 8, 9, 6, 7, 12, 13});
    return halves + pick(halves, halves, __m512i{4, 5, 6, 7, 0, 1, 2, 3});
  }
};

using Own = VectorKernels<Avx512>;

}  // namespace

const Kernels avx512Kernels{Avx512::lanes, Own::factor, Own::reflect, Own::substitute};

}  // namespace LSCM::Details
