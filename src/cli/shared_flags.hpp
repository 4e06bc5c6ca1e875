#pragma once

#include <optional>

#include "cli/flags.hpp"
#include "leakage/functions.hpp"
#include "tools/driver/process.hpp"
#include "vault/documents/extract.hpp"

/// The options that several commands have, and their flags.
namespace espcks::cli {

/// Where a history comes from: a workload file, or documents and queries.
struct HistoryOptions {
  std::string workload;
  std::vector<std::string> paths;
  std::vector<std::string> queries;
  std::string query_log;
  std::size_t samples = 50;
  documents::ReadOptions read;
};

struct HistoryFlags {
  Flag paths;
  Flag workload;
};

/// All but the flags for `read`, which come last in a command's help.
HistoryFlags add_history_flags(Flags& flags, HistoryOptions& options, const char* about_paths,
                               const char* about_samples);
void add_read_flags(Flags& flags, documents::ReadOptions& options);

/// `repaired`, which is the default, or `paper`.
Flag add_profile_flag(Flags& flags, scheme::Profile& profile);
Flag add_padding_flag(Flags& flags, audit::KeywordBound& bound);
Flag add_leakage_flag(Flags& flags, std::optional<audit::LeakageFunction>& function,
                      const char* help);

Flag add_seed_flag(Flags& flags, std::optional<std::uint64_t>& seed);
std::uint64_t seed_or_any(const std::optional<std::uint64_t>& seed);

inline constexpr unsigned kUsualTimeout = 30;  // in seconds
Flag add_timeout_flag(Flags& flags, unsigned& seconds);
inline constexpr unsigned kUsualShrinkTime = 80;  // in seconds
Flag add_shrink_time_flag(Flags& flags, unsigned& seconds);
/// Empty for an empty command.
audit::Launcher launcher_of(const std::string& command, unsigned timeout);

}  // namespace espcks::cli
