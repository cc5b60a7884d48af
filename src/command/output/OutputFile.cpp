#include "command/output/OutputFile.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "command/text/InputError.hpp"

namespace LSCM::Command {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse(const std::string& path, int code) {
  throw InputError(path == "-" ? "standard output" : path, "cannot be written: ", std::strerror(code), ".");
}

bool isSpecial(const std::string& path) {
  std::error_code ignored;
  return fs::exists(path, ignored) && !fs::is_regular_file(path, ignored);
}

fs::path resolved(const std::string& path) {
  std::error_code error;
  const fs::path result = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : result;
}

/// A new file beside the target, removed again unless it is kept.
class Draft {
 public:
  explicit Draft(const std::string& path)
      : target_(resolved(path)), name_(target_.parent_path() / ".lscm-XXXXXX") {
    descriptor_ = mkstemp(name_.data());
    if (descriptor_ < 0) refuse(path, errno);
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    close(descriptor_);
    if (!kept_) unlink(name_.c_str());
  }

  bool keep(const std::string& content) {
    const mode_t mask = umask(0);
    umask(mask);
    struct stat existing {};
    fchmod(descriptor_, stat(target_.c_str(), &existing) == 0 ? existing.st_mode & 0777 : 0666 & ~mask);
    return kept_ = writeAll(descriptor_, content) && fsync(descriptor_) == 0 &&
                   rename(name_.c_str(), target_.c_str()) == 0;
  }

 private:
  fs::path target_;
  std::string name_;
  int descriptor_ = -1;
  bool kept_ = false;
};

}  // namespace

bool writeAll(int descriptor, const std::string& content) {
  for (std::size_t done = 0; done < content.size();) {
    const ssize_t written = write(descriptor, content.data() + done, content.size() - done);
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) done += static_cast<std::size_t>(written);
  }
  return true;
}

bool isSameFile(const std::string& a, const std::string& b) {
  return a == "-" || b == "-" ? a == b : !isSpecial(a) && resolved(a) == resolved(b);
}

void checkOutput(const std::string& path) {
  if (path == "-") return;
  std::error_code ignored;
  if (path.empty() || path.back() == '/' || fs::is_directory(path, ignored)) refuse(path, EISDIR);
  if (access(path.c_str(), W_OK) != 0 && errno != ENOENT) refuse(path, errno);
  if (!isSpecial(path)) const Draft trial(path);
}

void writeOutput(const std::string& path, const std::string& content) {
  if (path == "-") {
    if (!writeAll(STDOUT_FILENO, content)) refuse(path, errno);
  } else if (isSpecial(path)) {
    const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    const int code = descriptor >= 0 && writeAll(descriptor, content) ? 0 : errno;
    if (descriptor >= 0) close(descriptor);
    if (code != 0) refuse(path, code);
  } else if (Draft draft(path); !draft.keep(content)) {
    refuse(path, errno);
  }
}

}  // namespace LSCM::Command
