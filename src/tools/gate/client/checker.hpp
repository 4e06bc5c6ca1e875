#pragma once

#include <map>

#include "scheme/tuned/search.hpp"
#include "scheme/tuned/update.hpp"
#include "tools/driver/driver.hpp"
#include "tools/gate/client/random_choices.hpp"
#include "tools/gate/client/request_reader.hpp"

/// The checks on a client that reports its keys.
///
/// With the keys, `ClientChecker` computes what each request should have been, and compares. A new
/// check on a message goes beside the others: in check_update.cpp for Setup and Update, and in
/// check_search.cpp for Search. A rule on the order or the number of requests goes in
/// request_reader.cpp. Each check reports through `Departures`. What a client may choose at random
/// is collected instead, for the statistical tests of random_choices.hpp.
///
/// To test a new check, add a faulty client to MISTAKES in tests/cli/variants.py, and the departure
/// that you expect of it to DEPARTURES in tests/cli/test_client_mistakes.py.
namespace espcks::audit {

/// Follows one process of a client, step by step, and keeps the state that it should have.
///
/// A departure in a value does not end a step's checks. But if a request is missing, out of place
/// or refused, the rest cannot be followed. Then the step's function returns false or nothing.
class ClientChecker {
 public:
  using DocumentNames = std::map<scheme::Id, std::string>;

  ClientChecker(Departures& departures, RandomChoices& choices, Workers workers)
      : departures_(departures), choices_(choices), workers_(std::move(workers)) {}

  /// `keys` is empty if the client ended before it had reported them.
  bool setup(RequestReader& requests, scheme::Profile profile, std::uint32_t capacity,
             const ReportedKeys& keys);
  bool update(RequestReader& requests, std::span<const scheme::Triple> triples,
              const DocumentNames& names);
  /// Returns the s-term that the client chose.
  std::optional<scheme::Keyword> search(RequestReader& requests, const scheme::Query& query,
                                        const ReportedIds& answer);

 private:
  struct RowContent {
    scheme::Op op = scheme::Op::add;
    scheme::Id id{};
  };

  // In check_update.cpp
  void begin_step() { choices_.steps.push_back(departures_.step()); }
  void record_choice(RandomValue::Use use, std::string_view name, ByteView value);
  bool adopt_keys(const ReportedKeys& keys);
  void check_cell_count(RequestReader& requests);
  void check_entries(RequestReader& requests, const std::vector<scheme::Entry>& expected);
  void check_counts(RequestReader& requests, const std::vector<scheme::Ecnt>& expected);
  void check_cells(RequestReader& requests, std::string_view line);

  // In explain_sizes.cpp. When a Begin announces a wrong size, these say what the lists that follow
  // it lack or have too many of.
  std::string explain_triples(const RequestReader& requests,
                              std::span<const scheme::Triple> triples,
                              const DocumentNames& names) const;
  std::string explain_keywords(const RequestReader& requests,
                               std::span<const scheme::Triple> triples) const;
  static std::string_view why_it_may_be_skipped(const RowContent& row,
                                                std::span<const RowContent> earlier);

  // In check_search.cpp
  bool check_tokens(RequestReader& requests, const scheme::Query& query);
  scheme::STerm check_s_term(const RequestReader& requests, const scheme::Query& query);
  const scheme::Matches* check_rounds_2_and_3(RequestReader& requests, const scheme::Plan& plan,
                                              scheme::RowRange range);
  void check_rows(const scheme::Rows& rows, const scheme::Plan& plan, scheme::RowRange range);
  void check_probes(const scheme::Probes& probes, const scheme::Positions& positions,
                    scheme::RowRange range);
  void check_answer(const std::set<Bytes>& expected, const ReportedIds& answer);

  Departures& departures_;
  RandomChoices& choices_;
  Workers workers_;
  scheme::Parameters param_;
  scheme::Keys sk_;
  scheme::OwnerState st_;
  std::vector<scheme::Nonce> nonces_{scheme::Nonce{}};  // the r of Setup, and then of each batch
  std::map<scheme::Keyword, std::vector<RowContent>> rows_;
};

}  // namespace espcks::audit
