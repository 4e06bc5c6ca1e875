#include "audit/shrink/shrink.hpp"

#include "audit/plain/builtin.hpp"
#include "audit/seen/trace.hpp"
#include "scheme/base/text.hpp"
#include "scheme/party/session.hpp"
#include "scheme/store/memory_store.hpp"

namespace espcks::audit {
namespace {

using std::chrono::steady_clock;

constexpr std::string_view kNote = "cut down by espcks audit --shrink";
constexpr std::chrono::seconds kTime(80);

std::string noted_start() { return concat(R"({"note":")", kNote, "\","); }

/// What must remain: a finding of one kind, or else an error that differs only in its place.
class Failure {
 public:
  explicit Failure(const Report& report) : fault_(fault_in(report.error)) {
    const Findings findings = report.counted_findings();
    if (!findings.empty()) kind_ = findings.front().kind;
  }

  [[nodiscard]] bool is_departure() const { return kind_ == Kind::nonconforming; }

  [[nodiscard]] bool is_in(const Findings& findings, std::string_view error) const {
    if (kind_) return std::ranges::count(findings, *kind_, &Finding::kind) > 0;
    return !error.empty() && fault_in(error) == fault_;
  }

 private:
  static std::string fault_in(std::string_view error) {
    error.remove_prefix(std::min(error.find(" command "), error.size()));
    return std::string(error.substr(0, error.find_first_of(":\"")));
  }

  std::optional<Kind> kind_;
  std::string fault_;
};

/// A workload as atoms: each word of a step, and each step that has none.
class Pieces {
 public:
  explicit Pieces(const Workload& workload) : workload_(workload) {
    std::map<std::string_view, std::size_t> keywords;
    for (std::size_t s = 0; s < workload.size(); ++s) {
      const Words& words = workload[s].words;
      for (std::size_t w = 0; w < std::max<std::size_t>(words.size(), 1); ++w) {
        const std::string_view word = words.empty() ? std::string_view() : words[w];
        by_keyword_.push_back(keywords.try_emplace(word, keywords.size()).first->second);
        alone_.push_back(alone_.size());
        by_step_.push_back(s);
        by_kind_.push_back(static_cast<std::size_t>(workload[s].kind));
        places_.push_back(w);
      }
    }
  }

  [[nodiscard]] std::size_t size() const { return alone_.size(); }
  [[nodiscard]] std::vector<Grouping> groupings() const {
    return {by_step_, by_kind_, by_keyword_, alone_};
  }

  [[nodiscard]] Workload with_only(const Atoms& atoms) const {
    Workload rest;
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      const Step& step = workload_[by_step_[atoms[i]]];
      if (i == 0 || by_step_[atoms[i]] != by_step_[atoms[i - 1]])
        rest.push_back({step.kind, step.id});
      if (!step.words.empty()) rest.back().words.push_back(step.words[places_[atoms[i]]]);
    }
    return rest;
  }

 private:
  const Workload& workload_;
  Grouping by_kind_;
  Grouping by_step_;
  Grouping by_keyword_;
  Grouping alone_;
  std::vector<std::size_t> places_;
};

class Shrinker {
 public:
  Shrinker(const Report& report, const Commands& commands, const Settings& settings)
      : failure_(report), profile_(report.profile), commands_(commands), settings_(settings) {
    commands_.stops_at_departure = failure_.is_departure();
    commands_.is_history_only = true;
    commands_.server_failure = nullptr;
  }

  SmallCase small_workload(const Workload& whole) {
    commands_.server = nullptr;
    // What only a client's later starts show needs their workloads, or else the starts themselves.
    std::vector<std::pair<Workload, bool>> beginnings{{whole, true}};
    if (commands_.client && !commands_.is_variant) {
      for (const Restart& restart : restarts_for(profile_)) {
        if (restart.workload != beginnings.back().first)
          beginnings.emplace_back(restart.workload, true);
      }
      beginnings.insert(beginnings.end(), {{Workload(1), false}, {whole, false}});
    }
    Workload workload = whole;
    Cut cut;
    for (const auto& [beginning, is_history_only] : beginnings) {
      commands_.is_history_only = is_history_only;
      if (beginning.empty() || !fails_on(beginning)) continue;
      workload = beginning;
      cut = cut_workload(workload, started_ + kTime);
      if (cut.replays == kReplays || steady_clock::now() > started_ + kTime) break;
    }
    const std::size_t triples = make_history(workload, layer_of(profile_)).triples();
    return {format_json_lines(workload, kNote), false,
            concat("a workload of ", counted(workload.size(), "step"), " and ",
                   counted(triples, "triple")),
            std::move(cut)};
  }

  SmallCase small_conversation(Workload workload, ServerFailure failure) {
    if (failure.is_in_history && !workload.empty()) {
      // No frame gets smaller later, so the history goes first.
      commands_.server_failure = &failure;
      cut_workload(workload, started_ + kTime / 2);
    }
    Cut cut = shrink_conversation(failure.requests, commands_.server,
                                  std::bind_front(&Failure::is_in, failure_), started_ + kTime);
    std::string trace = noted_start() + trace_header().substr(1);
    store::MemoryStore store;
    const auto ours =
        recorded(std::make_unique<party::Session>(store, party::Role::owner), 1, party::Role::owner,
                 [&](const Frame& frame) { trace += trace_line(frame); });
    for (const Bytes& request : failure.requests) ours->exchange(request);
    return {std::move(trace), true,
            "a conversation of " + counted(failure.requests.size(), "request"), std::move(cut)};
  }

 private:
  [[nodiscard]] bool fails_on(const Workload& workload) const {
    Commands commands = commands_;
    ServerFailure failure;
    if (commands_.server_failure != nullptr) commands.server_failure = &failure;
    const Report report = audit_commands(workload, profile_, commands, settings_);
    if (!failure_.is_in(report.counted_findings(), report.error)) return false;
    if (commands_.server_failure == nullptr) return true;
    if (failure.requests.empty()) return false;
    *commands_.server_failure = std::move(failure);
    return true;
  }

  Cut cut_workload(Workload& workload, steady_clock::time_point deadline) const {
    const Pieces pieces(workload);
    const auto fails = [&](const Atoms& atoms) {
      settings_.workers.report("shrinking", pieces.size() - atoms.size(), pieces.size());
      return fails_on(pieces.with_only(atoms));
    };
    Cut cut = cut_down(pieces.size(), pieces.groupings(), fails, deadline);
    workload = pieces.with_only(cut.kept);
    return cut;
  }

  Failure failure_;
  scheme::Profile profile_;
  Commands commands_;
  const Settings& settings_;
  steady_clock::time_point started_ = steady_clock::now();
};

}  // namespace

SmallCase shrink(const Report& report, const Workload& workload, const Commands& commands,
                 const Settings& settings) {
  Shrinker shrinker(report, commands, settings);
  const ServerFailure* failure = commands.server_failure;
  return failure != nullptr && !failure->requests.empty()
             ? shrinker.small_conversation(workload, *failure)
             : shrinker.small_workload(workload);
}

bool is_small_case(std::string_view start) { return start.starts_with(noted_start()); }

}  // namespace espcks::audit
