#pragma once

#include <unistd.h>

#include <chrono>
#include <iostream>

namespace LSCM::Command {

/// One line on standard error that is rewritten as a long run goes on. It shows only on a terminal.
class Progress {
 public:
  explicit Progress(bool speaks) : enabled_(speaks && isatty(STDERR_FILENO) != 0) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    if (shown_) std::cerr << clearLine << std::flush;
  }

  /// Calls text() only when the line is due.
  template <class Text>
  void show(const Text& text) {
    if (!enabled_ || Clock::now() < due_) return;
    std::cerr << clearLine << text() << std::flush;
    shown_ = true;
    due_ = Clock::now() + std::chrono::milliseconds(200);
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr const char* clearLine = "\r\033[K";
  bool enabled_;
  bool shown_ = false;
  Clock::time_point due_ = Clock::now() + std::chrono::milliseconds(500);
};

}  // namespace LSCM::Command
