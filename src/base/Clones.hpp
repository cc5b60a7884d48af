#pragma once

#include <cstddef>  // defines __GLIBC__

/// Compiles a function once for each vector width; the loader picks the widest that the processor runs.
/// The function must not throw, because GCC before 13 loses exceptions on the way through that choice.
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__) && \
    !defined(__CUDACC__) && !defined(__SANITIZE_THREAD__)
#define LSCM_CLONED __attribute__((target_clones("avx512f", "avx2", "default")))
/// The same for a function whose vectors have four entries. Those clones would not fuse their multiply-adds.
#define LSCM_CLONED_FMA __attribute__((target_clones("fma", "default")))
#else
#define LSCM_CLONED
#define LSCM_CLONED_FMA
#endif
