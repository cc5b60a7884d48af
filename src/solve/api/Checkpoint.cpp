#include "solve/api/Checkpoint.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <string_view>
#include <system_error>

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

constexpr std::string_view signature = "LSCM checkpoint, format ";
constexpr std::string_view format = "1\n";
constexpr std::size_t word = sizeof(std::uint64_t);

std::uint64_t hashOf(std::string_view bytes) {
  constexpr std::uint64_t offsetBasis = 0xcbf29ce484222325U;
  constexpr std::uint64_t prime = 0x100000001b3U;
  std::uint64_t hash = offsetBasis;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * prime;
  return hash;
}

void append(std::string& bytes, std::uint64_t value) {
  for (std::size_t i = 0; i < word; ++i) bytes += static_cast<char>(value >> (CHAR_BIT * i));
}

std::uint64_t wordAt(const std::string& bytes, std::size_t place) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < word; ++i)
    value |= std::uint64_t{static_cast<unsigned char>(bytes[place + i])} << (CHAR_BIT * i);
  return value;
}

/// Returns the error number, or 0.
int writeAndSync(const std::string& path, std::string_view bytes) {
  constexpr mode_t readWrite = 0666;
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, readWrite);
  if (file < 0) return errno;
  int error = 0;
  while (error == 0 && !bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written >= 0) bytes.remove_prefix(written);
    if (written < 0 && errno != EINTR) error = errno;
  }
  if (error == 0 && fsync(file) != 0) error = errno;
  if (close(file) != 0 && error == 0) error = errno;
  return error;
}

void replaceFile(const std::string& path, const std::string& bytes) {
  const auto refuse = [&path](const std::string& cause) {
    throw std::runtime_error(concat("Cannot write the checkpoint \"", path, "\": ", cause, "."));
  };
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(path, ignored);
  if (exists(status) && !is_regular_file(status)) refuse("it is not a regular file");
  const std::string temporary = concat(path, '.', getpid(), ".part");
  int error = writeAndSync(temporary, bytes);
  if (error == 0 && std::rename(temporary.c_str(), path.c_str()) != 0) error = errno;
  if (error == 0) return;
  std::filesystem::remove(temporary, ignored);
  refuse(std::generic_category().message(error));
}

std::vector<double> parseFile(const std::string& path) {
  const auto refuse = [&path](const std::string& cause) {
    throw std::runtime_error(concat("The checkpoint \"", path, "\" ", cause, "."));
  };
  std::error_code ignored;
  std::ifstream file;
  if (std::filesystem::is_regular_file(path, ignored)) file.open(path, std::ios::binary);
  if (!file.is_open()) refuse("is not a file that can be read");
  // Only a file with the right first line is worth reading whole.
  const std::size_t header = signature.size() + format.size();
  std::string bytes(header, '\0');
  bytes.resize(file.read(bytes.data(), static_cast<std::streamsize>(header)).gcount());
  if (bytes.substr(0, signature.size()) != signature.substr(0, bytes.size())) refuse("is not one of LSCM");
  if (bytes.size() == header && bytes.substr(signature.size()) != format)
    refuse("has a format that this version of LSCM does not know. Use the version that wrote it");
  bytes.append(std::istreambuf_iterator<char>(file), {});
  const std::size_t frame = header + 2 * word;
  if (bytes.size() < frame || (bytes.size() - frame) / word < wordAt(bytes, header))
    refuse(concat("is cut off after ", counted(static_cast<long long>(bytes.size()), "byte")));
  std::vector<double> numbers(wordAt(bytes, header));
  if (bytes.size() != frame + word * numbers.size() ||
      wordAt(bytes, bytes.size() - word) != hashOf(std::string_view(bytes).substr(0, bytes.size() - word)))
    refuse("is damaged: its checksum is wrong");
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const std::uint64_t bits = wordAt(bytes, header + word * (i + 1));
    std::memcpy(&numbers[i], &bits, word);
  }
  return numbers;
}

}  // namespace

void writeCheckpointFile(const std::string& path, const std::vector<double>& numbers, const Team& team) {
  team.together([&] {
    if (team.rank() > 0) return;
    std::string bytes = concat(signature, format);
    append(bytes, numbers.size());
    for (const double number : numbers) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &number, word);
      append(bytes, bits);
    }
    append(bytes, hashOf(bytes));
    replaceFile(path, bytes);
  });
}

std::vector<double> readCheckpointFile(const std::string& path, const Team& team) {
  std::vector<double> numbers;
  team.together([&] {
    if (team.rank() == 0) numbers = parseFile(path);
  });
  team.broadcast(numbers, 0);
  return numbers;
}

double fingerprint(const std::string& text) { return static_cast<double>(hashOf(text)); }

}  // namespace LSCM::Details
