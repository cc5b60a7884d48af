#include <gtest/gtest.h>

#include <Tpetra_Core.hpp>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

// Open MPI leaks as it starts and as it ends, in plug-ins that it unloads. So leaks are looked for in
// between.
int main(int argc, char** argv) {
#ifdef __SANITIZE_ADDRESS__
  __lsan_disable();
#endif
  const Tpetra::ScopeGuard scope(&argc, &argv);
  GTEST_FLAG_SET(brief, Tpetra::getDefaultComm()->getRank() > 0);
  testing::InitGoogleTest(&argc, argv);
#ifdef __SANITIZE_ADDRESS__
  __lsan_enable();
  return RUN_ALL_TESTS() != 0 || __lsan_do_recoverable_leak_check() != 0 ? 1 : 0;
#else
  return RUN_ALL_TESTS();
#endif
}
