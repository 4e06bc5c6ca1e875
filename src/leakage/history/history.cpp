#include "leakage/history/history.hpp"

#include "espcks/error.hpp"
#include "scheme/crypto/hash.hpp"
#include "scheme/party/bookkeeping.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

class Builder {
 public:
  Builder(UpdatePolicy policy, const Batcher::NextId& next_id)
      : policy_(policy), batcher_(policy, [this, next_id](const std::string& name) {
          const scheme::Id id = next_id(name);
          history_.names.emplace(id, name);
          return id;
        }) {}

  History build(const Workload& workload) {
    for (const Step& step : workload) {
      if (step.kind != StepKind::search) continue;
      for (const std::string& word : step.words) holders_[word];
    }
    for (const Step& step : workload) {
      add(batcher_.take(step));
      if (step.is_change()) change(step);
      if (step.kind == StepKind::search) search(step);
      if (step.kind == StepKind::get) get(step.id);
    }
    add(batcher_.end_open_batch());
    history_.first_edit = batcher_.first_edit();
    return std::move(history_);
  }

 private:
  void add(std::optional<Batch> batch) {
    if (batch) history_.batches.push_back(std::move(*batch));
  }

  void change(const Step& step) {
    if (mentioned_.insert(step.id).second && step.is_dummy) history_.dummies.insert(step.id);
    if (history_.dummies.contains(step.id) != step.is_dummy)
      throw Error(concat("the id \"", step.id.substr(0, 100), "\" has both dummy and real steps"));
    for (const std::string& word : step.words) {
      const auto holders = holders_.find(word);
      if (holders == holders_.end()) continue;
      if (step.kind == StepKind::add) holders->second.insert(step.id);
      if (step.kind == StepKind::del) holders->second.erase(step.id);
    }
    if (policy_ != UpdatePolicy::as_written) return;
    if (step.kind == StepKind::del) with_deletion_.insert(step.id);
    if (with_deletion_.contains(step.id) && batcher_.has_words(step.id)) {
      partly_deleted_.insert(step.id);
    } else {
      partly_deleted_.erase(step.id);
    }
  }

  PlainSearch& add_search(Words words) {
    const auto batch = static_cast<std::uint32_t>(history_.batches.size());
    return history_.searches.emplace_back(PlainSearch{batch, std::move(words)});
  }

  void expect(PlainSearch& search, const std::string& name) const {
    search.expected.insert(name);
    search.expected_ids.insert(batcher_.id_of(name));
  }

  void search(const Step& step) {
    const Words& words = step.words;
    PlainSearch& search = add_search(words);
    search.is_dummy = step.is_dummy;
    if (!partly_deleted_.empty()) history_.keeps_precondition = false;
    if (words.empty()) return;
    const auto frequency = [&](const std::string& word) { return holders_[word].size(); };
    for (const auto name : holders_[*std::ranges::min_element(words, {}, frequency)]) {
      const auto is_held = [&](const std::string& word) { return holders_[word].contains(name); };
      if (std::ranges::all_of(words, is_held)) expect(search, std::string(name));
    }
  }

  // Only a vault has names to look up, and it does so with a search.
  void get(const std::string& name) {
    if (policy_ != UpdatePolicy::vault) return;
    PlainSearch& search = add_search({party::name_keyword(name)});
    if (batcher_.has_words(name)) expect(search, name);
  }

  /// They point into the workload.
  using Documents = std::set<std::string_view>;

  UpdatePolicy policy_;
  History history_;
  Batcher batcher_;
  /// For each word that some search has: the documents that have it now.
  std::map<std::string_view, Documents> holders_;
  Documents mentioned_;
  Documents with_deletion_;
  Documents partly_deleted_;  // those with a deletion that have a word now
};

}  // namespace

std::string History::name_of(const scheme::Id& id) const {
  const auto found = names.find(id);
  return found == names.end() ? "?" : found->second;
}

Names History::names_of(const Answer& ids) const {
  Names found;
  for (const scheme::Id& id : ids) found.insert(name_of(id));
  return found;
}

std::size_t History::triples() const {
  std::size_t total = 0;
  for (const auto& batch : batches) total += batch.size();
  return total;
}

std::map<scheme::Id, std::string> History::version_names() const {
  std::map<scheme::Id, std::string> named;
  std::map<std::string, std::size_t> versions;
  for (const auto& batch : batches) {
    for (const scheme::Triple& triple : batch) {
      if (named.contains(triple.id)) continue;
      const std::string name = name_of(triple.id);
      const std::size_t version = ++versions[name];
      named[triple.id] = version == 1 ? name : concat(name, ".", version);
    }
  }
  return named;
}

History make_history(const Workload& workload, UpdatePolicy policy, crypto::Random* random) {
  std::uint64_t issued = 0;
  const auto next_id = [&](const std::string& /*name*/) {
    scheme::Id id{};
    std::ranges::copy(big_endian(issued++), id.end() - sizeof issued);
    return random != nullptr ? random->draw<scheme::Id>() : id;
  };
  return Builder(policy, next_id).build(workload);
}

History make_history(const Workload& workload, scheme::Profile profile, KeywordBound bound) {
  History history = make_history(workload, update_policy_of(profile));
  history.keyword_bound = bound;
  return history;
}

History make_seeded_history(const Workload& workload, UpdatePolicy policy, std::uint64_t seed) {
  std::map<std::string, std::uint64_t> versions;
  const auto common = leading<scheme::Id>(crypto::sha256(crypto::Tuple("ids", seed).bytes()));
  std::set<scheme::Id> issued;
  const auto next_id = [&](const std::string& name) {
    const auto hash = crypto::sha256(crypto::Tuple("id", seed, name, versions[name]++).bytes());
    scheme::Id near = common;
    near[hash.front() % near.size()] = hash.back();
    const bool is_unused = issued.insert(near).second;
    return is_unused ? near : leading<scheme::Id>(hash);
  };
  return Builder(policy, next_id).build(workload);
}

}  // namespace espcks::audit
