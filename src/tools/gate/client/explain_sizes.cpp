// Why a Begin may announce other sizes than the batch has.
#include "support/text.hpp"
#include "tools/gate/client/checker.hpp"

namespace espcks::audit {
namespace {

using namespace espcks::scheme;

constexpr std::size_t kNamed = 3;

std::string some_of(const std::vector<std::string>& items) {
  return listed(items, std::identity(), kNamed);
}

}  // namespace

// A client may wrongly leave out a triple that changes nothing. This says if a row is one of those.
std::string_view ClientChecker::why_it_may_be_skipped(const RowContent& row,
                                                      std::span<const RowContent> earlier) {
  std::optional<Op> last;
  for (const auto& [op, id] : earlier) {
    if (id == row.id) last = op;
  }
  if (row.op == Op::add) return last == Op::add ? " (a pair that is present)" : "";
  if (!last) return " (a pair that was never added)";
  return last == Op::del ? " (a pair that is deleted already)" : "";
}

std::string ClientChecker::explain_triples(const RequestReader& requests,
                                           std::span<const Triple> triples,
                                           const DocumentNames& names) const {
  std::map<Address, Value> sent;
  for (const Entry& entry : requests.peek_list(&wire::Entries::entries))
    sent[entry.addr] = entry.val;
  std::map<Keyword, std::size_t> in_batch;
  for (const Triple& triple : triples) ++in_batch[triple.w];
  Prfs F(sk_);
  std::vector<std::string> missing;
  for (const auto& [w, count] : in_batch) {
    const std::span<const RowContent> rows = rows_.at(w);
    // The client's counter falls behind ours with each triple that it leaves out.
    for (std::size_t j = rows.size() - count, c = j + 1; j < rows.size(); ++j) {
      const auto entry = sent.find(F.address(w, c));
      const auto& [op, id] = rows[j];
      if (entry != sent.end() && masked(entry->second, F.pad(w, c)) == Triple{op, id}.id_op()) {
        sent.erase(entry);
        ++c;
      } else {
        missing.push_back(
            concat(op == Op::add ? "add " : "del ", in_quotes(names.at(id)), " ", in_quotes(w),
                   missing.size() < kNamed ? why_it_may_be_skipped(rows[j], rows.first(j)) : ""));
      }
    }
  }
  const std::string surplus =
      sent.empty() ? "" : concat(", and have ", sent.size(), " that no triple gives");
  return concat("its Entries ", missing.empty() ? "have each triple" : "lack " + some_of(missing),
                surplus);
}

std::string ClientChecker::explain_keywords(const RequestReader& requests,
                                            std::span<const Triple> triples) const {
  std::multiset<Prefix> sent;
  for (const Ecnt& ecnt : requests.peek_list(&wire::Counts::ecnts))
    sent.insert(leading<Prefix>(ecnt));
  std::set<Keyword> in_batch;
  for (const Triple& triple : triples) in_batch.insert(triple.w);
  std::vector<std::string> missing;
  bool are_all_older = true;
  for (const auto& [w, rows] : rows_) {
    if (sent.extract(leading<Prefix>(lfka::token_gen({w}, sk_.K, nonces_.back()).at(0)))) continue;
    missing.push_back(in_quotes(w));
    are_all_older = are_all_older && !in_batch.contains(w);
  }
  const std::string surplus =
      sent.empty() ? "" : concat(", and have ", sent.size(), " that no keyword gives");
  if (missing.empty()) return "its Counts have each keyword" + surplus;
  return concat("its Counts lack ", some_of(missing),
                are_all_older ? ", which only earlier batches have (E1)" : "", surplus);
}

}  // namespace espcks::audit
