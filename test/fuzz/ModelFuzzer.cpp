// The entry point for libFuzzer: any bytes are either a model or an InputError, and nothing else happens.
// What follows a line "# file" stands for the file of each table, so that no file is opened.

#include <cstdint>

#include "command/input/Job.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace LSCM::Command;
  // A few bytes can ask for a model of the largest size, which takes minutes under the sanitizers.
  constexpr std::size_t mostExpandedBytes = 1 << 16;
  const std::string bytes(data, data + size);
  const std::string mark = "\n# file\n";
  const std::size_t end = bytes.find(mark);
  const auto readTable = [&](const std::string& /*path*/) {
    return end == std::string::npos ? "" : bytes.substr(end + mark.size());
  };
  try {
    ModelFile file = readModelFile(bytes.substr(0, end), "model.yaml", readTable);
    file.mostBytes = mostExpandedBytes;
    const Job job = compileJob(file, {});
    const std::vector<double> point(job.problem.names().size(), 0.5);
    if (point.size() <= 8) job.problem.checkJacobians(0.25, point, point);
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
