#pragma once

#include "leakage/run.hpp"

/// The paper's motivating attack: the server gets documents of its choice indexed, then names the
/// terms of three-word queries. The method is in spec/attack.md.
namespace espcks::audit {

inline constexpr std::size_t kInjectionVocabulary = 128;

inline constexpr std::size_t kInjectionQueries = 100;

/// How many terms the attacker named. Each query has one s-term and two x-terms.
struct Identified {
  std::size_t s_terms = 0;
  std::size_t x_terms = 0;
};

/// `injected` is at most 64. One seed gives every profile the same documents and queries.
Identified run_injection(scheme::Profile profile, std::size_t injected, std::size_t queries,
                         const Settings& settings);

struct InjectionReport {
  struct Result {
    std::size_t injected = 0;
    scheme::Profile profile = scheme::Profile::repaired;
    Identified identified;
  };

  std::uint64_t seed = 0;
  std::vector<Result> results;
};

/// Runs that for each profile and several numbers of documents, with `kInjectionQueries` queries.
InjectionReport run_injections(const Settings& settings);

std::string render_text(const InjectionReport& report);
std::string render_json(const InjectionReport& report);

}  // namespace espcks::audit
