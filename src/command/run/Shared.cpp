#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <iostream>
#include "command/input/Decode.hpp"
#include "command/input/GuessFile.hpp"
#include "command/input/Sheet.hpp"
#include "command/output/OutputFile.hpp"
#include "command/output/Plot.hpp"
#include "command/run/Commands.hpp"

namespace LSCM::Command {

std::string onRoot(const Comm& comm, const std::function<std::string()>& work) {
  std::string text;
  if (comm->getRank() == 0) {
    try {
      text = '+' + work();
    } catch (const std::exception& error) {
      text = concat('-', error.what());
    }
  }
  auto size = static_cast<int>(text.size());
  Teuchos::broadcast(*comm, 0, 1, &size);
  text.resize(size);
  Teuchos::broadcast(*comm, 0, size, text.data());
  if (text[0] == '-') throw std::runtime_error(text.substr(1));
  return text.substr(1);
}

void warn(const std::vector<std::string>& warnings, const Comm& comm) {
  for (std::size_t i = 0; i < warnings.size() && comm->getRank() == 0; ++i)
    std::cerr << "warning: " << warnings[i] << '\n';
}

std::string sheetOnRoot(const Comm& comm, const std::string& path) {
  return onRoot(comm, [&] { return readFile(path, mostSheetBytes); });
}

ModelFile loadModel(const Request& request, const Comm& comm) {
  ModelFile file = readModelFile(
      onRoot(comm, [&] { return readFile(request.model, mostModelBytes); }), request.model,
      [&comm](const std::string& path) { return onRoot(comm, [&] { return readTableBytes(path); }); });
  for (const TableText& table : file.tables) warn(table.fromFile.warnings, comm);
  return file;
}

std::vector<std::string> variedOf(const Request& request) {
  std::vector<std::string> names;
  for (const std::string& list : request.varied)
    for (const std::string& name : splitList(plainSymbols(list))) {
      if (std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
    }
  return names;
}

Job jobOf(const Request& request, const ModelFile& file, const std::vector<std::string>& varied,
          const char* flag, const Comm& comm) {
  Changes changes = changesOf(request);
  for (const std::string& name : varied) changes.varied.push_back({name, flag});
  Job job = compileJob(file, changes);
  if (request.guess) warn(takeGuess(sheetOnRoot(comm, *request.guess), *request.guess, job), comm);
  return job;
}

Changes changesOf(const Request& request) {
  Changes changes{{}, {}, request.times};
  for (const std::string& text : request.parameters)
    changes.parameters.push_back(readAssignment(text, "--param"));
  for (const std::string& text : request.settings) changes.settings.push_back(readAssignment(text, "--set"));
  return changes;
}

std::string reportText(const Report& report, const Job& job) {
  for (const auto& [text, place] : job.conditions) {
    if (report.message.rfind(concat("The condition \"", text, '"'), 0) == 0)
      return concat(place, ": ", report);
  }
  return concat(report);
}

bool checkOutputs(const Request& request, const ModelFile& file, const Comm& comm) {
  onRoot(comm, [&] {
    std::vector<std::string> taken{request.model};
    for (const std::optional<std::string>& path : {request.csv, request.json, request.plot}) {
      if (!path) continue;
      for (std::size_t i = 0; i < taken.size(); ++i) {
        if (isSameFile(*path, taken[i]))
          throw InputError(*path, i == 0 ? "an output would replace the model." : "two outputs go there.");
      }
      if (request.data && isSameFile(*path, *request.data))
        throw InputError(*path, "an output would replace the data.");
      for (const TableText& table : file.tables) {
        if (!table.path.empty() && isSameFile(*path, table.path))
          throw InputError(*path, "an output would replace the table ", quote(table.name.text), ".");
      }
      checkOutput(*path);
      taken.push_back(*path);
    }
    if (request.plot) checkPlot(*request.plot);
    return "";
  });
  return request.csv == "-" || request.json == "-" || request.plot == "-";
}

}  // namespace LSCM::Command
