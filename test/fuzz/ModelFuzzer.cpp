// The entry point for libFuzzer: any bytes are either a model or an InputError, and nothing else happens.

#include <cstdint>

#include "command/input/Job.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace LSCM::Command;
  try {
    const Job job = compileJob(readModelFile({data, data + size}, "model.yaml"), {});
    const std::vector<double> point(job.problem.names().size(), 0.5);
    if (point.size() <= 8) job.problem.checkJacobians(0.25, point, point);
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
