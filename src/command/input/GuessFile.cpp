#include "command/input/GuessFile.hpp"

#include <algorithm>
#include <map>
#include <memory>
#include <set>

#include "command/input/Sheet.hpp"

namespace LSCM::Command {
namespace {

/// The cubic interpolant of Fritsch and Butland. It is monotone between its points, so it does not overshoot
/// at a layer that they do not resolve.
class Curve {
 public:
  Curve(std::shared_ptr<const std::vector<double>> times, std::vector<double> values)
      : times_(std::move(times)), values_(std::move(values)), slopes_(values_.size()) {
    const std::vector<double>& t = *times_;
    const auto secant = [&](std::size_t i) { return (values_[i + 1] - values_[i]) / (t[i + 1] - t[i]); };
    for (std::size_t i = 0; i < t.size() && t.size() > 1; ++i) {
      const double before = secant(i == 0 ? 0 : i - 1);
      const double after = secant(std::min(i, t.size() - 2));
      slopes_[i] = before * after > 0 ? 2 * before * after / (before + after) : 0;
    }
  }

  double operator()(double time, bool derivative) const {
    const std::vector<double>& t = *times_;
    if (t.size() == 1 || time < t.front() || time > t.back())
      return derivative ? 0 : time < t.front() ? values_.front() : values_.back();
    const std::size_t i = std::upper_bound(t.begin(), t.end() - 1, time) - t.begin() - 1;
    const double width = t[i + 1] - t[i];
    const double s = (time - t[i]) / width;
    const double rise = values_[i + 1] - values_[i];
    const double first = width * slopes_[i];
    const double third = first + width * slopes_[i + 1] - 2 * rise;
    const double second = rise - first - third;
    return derivative ? (first + s * (2 * second + 3 * s * third)) / width
                      : values_[i] + s * (first + s * (second + s * third));
  }

 private:
  std::shared_ptr<const std::vector<double>> times_;
  std::vector<double> values_;
  std::vector<double> slopes_;
};

}  // namespace

std::vector<std::string> takeGuess(const std::string& bytes, const std::string& path, Job& job) {
  SheetUse use{job.columns->names(), "variable", "row", true};
  use.names.resize(job.columns->variables());
  use.names.emplace_back("t");
  const Sheet sheet = readSheet(bytes, path, use);
  const std::size_t timeColumn = std::find(sheet.names.begin(), sheet.names.end(), "t") - sheet.names.begin();
  if (timeColumn == sheet.names.size())
    throw InputError(path, "a guess needs a column t, as --csv writes it.");
  if (sheet.names.size() == 1) throw InputError(path, "the header names no variable of the model.");

  // --at may have given the times in any order, and one twice.
  std::map<double, int> rows;
  for (int row = 0; row < sheet.count(); ++row) rows[sheet.value(row, timeColumn)] = row;
  const auto times = std::make_shared<std::vector<double>>();
  for (const auto& entry : rows) times->push_back(entry.first);

  const std::set<std::string> unknowns(job.problem.names().begin(), job.problem.names().end());
  for (std::size_t column = 0; column < sheet.names.size(); ++column) {
    if (column == timeColumn) continue;
    std::vector<double> values;
    values.reserve(rows.size());
    for (const auto& entry : rows) values.push_back(sheet.value(entry.second, column));
    const auto curve = std::make_shared<const Curve>(times, std::move(values));
    const std::string& name = sheet.names[column];
    job.problem.guess(name, [curve](double t) { return (*curve)(t, false); });
    if (unknowns.count(name + '\'') > 0)
      job.problem.guess(name + '\'', [curve](double t) { return (*curve)(t, true); });
  }
  return sheet.warnings;
}

}  // namespace LSCM::Command
