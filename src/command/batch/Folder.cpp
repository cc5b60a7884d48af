#include "command/batch/Folder.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>

#include "command/input/Decode.hpp"
#include "command/output/Formats.hpp"
#include "command/output/OutputFile.hpp"

namespace LSCM::Command {
namespace {

namespace fs = std::filesystem;
using Record = nlohmann::json;

constexpr int format = 1;
constexpr std::size_t mostJobBytes = 64 << 20;
// A kill loses nothing that has been written. Against a crash of the machine, this much time is at stake.
constexpr std::chrono::seconds syncPeriod{5};

std::string textOf(const Record& json, int indent = -1) {
  return json.dump(indent, ' ', false, Record::error_handler_t::replace) + '\n';
}

Record texts(const std::vector<Located>& entries) {
  Record json = Record::array();
  for (const Located& entry : entries) json.push_back(entry.text);
  return json;
}

/// A later one replaces an earlier, so the order of flags does not matter.
Record texts(const std::vector<Definition>& definitions) {
  Record json = Record::object();
  for (const auto& [name, value] : definitions) json[name.text] = value.text;
  return json;
}

/// The 64-bit FNV-1a hash of the values as text, each followed by a comma.
std::string fingerprint(const std::vector<double>& values) {
  std::uint64_t hash = 0xcbf29ce484222325U;
  for (const double value : values) {
    for (const char c : exactText(value) + ',')
      hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3U;
  }
  return concat(std::hex, hash);
}

/// For definitions whose order matters.
Record pairs(const std::vector<Definition>& definitions) {
  Record json = Record::array();
  for (const auto& [name, value] : definitions) json.push_back(Record::array({name.text, value.text}));
  return json;
}

Record describe(const TableText& table) {
  constexpr std::array interpolations{"linear", "step", "spline"};
  Record json{{"interpolation", interpolations.at(static_cast<std::size_t>(table.interpolation))}};
  for (const auto& [knot, value] : table.points)
    json["points"].push_back(Record::array({knot.text, value.text}));
  if (table.points.empty()) {
    json["knots"] = fingerprint(table.fromFile.knots);
    json["values"] = fingerprint(table.fromFile.values);
  }
  return json;
}

/// The sections that `model` leaves out, as far as the file has them.
Record furtherSections(const ModelFile& file) {
  Record json = Record::object();
  if (!file.bounds.empty()) json["bounds"] = texts(file.bounds);
  if (!file.discrete.empty()) json["discrete"] = pairs(file.discrete);
  if (!file.free.empty()) json["free"] = texts(file.free);
  if (!file.outputs.empty()) json["outputs"] = pairs(file.outputs);
  for (const auto& [when, set, stops] : file.events)
    json["events"].push_back({{"when", when.text}, {"set", texts(set)}, {"stop", stops}});
  for (const TableText& table : file.tables) json["tables"][table.name.text] = describe(table);
  return json;
}

/// The words for a part in which two jobs differ, or nothing.
std::optional<std::string> difference(const Record& job, const Record& other) {
  for (const auto& [key, value] : job.items()) {
    if (key != "sections" && other.value(key, Record()) != value)
      return (key == "model" || key == "cases" ? "its " : "--") + key;
  }
  // A folder without this key says nothing of bounds, and its model had none of the other sections.
  const bool listsSections = other.contains("sections") && other["sections"].is_object();
  const Record sections = listsSections ? other["sections"] : Record::object();
  for (const std::string key : {"bounds", "discrete", "events", "free", "outputs", "tables"}) {
    if ((listsSections || key != "bounds") &&
        sections.value(key, Record()) != job["sections"].value(key, Record()))
      return "its model's " + key + (key == "discrete" ? " values" : key == "free" ? " parameters" : "");
  }
  return std::nullopt;
}

Record describe(const ModelFile& file, const Changes& changes, const Cases& cases) {
  const Record model{{"interval", texts(file.interval)},   {"parameters", texts(file.parameters)},
                     {"variables", texts(file.variables)}, {"let", texts(file.lets)},
                     {"equations", texts(file.equations)}, {"conditions", texts(file.conditions)},
                     {"guess", texts(file.guess)},         {"breakpoints", texts(file.breakpoints)},
                     {"solver", texts(file.solver)}};
  return {
      {"format", format},
      {"model", model},
      {"sections", furtherSections(file)},
      {"param", texts(changes.parameters)},
      {"set", texts(changes.settings)},
      {"at", changes.times},
      {"cases", {{"columns", cases.names}, {"count", cases.count()}, {"hash", fingerprint(cases.values)}}}};
}

std::optional<std::pair<int, CaseResult>> parseLine(const std::string& line, int cases) {
  try {
    const Record json = Record::parse(line);
    std::pair<int, CaseResult> kept{json.at("case").get<int>() - 1, {std::nullopt, json.at("message"), {}}};
    for (int status = 0; status <= static_cast<int>(Status::NotConverged); ++status) {
      if (json.at("status") == toString(static_cast<Status>(status)))
        kept.second.status = static_cast<Status>(status);
    }
    for (const Record& value : json.at("values"))
      kept.second.values.push_back(value.is_null() ? NAN : value.get<double>());
    if (kept.first >= 0 && kept.first < cases) return kept;
  } catch (const Record::exception&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

void claimFolder(const std::string& folder, const ModelFile& file, const Changes& changes,
                 const Cases& cases) {
  const std::string path = folder + "/job.json";
  const Record job = Record::parse(textOf(describe(file, changes, cases)));
  std::error_code error;
  if (fs::exists(path, error)) {
    const Record other = Record::parse(readFile(path, mostJobBytes), nullptr, false);
    if (!other.is_object() || !other.contains("format"))
      throw InputError(path, "this does not describe a batch. Choose another folder.");
    if (other["format"] != format)
      throw InputError(path, "the folder has format ", other["format"],
                       ", and needs a later release of lscm.");
    if (const std::optional<std::string> part = difference(job, other))
      throw InputError(folder, "the folder holds the results of another job, which differs in ", *part,
                       ". Choose another folder.");
  } else if (fs::exists(folder + "/results.csv", error) || fs::exists(folder + "/kept", error)) {
    throw InputError(folder, "the folder holds results of another job. Choose another folder.");
  } else {
    if (fs::create_directories(folder, error); error)
      throw InputError(folder, "cannot be made: ", error.message(), ".");
    writeOutput(path, textOf(job, 1));
  }
  if (fs::create_directory(folder + "/kept", error); error)
    throw InputError(folder, "cannot be written: ", error.message(), ".");
  checkOutput(folder + "/results.csv");
}

std::map<int, CaseResult> readKept(const std::string& folder, int cases) {
  std::map<int, CaseResult> kept;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder + "/kept")) {
    std::ifstream file(entry.path());
    if (!file) throw InputError(entry.path(), "cannot be read: ", std::strerror(errno), ".");
    for (std::string line; std::getline(file, line);) {
      if (auto result = parseLine(line, cases)) kept.insert(std::move(*result));
    }
  }
  return kept;
}

Journal::~Journal() {
  if (descriptor_ < 0) return;
  fsync(descriptor_);
  close(descriptor_);
}

void Journal::keep(int index, const CaseResult& result) {
  if (descriptor_ < 0) {
    std::string name = folder_ + "/kept/XXXXXX.jsonl";
    descriptor_ = mkstemps(name.data(), 6);
    struct stat job {};
    if (descriptor_ >= 0 && stat((folder_ + "/job.json").c_str(), &job) == 0)
      fchmod(descriptor_, job.st_mode & 0777);
  }
  const Record line{{"case", index + 1},
                    {"status", statusOf(result)},
                    {"message", result.message},
                    {"values", result.values}};
  const auto now = std::chrono::steady_clock::now();
  const bool due = now - synced_ > syncPeriod;
  if (descriptor_ < 0 || !writeAll(descriptor_, textOf(line)) || (due && fsync(descriptor_) != 0))
    throw InputError(folder_, "case ", index + 1, " cannot be kept: ", std::strerror(errno),
                     ". The earlier ones are safe, and the same command resumes.");
  if (due) synced_ = now;
}

}  // namespace LSCM::Command
