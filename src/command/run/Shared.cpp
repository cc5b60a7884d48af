#include <Teuchos_CommHelpers.hpp>

#include "command/input/Decode.hpp"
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

ModelFile loadModel(const Request& request, const Comm& comm) {
  return readModelFile(
      onRoot(comm, [&] { return readFile(request.model, mostModelBytes); }), request.model,
      [&comm](const std::string& path) { return onRoot(comm, [&] { return readTableBytes(path); }); });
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
