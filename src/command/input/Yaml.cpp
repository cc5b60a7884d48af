#include "command/input/Yaml.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "command/expression/Parser.hpp"

namespace LSCM::Command {
namespace {

// A decoded text has no control characters, so these can stand for the brackets of an index.
constexpr char indexOpens = '\x01';
constexpr char indexCloses = '\x02';

/// YAML would take the brackets in [u[0..n], v] for those of a list. Those that follow a name directly, and
/// close on the same line, are hidden from it.
std::string withHiddenIndices(std::string text) {
  std::vector<std::size_t> open;
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (text[at] == '\n') open.clear();
    const char before = text[at - 1];
    if (text[at] == '[' && (isLetterOrDigit(before) || before == indexCloses)) open.push_back(at);
    if (text[at] == ']' && !open.empty()) {
      text[open.back()] = indexOpens;
      text[at] = indexCloses;
      open.pop_back();
    }
  }
  return text;
}

std::string withIndices(std::string text) {
  std::replace(text.begin(), text.end(), indexOpens, '[');
  std::replace(text.begin(), text.end(), indexCloses, ']');
  return text;
}

/// Builds the tree from events, so that the limits apply before anything large exists.
class Builder final : public YAML::EventHandler {
 public:
  /// An entry takes two bytes of text at least, with its separator.
  Builder(std::string path, std::size_t textBytes)
      : path_(std::move(path)),
        open_(1),
        mostNodes_(std::min(spareYamlNodes + textBytes / 2, mostYamlNodes)),
        mostBytes_(spareYamlBytes + textBytes) {}

  std::vector<Yaml>& documents() { return open_[0].node.items; }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add(start(Yaml::Kind::Null, mark), anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    Yaml node = start(Yaml::Kind::Scalar, mark);
    node.text = withIndices(trimmed(value));
    add(std::move(node), anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (anchors_.count(anchor) == 0)
      throw InputError(placeOf(mark), "an alias refers to the node that holds it.");
    count(anchors_[anchor], placeOf(mark), open_.size());
    open_.back().node.items.push_back(anchors_[anchor]);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(start(Yaml::Kind::List, mark), anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(start(Yaml::Kind::Map, mark), anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override {
    std::map<std::string, std::string> places;
    const std::vector<Yaml>& items = open_.back().node.items;
    for (std::size_t i = 0; i < items.size(); i += 2) {
      // A key without a value is the tail of a decimal comma, for which the reader has a better message.
      if (i + 1 < items.size() && items[i + 1].kind == Yaml::Kind::Null && !isName(items[i].text)) continue;
      const auto [first, isNew] = places.emplace(items[i].text, items[i].place);
      if (!isNew)
        throw InputError(items[i].place, "duplicate key ", quote(items[i].text), "; it is also at ",
                         first->second, ".");
    }
    close();
  }

 private:
  struct Open {
    Yaml node;
    YAML::anchor_t anchor = 0;
  };

  std::string placeOf(const YAML::Mark& mark) const { return path_ + ':' + std::to_string(mark.line + 1); }
  Yaml start(Yaml::Kind kind, const YAML::Mark& mark) const { return {{"", placeOf(mark)}, kind, {}}; }

  void count(const Yaml& node, const std::string& place, std::size_t depth) {
    bytes_ += node.text.size();
    if (depth > mostYamlNesting)
      throw InputError(place, "the YAML nests deeper than the limit of ", mostYamlNesting, ".");
    if (++nodes_ > mostNodes_ || bytes_ > mostBytes_) {
      throw InputError(place, "with its aliases expanded, the file exceeds the limit of ", mostNodes_,
                       " entries or ", mostBytes_ >> 20, " MiB.");
    }
    for (const Yaml& item : node.items) count(item, place, depth + 1);
  }
  void open(Yaml node, YAML::anchor_t anchor) {
    count(node, node.place, open_.size());
    open_.push_back({std::move(node), anchor});
  }
  void close() {
    Open done = std::move(open_.back());
    open_.pop_back();
    if (done.anchor != 0) {
      count(done.node, done.node.place, open_.size());  // the anchor's copy takes memory too
      anchors_[done.anchor] = done.node;
    }
    open_.back().node.items.push_back(std::move(done.node));
  }
  void add(Yaml node, YAML::anchor_t anchor) {
    open(std::move(node), anchor);
    close();
  }

  std::string path_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Yaml> anchors_;
  std::size_t mostNodes_;
  std::size_t mostBytes_;
  std::size_t nodes_ = 0;
  std::size_t bytes_ = 0;
};

/// YAML forbids tabs in indentation, and yaml-cpp's messages then point elsewhere. Brackets and their commas
/// are counted here too, because yaml-cpp may scan to the last bracket before it reports the first.
void checkLines(const std::string& text, const std::string& path) {
  std::istringstream lines(text);
  int number = 0;
  int depth = 0;
  std::size_t commas = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    const std::size_t first = line.find_first_not_of(" \t");
    if (first == std::string::npos || line[first] == '#') continue;
    if (depth == 0 && line.find('\t') < first)
      throw InputError(concat(path, ':', number), quote(trimmed(line)),
                       " is indented with a tab. YAML needs spaces.");
    for (const char c : line.substr(0, line.find(" #"))) {
      depth = std::max(0, depth + (c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0));
      if (depth > mostYamlNesting)
        throw InputError(concat(path, ':', number), "the YAML nests deeper than the limit of ",
                         mostYamlNesting, ".");
      if (depth > 0 && c == ',' && ++commas > mostYamlNodes)
        throw InputError(concat(path, ':', number), "the file exceeds the limit of ", mostYamlNodes,
                         " entries.");
    }
  }
}

}  // namespace

std::string lineAt(const std::string& text, int number) {
  std::istringstream lines(text);
  std::string found;
  for (int i = 0; i < number; ++i) std::getline(lines, found);
  return trimmed(found);
}

Yaml parseYaml(const std::string& text, const std::string& path) {
  checkLines(text, path);
  std::istringstream stream(withHiddenIndices(text) + '\n');
  Builder builder(path, text.size());
  try {
    YAML::Parser parser(stream);
    // The count is bounded, since yaml-cpp finds empty documents without end after a stray comma.
    constexpr int mostDocuments = 4;
    for (int count = 0; parser.HandleNextDocument(builder); ++count) {
      if (count == mostDocuments)
        throw InputError(builder.documents().back().place,
                         "this is not valid YAML: there is text after the model.");
    }
  } catch (const YAML::Exception& error) {
    const std::string line = lineAt(text, error.mark.line + 1);
    throw InputError(concat(path, ':', std::max(1, error.mark.line + 1)), "this is not valid YAML (",
                     error.msg, ")", line.empty() ? "" : ", at or before " + quote(line), ".");
  }
  std::vector<Yaml>& documents = builder.documents();
  documents.erase(std::remove_if(documents.begin(), documents.end(),
                                 [](const Yaml& d) { return d.kind == Yaml::Kind::Null; }),
                  documents.end());
  if (documents.empty()) throw InputError(path + ":1", "the file is empty.");
  if (documents.size() > 1)
    throw InputError(documents[1].place, "a second YAML document starts here. A file holds one model.");
  return std::move(documents[0]);
}

}  // namespace LSCM::Command
