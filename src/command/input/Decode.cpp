#include "command/input/Decode.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <optional>
#include <string_view>

#include "command/text/InputError.hpp"

namespace LSCM::Command {
namespace {

using namespace std::string_view_literals;

/// Nothing if the bytes are not valid in that encoding.
std::optional<std::string> convert(std::string bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string text(3 * bytes.size() + 1, '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t inLeft = bytes.size();
  std::size_t outLeft = text.size();
  if (iconv(converter.get(), &in, &inLeft, &out, &outLeft) == static_cast<std::size_t>(-1))
    return std::nullopt;
  text.resize(text.size() - outLeft);
  return text;
}

/// From the byte-order mark, or from the zero bytes of a first character in ASCII.
const char* wideEncoding(std::string_view bytes) {
  const std::string_view head = bytes.substr(0, 4);
  if (head.size() < 2) return nullptr;
  if (head == "\xFF\xFE\0\0"sv || head.substr(1) == "\0\0\0"sv) return "UTF-32LE";
  if (head.substr(0, 2) == "\0\0"sv) return "UTF-32BE";
  if (head.substr(0, 2) == "\xFF\xFE"sv || head[1] == '\0') return "UTF-16LE";
  if (head.substr(0, 2) == "\xFE\xFF"sv || head[0] == '\0') return "UTF-16BE";
  return nullptr;
}

/// Line by line, since a comment in Windows-1252 is often pasted into a file in UTF-8.
std::string decodeNarrow(const std::string& bytes) {
  if (convert(bytes, "UTF-8")) return bytes;
  std::string text;
  for (std::size_t start = 0; start < bytes.size();) {
    const std::size_t end = std::min(bytes.find('\n', start), bytes.size() - 1) + 1;
    const std::string line = bytes.substr(start, end - start);
    std::optional<std::string> decoded;
    if (std::all_of(line.begin(), line.end(), [](unsigned char c) { return c < 0x80; })) decoded = line;
    for (const char* encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
      if (!decoded) decoded = convert(line, encoding);
    }
    text += decoded.value_or(line);
    start = end;
  }
  return text;
}

template <class Table>
std::string replaceAll(const std::string& text, const Table& table) {
  std::string result;
  for (std::size_t i = 0; i < text.size();) {
    const auto matches = [&](const auto& entry) {
      return text.compare(i, entry.first.size(), entry.first) == 0;
    };
    const bool plain = text[i] != '\r' && static_cast<unsigned char>(text[i]) < 0x80;
    const auto found = plain ? table.end() : std::find_if(table.begin(), table.end(), matches);
    if (found == table.end()) {
      result += text[i++];
    } else {
      result += found->second;
      i += found->first.size();
    }
  }
  return result;
}

using Replacements = std::initializer_list<std::pair<std::string_view, std::string_view>>;

}  // namespace

std::string readFile(const std::string& path, std::size_t mostBytes) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  std::string bytes;
  std::array<char, 1 << 16> piece{};
  while (file && bytes.size() <= mostBytes && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0)
    bytes.append(piece.data(), std::fread(piece.data(), 1, piece.size(), file.get()));
  if (!file || std::ferror(file.get()) != 0)
    throw InputError(path, "cannot be read: ", std::strerror(errno), ".");
  if (bytes.size() > mostBytes)
    throw InputError(path, "the file is larger than the limit of ", mostBytes >> 20, " MiB.");
  return bytes;
}

std::string decodeText(const std::string& bytes, const std::string& path) {
  const char* const wide = wideEncoding(bytes);
  const std::optional<std::string> decoded = wide != nullptr ? convert(bytes, wide) : decodeNarrow(bytes);
  if (!decoded) throw InputError(path, "the file is not text, or is damaged ", wide, ".");
  std::string text =
      replaceAll(*decoded, Replacements{{"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}, {"\uFEFF", ""}});
  // Old editors end a file with Ctrl-Z.
  if (!text.empty() && text.back() == '\x1A') text.pop_back();
  const auto control = std::find_if(text.begin(), text.end(),
                                    [](unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; });
  if (control != text.end()) {
    throw InputError(concat(path, ':', 1 + std::count(text.begin(), control, '\n')),
                     "the file is not plain text: it holds the control character ",
                     static_cast<int>(*control), ".");
  }
  return text;
}

bool hasUnknownEncoding(const std::string& bytes) {
  return wideEncoding(bytes) == nullptr && !convert(bytes, "UTF-8");
}

std::string plainSymbols(const std::string& text) {
  // clang-format off
  return replaceAll(text, Replacements{
      {"\u2032", "'"}, {"\u2019", "'"}, {"\u2018", "'"}, {"\u02B9", "'"}, {"\u02BC", "'"}, {"\u00B4", "'"},
      {"\u2033", "''"}, {"\u2034", "'''"}, {"\u201C", "\""}, {"\u201D", "\""},
      {"\u2212", "-"}, {"\u2013", "-"}, {"\u2014", "-"}, {"\u2010", "-"}, {"\u2011", "-"},
      {"\u00D7", "*"}, {"\u00B7", "*"}, {"\u22C5", "*"}, {"\u2217", "*"}, {"\u00F7", "/"},
      {"\u00B2", "^2"}, {"\u00B3", "^3"}, {"\u2264", "<="}, {"\u2265", ">="},
      {"\u00A0", " "}, {"\u202F", " "}, {"\u2009", " "}, {"\u2007", " "}, {"\u2002", " "}, {"\u2003", " "}, {"\u3000", " "},
      {"\u200B", ""}, {"\u2060", ""}, {"\u00AD", ""}, {"\u200E", ""}});
  // clang-format on
}

}  // namespace LSCM::Command
