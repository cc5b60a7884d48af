// Gnuplot is started without a shell, and its script holds only numbers and the names of columns, which
// consist of letters, digits, underscores, brackets and signs. It writes to its standard output, and never
// sees a file name.

#include "command/output/Plot.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <sstream>

#include "base/Numbers.hpp"
#include "command/expression/Characters.hpp"
#include "command/input/Cells.hpp"
#include "command/output/OutputFile.hpp"
#include "command/text/InputError.hpp"

namespace LSCM::Command {
namespace {

std::string contentOf(std::FILE* file) {
  std::rewind(file);
  std::string content;
  for (int c = std::fgetc(file); c != EOF; c = std::fgetc(file)) content += static_cast<char>(c);
  return content;
}

std::string runGnuplot(const std::string& script) {
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
  const std::array streams{File(std::tmpfile(), std::fclose), File(std::tmpfile(), std::fclose),
                           File(std::tmpfile(), std::fclose)};
  if (!streams[0] || !streams[1] || !streams[2] || !writeAll(fileno(streams[0].get()), script))
    throw InputError("--plot", "a temporary file cannot be written: ", std::strerror(errno), ".");
  lseek(fileno(streams[0].get()), 0, SEEK_SET);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int i = 0; i < 3; ++i) posix_spawn_file_actions_adddup2(&actions, fileno(streams[i].get()), i);
  std::string program = "gnuplot";
  std::string flag = "--default-settings";
  std::array<char*, 3> arguments{program.data(), flag.data(), nullptr};
  pid_t child = 0;
  const int code = posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (code != 0)
    throw InputError("--plot", "gnuplot is missing (", std::strerror(code),
                     "). On Debian, install the package gnuplot-nox.");
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (status != 0) throw InputError("--plot", "gnuplot failed: ", trimmed(contentOf(streams[2].get())));
  return contentOf(streams[1].get());
}

std::string terminal(const std::string& path, int width, int height) {
  const std::string ending = lowered(path == "-" ? ".svg" : std::filesystem::path(path).extension().string());
  const std::string pixels = concat(" noenhanced background 'white' size ", width, ',', height);
  if (ending == ".svg") return "set terminal svg" + pixels + " font 'sans,12'\n";
  if (ending == ".png") return "set terminal pngcairo" + pixels + " font 'sans,10'\n";
  if (ending == ".pdf")
    return concat("set terminal pdfcairo noenhanced size ", width / 100.0, ',', height / 100.0,
                  " font 'sans,10'\n");
  throw InputError("--plot", quote(path), " has to end in .svg, .png or .pdf.");
}

/// Empty unless it is safe between quotes.
std::string labelOf(const std::string& name) {
  const auto isSafe = [](char c) { return isLetterOrDigit(c) || std::strchr("[]()-+./ ", c) != nullptr; };
  return std::all_of(name.begin(), name.end(), isSafe) ? name : "";
}

std::string blockOf(const char* name, const Table& table) {
  std::string text = concat('$', name, " << END\n");
  for (std::size_t i = 0; i < table.times.size(); ++i) {
    text += exactText(table.times[i]);
    for (const double value : table.rows[i]) text += ' ' + (std::isfinite(value) ? exactText(value) : "NaN");
    text += '\n';
  }
  return text + "END\n";
}

}  // namespace

std::pair<double, double> extentOf(const Table& table, std::size_t column) {
  double low = Details::infinity;
  double high = -Details::infinity;
  for (const std::vector<double>& row : table.rows) {
    if (!std::isfinite(row[column])) continue;
    low = std::min(low, row[column]);
    high = std::max(high, row[column]);
  }
  if (low > high) low = high = 0;
  // A constant is drawn flat, and not as its rounding errors.
  const double margin =
      std::max({0.05 * (high - low), 1e-4 * std::abs(high), high == low && high == 0 ? 1 : 1e-300});
  return {low - margin, high + margin};
}

void checkPlot(const std::string& path) { runGnuplot(terminal(path, 100, 100)); }

std::vector<double> plotTimes(const std::vector<double>& mesh) {
  constexpr std::size_t mostTimes = 20000;
  // Below that limit an interval gets so many, or more if the whole curve would have fewer than the second.
  constexpr std::size_t timesPerPiece = 16;
  constexpr std::size_t fewestTimes = 600;
  const std::size_t stride = mesh.size() / mostTimes + 1;
  const std::size_t parts = std::clamp<std::size_t>(
      mostTimes / mesh.size(), 1, std::max<std::size_t>(timesPerPiece, fewestTimes / mesh.size()));
  std::vector<double> times;
  for (std::size_t i = 0; i + 1 < mesh.size(); i += stride) {
    for (std::size_t part = 0; part < parts; ++part)
      times.push_back(mesh[i] +
                      (mesh[i + 1] - mesh[i]) * static_cast<double>(part) / static_cast<double>(parts));
    // The value at a mesh point is that of the next interval, so this is the other side of a jump.
    times.push_back(std::nextafter(mesh[i + 1], mesh[i]));
  }
  times.push_back(mesh.back());
  return times;
}

std::string drawPlot(const Table& table, const std::string& path, const Table& marks) {
  const auto count = static_cast<int>(table.names.size());
  const int columns = count <= 3 ? 1 : std::max(2, static_cast<int>(std::sqrt(count / 2.0)));
  const int rows = (count + columns - 1) / columns;
  std::ostringstream script;
  script.precision(17);
  script << "set encoding utf8\n"
         << terminal(path, columns == 1 ? 800 : 520 * columns, 40 + 220 * rows) << blockOf("data", table)
         << blockOf("marks", marks);
  const auto [first, last] = std::minmax_element(table.times.begin(), table.times.end());
  const double margin = marks.times.empty() && *first < *last
                            ? 0
                            : std::max(0.02 * (*last - *first), 1e-12 * std::abs(*last) + 1e-300);
  script << "set multiplot layout " << rows << ',' << columns
         << "\nunset key\nset grid\nset lmargin 14\nset xlabel '" << labelOf(table.abscissa)
         << "'\nset xrange [" << *first - margin << ':' << *last + margin << "]\n";
  for (int j = 0; j < count; ++j) {
    auto [low, high] = extentOf(table, j);
    const std::size_t marked =
        std::find(marks.names.begin(), marks.names.end(), table.names[j]) - marks.names.begin();
    const bool hasMarks = marked < marks.names.size() && !marks.times.empty();
    if (hasMarks) {
      const auto [lowest, highest] = extentOf(marks, marked);
      std::tie(low, high) = std::pair(std::min(low, lowest), std::max(high, highest));
    }
    script << "set ylabel '" << labelOf(table.names[j]) << "'\n"
           << "plot [][" << low << ':' << high << "] $data using 1:" << j + 2
           << " with lines linewidth 1.5 linecolor rgb '#0060ad'"
           << (hasMarks ? concat(", $marks using 1:", marked + 2,
                                 " with points pointtype 7 pointsize 0.7 linecolor rgb '#d95f02'")
                        : "")
           << '\n';
  }
  script << "unset multiplot\n";
  return runGnuplot(script.str());
}

}  // namespace LSCM::Command
