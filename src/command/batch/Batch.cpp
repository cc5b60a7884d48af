#include <algorithm>
#include <cmath>
#include <iostream>
#include <utility>

#include "command/batch/Folder.hpp"
#include "command/expression/Parser.hpp"
#include "command/input/Decode.hpp"
#include "command/output/OutputFile.hpp"
#include "command/output/Progress.hpp"
#include "command/run/Commands.hpp"
#include "command/run/Sampling.hpp"

namespace LSCM::Command {
namespace {

Cases loadCases(const Request& request, const ModelFile& file, const Comm& comm) {
  if (request.cases) {
    const std::string bytes = sheetOnRoot(comm, *request.cases);
    Cases cases = readCases(bytes, *request.cases, parametersOf(file));
    if (comm->getRank() == 0 && !cases.labels.empty() && hasUnknownEncoding(bytes)) {
      std::cerr << "warning: " << *request.cases
                << " is not in UTF-8, so its labels are read as Windows-1252. If they "
                << "come out wrong, save it as UTF-8 and run the same command again.\n";
    }
    warn(cases.warnings, comm);
    return cases;
  }
  if (request.sweeps.empty())
    throw InputError("lscm batch", "give --sweep NAME=FROM:TO:COUNT, or --cases FILE.csv.");
  return sweepCases(request.sweeps, file, changesOf(request).parameters);
}

Changes changesFor(Changes changes, const Cases& cases, int index) {
  const std::string place = concat("case ", index + 1);
  for (std::size_t j = 0; j < cases.names.size(); ++j)
    changes.parameters.push_back({{cases.names[j], place}, {exactText(cases.value(index, j)), place}});
  return changes;
}

/// A model that no case can compile is a mistake in the input. One bad case is only that.
Job someJob(const ModelFile& file, const Changes& changes, const Cases& cases) {
  constexpr int tries = 20;
  for (int i = 1; i <= tries; ++i) {
    try {
      return compileJob(file,
                        changesFor(changes, cases, static_cast<int>((cases.count() - 1LL) * i / tries)));
    } catch (const InputError&) {
      continue;
    }
  }
  return compileJob(file, changesFor(changes, cases, 0));
}

bool varies(const std::string& expression, const ModelFile& file, const Changes& changes,
            const Cases& cases) {
  std::map<std::string, std::string> definitions;
  for (const std::vector<Definition>* list : {&file.parameters, &changes.parameters})
    for (const auto& [name, value] : *list) definitions[name.text] = value.text;
  for (std::vector<std::string> open = namesIn(expression); !open.empty();) {
    const std::string name = open.back();
    open.pop_back();
    if (std::find(cases.names.begin(), cases.names.end(), name) != cases.names.end()) return true;
    if (std::any_of(file.free.begin(), file.free.end(),
                    [&name](const Located& own) { return own.text == name; }))
      return true;
    for (const std::string& used : namesIn(std::exchange(definitions[name], ""))) open.push_back(used);
  }
  return false;
}

/// The names of the columns. Where the length of an array varies, they are the most that this job, the first
/// case or the last has.
std::vector<std::string> namesFor(const Job& job, const ModelFile& file, const Changes& changes,
                                  const Cases& cases) {
  std::vector<std::string> names = job.columns->names();
  if (std::none_of(names.begin(), names.end(), [](const std::string& name) { return name.back() == ']'; }))
    return names;
  for (const int index : {0, cases.count() - 1}) {
    try {
      const Job other = compileJob(file, changesFor(changes, cases, index));
      if (other.columns->names().size() > names.size()) names = other.columns->names();
    } catch (const InputError&) {
      continue;
    }
  }
  return names;
}

/// Whether the results are those at the end of each run, wherever an event has stopped it.
bool endsOpen(const ModelFile& file, const Changes& changes) {
  return changes.times.empty() &&
         std::any_of(file.events.begin(), file.events.end(), [](const EventText& e) { return e.stops; });
}

/// The times as the header shows them: a number, or the expression if it differs from case to case.
std::vector<std::string> timeLabels(const Job& job, const ModelFile& file, const Changes& changes,
                                    const Cases& cases) {
  if (endsOpen(file, changes)) return {"end"};
  std::vector<std::string> labels;
  for (const std::string& list : changes.times)
    for (const std::string& text : splitList(plainSymbols(list))) labels.push_back(text);
  const std::vector<double> times = labels.empty() ? std::vector{job.problem.interval().end} : job.times;
  if (labels.empty()) labels.push_back(file.interval[1].text);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (!varies(labels[i], file, changes, cases)) labels[i] = exactText(times[i]);
  }
  return labels;
}

CaseResult solveCase(const ModelFile& file, const Changes& changes, const std::vector<std::string>& names,
                     const Comm& group) {
  Job job = compileJob(file, changes);
  job.exact = nullptr;
  Sampled sampled = solveAndSample(Solver(group, job.settings), job, 1, false, {});
  const Report& report = sampled.solution.report();
  CaseResult result{report.status, report.status == Status::Solved ? "" : report.message, {}};
  if (endsOpen(file, changes)) {
    cutAtStop(job, sampled);
    result.values.push_back(report.reached.value_or(NAN));
  }
  std::map<std::string, std::size_t> places;
  for (const std::string& name : sampled.table.names) places.emplace(name, places.size());
  for (const std::string& name : names) {
    const auto place = places.find(name);
    for (const std::vector<double>& row : sampled.table.rows)
      result.values.push_back(row.empty() || place == places.end() ? NAN : row[place->second]);
  }
  return result;
}

bool startsFormula(char c) { return c == '=' || c == '+' || c == '-' || c == '@'; }

/// A spreadsheet would run text that starts like a formula, so it gets the apostrophe that marks plain text.
std::string cellOf(std::string text) {
  const std::string visible = trimmed(plainSymbols(text));
  if (!visible.empty() && startsFormula(visible[0])) text.insert(0, 1, '\'');
  if (text.find_first_of(",;\t\n\"") == std::string::npos) return text;
  std::string quoted = "\"";
  char before = 0;
  for (const char c : text) {
    // Another locale splits at a semicolon or a tab, even inside quotes.
    if ((before == ';' || before == '\t' || before == '\n') && startsFormula(c)) quoted += '\'';
    quoted.append(c == '"' ? 2 : 1, c);
    before = c;
  }
  return quoted + '"';
}

std::string resultsTable(const Cases& cases, const std::vector<std::string>& columns,
                         const std::map<int, CaseResult>& results) {
  std::string text = "case," + join(cases.names, ",") + ",status," + join(columns, ",") + '\n';
  for (const auto& [index, result] : results) {
    text += cases.labels.empty() || cases.labels[index].empty() ? std::to_string(index + 1)
                                                                : cellOf(cases.labels[index]);
    for (std::size_t j = 0; j < cases.names.size(); ++j) text += ',' + exactText(cases.value(index, j));
    text += ',' + statusOf(result);
    for (std::size_t j = 0; j < columns.size(); ++j)
      text += ',' + (j < result.values.size() && std::isfinite(result.values[j]) ? exactText(result.values[j])
                                                                                 : "");
    text += '\n';
  }
  return text;
}

/// Returns whether all are solved.
bool summarise(const std::map<int, CaseResult>& results, std::size_t resumed, const std::string& path) {
  constexpr std::size_t mostListed = 5;
  std::size_t unsolved = 0;
  for (const auto& [index, result] : results) {
    if (result.status != Status::Solved && ++unsolved <= mostListed)
      std::cerr << "case " << index + 1 << ": " << statusOf(result) << ": " << result.message << '\n';
  }
  std::cout << results.size() - unsolved << " of " << results.size() << " cases solved"
            << (resumed > 0 ? concat(" (", resumed, " kept from an earlier run)") : "")
            << ". Results: " << path << '\n';
  return unsolved == 0;
}

}  // namespace

