#include "tools/refute/fingerprint.hpp"

#include "leakage/functions.hpp"

namespace espcks::audit {
namespace {

/// Larger numbers wrap around.
constexpr std::size_t kGapsOfAPart = 16;
/// Pairs in which we see no difference have this one gap, so that a leak which we did not think of
/// can still be found.
constexpr Gap kNoKnownGap = kFingerprintParts * kGapsOfAPart;

void put(std::vector<std::size_t>& part, const auto&... numbers) {
  (part.push_back(static_cast<std::size_t>(numbers)), ...);
}

void put_sorted(std::vector<std::size_t>& part, std::vector<std::size_t> numbers) {
  std::ranges::sort(numbers);
  part.insert(part.end(), numbers.begin(), numbers.end());
}

void put_batches(const History& history, Fingerprint& parts) {
  std::set<std::pair<scheme::Value, std::string_view>> distinct;
  for (const Batch& batch : history.batches) {
    std::map<std::string_view, std::size_t> count_of_word;
    std::set<scheme::Id> ids;
    for (const scheme::Triple& triple : batch) {
      distinct.emplace(triple.id_op(), triple.w);
      ++count_of_word[triple.w];
      ids.insert(triple.id);
    }
    put(parts[kLoad], distinct.size());
    put(parts[kDeletions], std::ranges::count(batch, scheme::Op::del, &scheme::Triple::op));
    put(parts[kDocuments], ids.size());
    std::vector<std::size_t> counts;
    for (const auto& [word, count] : count_of_word) counts.push_back(count);
    put_sorted(parts[kWordCounts], counts);
  }
}

void put_searches(const PlainIndex& index, Fingerprint& parts) {
  std::map<std::tuple<scheme::Op, scheme::Id, std::string_view>, std::size_t> slot_of_tag;
  const auto last_batch = static_cast<std::uint32_t>(index.history().batches.size());
  for (std::size_t s = 0; s < index.history().searches.size(); ++s) {
    const PlainPlan& plan = index.plan(s);
    std::vector<std::size_t> counts;
    for (const std::string& w : plan.x_terms)
      counts.push_back(index.rows(w, plan.after_batch).size());
    put_sorted(parts[kTermCounts], counts);
    for (const PlainRow& row : plan.rows) {
      std::vector<std::size_t> set_since;
      for (std::size_t slot = 0; slot < plan.x_terms.size(); ++slot) {
        const std::string& w = plan.x_terms[slot];
        const PlainRow* added = index.first(row.op, row.id, w, last_batch);
        set_since.push_back(added == nullptr ? 0 : std::max(added->batch, plan.after_batch));
        const auto [earlier, is_new] = slot_of_tag.try_emplace({row.op, row.id, w}, slot);
        if (!is_new) put(parts[kSlots], earlier->second, slot);
      }
      put_sorted(parts[kHeld], set_since);
      put(parts[kOrder], row.time);
      put(parts[kOps], row.op);
    }
  }
}

}  // namespace

Fingerprint corrected_parts(const PlainIndex& index) {
  const CorrectedLeakage leakage = corrected_leakage(index);
  Fingerprint parts;
  put(parts[kEvents], leakage.updates.size());
  for (const auto& [triples, counters] : leakage.updates) {
    put(parts[kSizes], triples);
    put(parts[kVocabulary], counters);
  }
  for (const CorrectedLeakage::Search& search : leakage.searches) {
    put(parts[kEvents], search.after_batch, search.terms.size());
    for (const auto& [label, is_present] : search.terms) {
      put(parts[kKeywords], label);
      put(parts[kPresence], is_present);
    }
    put(parts[kBatches], search.rows.size());
    for (const auto& [batch, entry, matches, cross_tags] : search.rows) {
      put(parts[kBatches], batch);
      put(parts[kEntries], entry);
      put(parts[kMatches], matches);
      for (const Label label : cross_tags) put(parts[kCrossTags], label);
    }
  }
  return parts;
}

Fingerprint fingerprint_of(const PlainIndex& index) {
  Fingerprint parts = corrected_parts(index);
  put_batches(index.history(), parts);
  put_searches(index, parts);
  return parts;
}

bool may_differ_in_pair_results_alone(const Fingerprint& one, const Fingerprint& other) {
  const auto first_difference = std::ranges::mismatch(one, other).in1 - one.begin();
  return first_difference == kHeld;
}

std::vector<Gap> gaps_between(const Fingerprint& one, const Fingerprint& other) {
  std::set<Gap> gaps;
  for (std::size_t part = 0; part < kFingerprintParts; ++part) {
    // A missing number counts as lower than any that is there.
    const auto number = [part](const Fingerprint& of, std::size_t i) {
      return i < of[part].size() ? 1 + of[part][i] : 0;
    };
    for (std::size_t i = 0; i < std::max(one[part].size(), other[part].size()); ++i) {
      const auto [low, high] = std::minmax({number(one, i), number(other, i)});
      for (std::size_t from = low; from < std::min(high, low + kGapsOfAPart); ++from)
        gaps.insert(static_cast<Gap>(part * kGapsOfAPart + from % kGapsOfAPart));
    }
  }
  if (gaps.empty()) return {kNoKnownGap};
  return {gaps.begin(), gaps.end()};
}

void GapCoverage::add(const std::vector<Gap>& gaps) {
  runs_.resize(kNoKnownGap + 1);
  for (const Gap gap : gaps) ++runs_[gap];
}

double GapCoverage::novelty_of(const std::vector<Gap>& gaps) const {
  double novelty = 0;
  for (const Gap gap : gaps) {
    // The scheme itself shows the corrected function's parts, so a function that leaves one out is
    // most likely to be wrong there.
    const double weight = gap / kGapsOfAPart < kHeld ? 16 : 1;
    const auto runs = static_cast<double>(runs_.empty() ? 0 : runs_[gap]);
    novelty += weight / ((1 + runs) * (1 + runs));
  }
  return novelty;
}

}  // namespace espcks::audit
