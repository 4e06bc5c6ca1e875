#include "cli/shared_flags.hpp"

namespace espcks::cli {

HistoryFlags add_history_flags(Flags& flags, HistoryOptions& options, const char* about_paths,
                               const char* about_samples) {
  const Flag paths = flags.texts("PATH", "", options.paths, about_paths);
  const Flag workload =
      flags.text("--workload", "FILE", options.workload, "A history to run").excludes({paths});
  const Flag query = flags
                         .texts("--query", "WORDS", options.queries,
                                "Ask this, not sampled queries; may be repeated")
                         .needs(paths);
  const Flag samples =
      flags.number("--samples", options.samples, 1U, 100'000U, about_samples).needs(paths);
  flags
      .text("--queries", "FILE", options.query_log,
            "Ask this log, a query a line, once and with no edits")
      .needs(paths)
      .excludes({query, samples});
  return {paths, workload};
}

void add_read_flags(Flags& flags, documents::ReadOptions& options) {
  const auto take_text_field = [&options, has_defaults = true](const std::string& name) mutable {
    if (std::exchange(has_defaults, false)) options.text_fields.clear();
    options.text_fields.push_back(name);
  };
  for (Flag flag :
       {flags.choice("--format", options.format, documents::formats_by_name(),
                     "Read every file as this; csv and json are inverted indexes (default: auto)"),
        flags.text("--id-field", "NAME", options.id_field, "A record's id (default: id)"),
        flags
            .value("--text-field", "NAME",
                   "A record's text; may be repeated (default: text and content)", take_text_field)
            .repeatable(),
        flags.text("--keywords-field", "NAME", options.keywords_field,
                   "A record's keyword list (default: keywords)"),
        flags.text("--encoding", "NAME", options.encoding,
                   "The encoding of files that are not UTF-8 and have no byte-order mark")}) {
    flag.noted_in(options.typed_flags);
  }
  flags.texts("--exclude", "GLOB", options.excluded,
              "Leave out these files and folders; may be repeated");
  const Flag converter = flags.text("--pre", "COMMAND", options.converter,
                                    "Index what this program prints, given each file's path");
  flags
      .texts("--pre-glob", "GLOB", options.converted,
             "Use --pre on these files only; may be repeated")
      .needs(converter);
}

Flag add_profile_flag(Flags& flags, scheme::Profile& profile) {
  using scheme::Profile;
  return flags.choice("--profile", profile,
                      {{"repaired", Profile::repaired}, {"paper", Profile::paper}},
                      "Default: repaired");
}

Flag add_padding_flag(Flags& flags, audit::KeywordBound& bound) {
  return flags.number<std::uint32_t>("--pad-counters", bound, 1, UINT32_MAX,
                                     "Under repaired, hide new keywords, of which there may be N");
}

Flag add_leakage_flag(Flags& flags, std::optional<audit::LeakageFunction>& function,
                      const char* help) {
  using audit::LeakageFunction;
  return flags.choice(
      "--leakage", function,
      {{"corrected", LeakageFunction::corrected}, {"paper", LeakageFunction::paper}}, help);
}

Flag add_seed_flag(Flags& flags, std::optional<std::uint64_t>& seed) {
  return flags.number<std::uint64_t>("--seed", seed, 0, UINT64_MAX, "Repeat an earlier run");
}

std::uint64_t seed_or_any(const std::optional<std::uint64_t>& seed) {
  return seed.value_or(crypto::system_random().below(1'000'000'000));
}

Flag add_timeout_flag(Flags& flags, unsigned& seconds) {
  return flags.number("--timeout", seconds, 1U, 86'400U,
                      "Seconds to wait for each line from a command (default: 30)");
}

Flag add_shrink_time_flag(Flags& flags, unsigned& seconds) {
  return flags.number("--shrink-time", seconds, 1U, 86'400U,
                      "Seconds to spend on --shrink (default: 80)");
}

audit::Launcher launcher_of(const std::string& command, unsigned timeout) {
  return command.empty() ? nullptr : audit::shell_launcher(command, std::chrono::seconds(timeout));
}

}  // namespace espcks::cli