int runBatch(const Request& request, const Comm& comm) {
  const ModelFile file = loadModel(request, comm);
  const Changes changes = changesOf(request);
  const Cases cases = loadCases(request, file, comm);
  for (const Definition& fixed : changes.parameters) {
    if (std::find(cases.names.begin(), cases.names.end(), fixed.name.text) != cases.names.end())
      throw InputError("--param", quote(fixed.name.text), " also varies from case to case.");
  }
  const Job job = someJob(file, changes, cases);
  const Solver check(comm, job.settings);
  std::vector<std::string> columns;
  const std::vector<std::string> times = timeLabels(job, file, changes, cases);
  const std::vector<std::string> names = namesFor(job, file, changes, cases);
  if (endsOpen(file, changes)) columns.emplace_back("t(end)");
  for (const std::string& name : names)
    for (const std::string& time : times) columns.push_back(cellOf(concat(name, '(', time, ')')));

  std::map<int, CaseResult> results;
  const std::string done = onRoot(comm, [&] {
    claimFolder(request.folder, file, changes, cases);
    results = readKept(request.folder, cases.count());
    std::string flags(cases.count(), '0');
    for (const auto& entry : results) flags[entry.first] = '1';
    return flags;
  });
  std::vector<int> open;
  for (int index = 0; index < cases.count(); ++index) {
    if (done[index] == '0') open.push_back(index);
  }

  std::vector<CaseResult> fresh;
  {
    Journal journal(request.folder);
    Progress progress(comm->getRank() == 0);
    Batch batch;
    batch.cases = static_cast<int>(open.size());
    batch.run = [&](int i, const Comm& group) {
      return solveCase(file, changesFor(changes, cases, open[i]), names, group);
    };
    batch.finished = [&](int i, const CaseResult& result) {
      journal.keep(open[i], result);
      progress.show([&] { return concat(results.size() + i + 1, " of ", cases.count(), " cases"); });
    };
    fresh = LSCM::runBatch(comm, batch);
  }

  return onRoot(
             comm,
             [&] {
               const std::size_t resumed = results.size();
               for (std::size_t i = 0; i < open.size(); ++i) results[open[i]] = std::move(fresh[i]);
               const std::string path = request.folder + "/results.csv";
               writeOutput(path, resultsTable(cases, columns, results));
               return summarise(results, resumed, path) ? "" : "unsolved";
             }).empty()
             ? 0
             : 1;
}

}  // namespace LSCM::Command
