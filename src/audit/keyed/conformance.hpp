#pragma once

#include <map>

#include "audit/keyed/conversation.hpp"
#include "audit/keyed/draws.hpp"
#include "scheme/tuned/search.hpp"
#include "scheme/tuned/update.hpp"

namespace espcks::audit {

/// Follows one client with the keys that it reports. It recomputes every field that they
/// determine, and recovers the client's random choices. Each step may throw `Conversation::Lost`.
class Conformance {
 public:
  using NamedKeys = std::vector<std::pair<std::string_view, Bytes>>;
  using Names = std::map<scheme::Id, std::string>;

  Conformance(Departures& departures, Draws& draws, Workers workers)
      : departures_(departures), draws_(draws), workers_(std::move(workers)) {}

  /// `keys` is in the order of `Keys::fields`, or empty if the step was cut short.
  void setup(Conversation& talk, scheme::Profile profile, std::uint32_t capacity,
             const NamedKeys& keys);
  void update(Conversation& talk, std::span<const scheme::Triple> triples, const Names& names);
  /// Returns the s-term that the client chose.
  scheme::Keyword search(Conversation& talk, const scheme::Query& query,
                         const std::multiset<Bytes>& answer);

 private:
  // In conformance_update.cpp
  void begin_step() { draws_.steps.emplace_back(departures_.step(), departures_.phase()); }
  void drew(Drawn::Use use, std::string_view name, ByteView value);
  void check_entries(Conversation& talk, const std::vector<scheme::Entry>& expected);
  void check_counts(Conversation& talk, const std::vector<scheme::Ecnt>& expected);
  void check_cells(Conversation& talk, std::string_view line);

  // In conformance_sizes.cpp. Each says what the lists that follow a Begin lack or have too many
  // of.
  std::string explain_triples(const Conversation& talk, std::span<const scheme::Triple> triples,
                              const Names& names) const;
  std::string explain_keywords(const Conversation& talk,
                               std::span<const scheme::Triple> triples) const;

  // In conformance_search.cpp
  void check_tokens(Conversation& talk, const scheme::Query& query);
  scheme::STerm check_s_term(const Conversation& talk, const scheme::Query& query);
  void check_rows(const scheme::Rows& rows, const scheme::Plan& plan, scheme::RowRange range);
  void check_probes(const scheme::Probes& probes, const scheme::Positions& positions,
                    scheme::RowRange range);
  void check_answer(const std::set<Bytes>& expected, const std::multiset<Bytes>& answer);

  Departures& departures_;
  Draws& draws_;
  Workers workers_;
  scheme::Parameters param_;
  scheme::Keys sk_;
  scheme::OwnerState st_;
  std::vector<scheme::Nonce> nonces_{scheme::Nonce{}};  // of each state so far
  std::map<scheme::Keyword, std::vector<std::pair<scheme::Op, scheme::Id>>> rows_;
};

}  // namespace espcks::audit
