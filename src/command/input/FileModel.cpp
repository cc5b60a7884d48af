#include <LSCM_ModelFile.hpp>
#include <algorithm>

#include "command/input/DataFile.hpp"
#include "command/input/Decode.hpp"
#include "command/input/Job.hpp"
#include "command/input/Sheet.hpp"

namespace LSCM {

using namespace Command;

FileModel FileModel::read(const std::string& path, const ModelChanges& changes) {
  return parse(readFile(path, mostModelBytes), changes, path);
}

FileModel FileModel::parse(const std::string& text, const ModelChanges& changes, const std::string& name) {
  Changes own;
  for (const auto& [key, value] : changes.parameters)
    own.parameters.push_back({{key, "parameters"}, {value, "parameters"}});
  for (const auto& [key, value] : changes.settings)
    own.settings.push_back({{key, "settings"}, {value, "settings"}});
  for (const std::string& key : changes.varied) own.varied.push_back({key, name});
  const ModelFile file = readModelFile(text, name);
  FileModel model;
  model.job_ = std::make_shared<const Job>(compileJob(file, own));
  for (const TableText& table : file.tables)
    model.warnings_.insert(model.warnings_.end(), table.fromFile.warnings.begin(),
                           table.fromFile.warnings.end());
  return model;
}

const Problem& FileModel::problem() const { return job_->problem; }

const Teuchos::ParameterList& FileModel::settings() const { return job_->settings; }

const std::vector<std::string>& FileModel::columns() const { return job_->columns->names(); }

const std::vector<std::string>& FileModel::freeParameters() const { return job_->free; }

std::vector<double> FileModel::values(const Solution& solution, const std::string& name,
                                      const std::vector<double>& times) const {
  const std::size_t place = std::find(columns().begin(), columns().end(), name) - columns().begin();
  if (place == columns().size() && std::count(solution.names().begin(), solution.names().end(), name) == 0)
    throw std::invalid_argument(concat("There is no variable or output ", quote(name),
                                       ". The nearest name is ", quote(nearest(name, columns())), "."));
  // A problem with parameters knows its outputs, and their derivatives.
  if (place == columns().size() || place < job_->columns->firstOutput() || !problem().parameters().empty())
    return solution.values(name, times);
  std::vector<double> list;
  list.reserve(times.size());
  for (const State& state : solution.sample(times)) list.push_back((*job_->columns)(solution, state)[place]);
  return list;
}

std::vector<Measurement> FileModel::readData(const std::string& path,
                                             std::vector<std::string>& warnings) const {
  const Data data = Command::readData(readFile(path, mostSheetBytes), path, columns());
  warnings.insert(warnings.end(), data.warnings.begin(), data.warnings.end());
  return data.measurements;
}

}  // namespace LSCM
