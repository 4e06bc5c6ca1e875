#include "vault/documents/converter.hpp"

#include <fcntl.h>

#include "support/text.hpp"
#include "tools/common/process.hpp"
#include "vault/client/sealing.hpp"

namespace espcks::documents {
namespace {

constexpr std::chrono::minutes kLongestConversion{10};
constexpr std::size_t kMostOutputBytes = 2 * vault::kMaxBodyBytes;

std::string output_of(const std::string& command, const Path& path) {
  // So that it cannot be taken for a flag.
  const Path argument = path.string().starts_with('-') ? "." / path : path;
  Process process({command, argument}, open_file(path, O_RDONLY));
  const auto deadline = std::chrono::steady_clock::now() + kLongestConversion;
  std::string output;
  for (auto more = process.read(deadline); more && !more->empty(); more = process.read(deadline)) {
    output += *more;
    if (output.size() > kMostOutputBytes) {
      throw Error(concat(command, " printed more than the limit of ", kMostOutputBytes, " bytes"));
    }
  }
  const auto status = process.wait(deadline);
  if (!status) throw Error(concat(command, " took over ", kLongestConversion.count(), " minutes"));
  if (*status == Process::kCannotRun) {
    throw Error(concat("cannot run ", command, "; --pre takes one program, with no arguments"));
  }
  if (*status == Process::kUsedTerminal) throw Error(concat(command, " ", Process::kAboutTerminal));
  if (*status != 0) throw Error(concat(command, " ended with status ", *status));
  return output;
}

}  // namespace

Extraction convert_file(const Path& path, const ReadOptions& options) {
  Item whole{name_of(path), read_file(path, vault::kMaxBodyBytes), ""};
  // The file's extension says nothing about the output.
  const Input output{concat(whole.name, " (converted)"), /*is_named=*/false};
  Extraction found = extract(output, output_of(options.converter, path), options);
  if (!found.skips.empty()) {
    const std::string& reason = found.skips.front().reason;
    throw Error(concat("cannot read what ", options.converter,
                       " printed: ", reason.substr(0, reason.find(';'))));
  }
  for (const Item& item : found.items) whole.text += item.text;
  if (whole.text.find_first_not_of(". \t\n\f") == std::string::npos) {
    found.warnings.push_back(
        concat(whole.name, ": stored but not searchable: ", options.converter, " printed no text"));
  }
  return {.items = {std::move(whole)}, .warnings = std::move(found.warnings)};
}

}  // namespace espcks::documents
