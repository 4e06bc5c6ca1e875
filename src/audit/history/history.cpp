#include "audit/history/history.hpp"

#include "espcks/error.hpp"
#include "scheme/crypto/hash.hpp"
#include "scheme/party/bookkeeping.hpp"
#include "scheme/party/versions.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

using StepKind = Step::Kind;
using WordSet = std::set<std::string>;
using NextId = std::function<scheme::Id(const std::string& name)>;

class Builder {
 public:
  Builder(UpdatePolicy policy, NextId next_id) : policy_(policy), next_id_(std::move(next_id)) {}

  History build(const Workload& workload) {
    for (const Step& step : workload) {
      if (step.kind != StepKind::search) continue;
      for (const std::string& word : step.words) holders_[word];
    }
    for (const Step& step : workload) {
      if (step.kind == StepKind::add || step.kind == StepKind::del) {
        change(step);
        continue;
      }
      if (step.kind == StepKind::commit || !touched_.empty()) commit();
      if (step.kind == StepKind::search) search(step);
      if (step.kind == StepKind::get) get(step.id);
    }
    if (!touched_.empty()) commit();
    return std::move(history_);
  }

 private:
  struct Document {
    WordSet words;
    party::Version committed;
    bool is_touched = false;
    bool was_emptied = false;
    bool has_deletion = false;
    bool has_other_words = false;  // perhaps, since the last batch

    [[nodiscard]] bool breaks_precondition() const { return has_deletion && !words.empty(); }
  };

  scheme::Id issue_id(const std::string& name) {
    const scheme::Id id = next_id_(name);
    history_.names.emplace(id, name);
    return id;
  }

  void change(const Step& step) {
    const auto [place, is_new] = documents_.try_emplace(step.id);
    Document& document = place->second;
    if (is_new && step.is_dummy) history_.dummies.insert(step.id);
    if (history_.dummies.contains(step.id) != step.is_dummy)
      throw Error(concat("the id \"", step.id.substr(0, 100), "\" has both dummy and real steps"));
    if (!std::exchange(document.is_touched, true)) touched_.push_back(step.id);
    const auto op = step.kind == StepKind::add ? scheme::Op::add : scheme::Op::del;
    if (policy_ == UpdatePolicy::as_written && is_new) document.committed.id = issue_id(step.id);
    if (document.breaks_precondition()) --precondition_breakers_;
    for (const std::string& word : step.words) {
      set_word(place->first, document, word, /*is_held=*/op == scheme::Op::add);
      if (policy_ == UpdatePolicy::as_written) batch_.push_back({op, document.committed.id, word});
    }
    if (document.words.empty()) document.was_emptied = true;
    if (policy_ == UpdatePolicy::as_written && op == scheme::Op::del) document.has_deletion = true;
    if (document.breaks_precondition()) ++precondition_breakers_;
  }

  void set_word(const std::string& name, Document& document, const std::string& word,
                bool is_held) {
    const bool changes =
        is_held ? document.words.insert(word).second : document.words.erase(word) > 0;
    if (!changes) return;
    document.has_other_words = true;
    const auto holders = holders_.find(word);
    if (holders == holders_.end()) return;
    if (is_held) holders->second.emplace(&document, &name);
    if (!is_held) holders->second.erase(&document);
  }

  void commit() {
    for (const std::string& name : std::exchange(touched_, {})) {
      Document& document = documents_[name];
      document.is_touched = false;
      const bool may_differ = std::exchange(document.has_other_words, false);
      if (policy_ == UpdatePolicy::as_written || !may_differ) continue;
      std::vector<std::string> keywords(document.words.begin(), document.words.end());
      if (policy_ == UpdatePolicy::vault && !keywords.empty()) {
        keywords = party::with_bookkeeping(name, std::move(keywords));
      }
      // A vault also replaces a document whose body changed and whose keywords did not.
      const bool is_rewritten =
          std::exchange(document.was_emptied, false) && policy_ == UpdatePolicy::vault;
      if (keywords == document.committed.keywords && !is_rewritten) continue;
      const party::Version fresh{issue_id(name), std::move(keywords)};
      party::append_change(batch_, std::exchange(document.committed, fresh), fresh);  // [R2]
    }
    if (policy_ != UpdatePolicy::vault || !batch_.empty()) {
      history_.batches.push_back(std::exchange(batch_, {}));
    }
  }

  PlainSearch& add_search(std::vector<std::string> words) {
    const auto batch = static_cast<std::uint32_t>(history_.batches.size());
    return history_.searches.emplace_back(PlainSearch{batch, std::move(words)});
  }

  static void expect(PlainSearch& search, const std::string& name, const Document& document) {
    search.expected.insert(name);
    search.expected_ids.insert(document.committed.id);
  }

  void search(const Step& step) {
    const Words& words = step.words;
    PlainSearch& search = add_search(words);
    search.is_dummy = step.is_dummy;
    if (precondition_breakers_ > 0) history_.keeps_precondition = false;
    if (words.empty()) return;
    const auto frequency = [&](const std::string& word) { return holders_[word].size(); };
    for (const auto& [document, name] : holders_[*std::ranges::min_element(words, {}, frequency)]) {
      const WordSet& held = document->words;
      if (std::ranges::all_of(words, [&](const auto& word) { return held.contains(word); })) {
        expect(search, *name, *document);
      }
    }
  }

  // Only a vault has names to look up, and it does so with a search.
  void get(const std::string& name) {
    if (policy_ != UpdatePolicy::vault) return;
    PlainSearch& search = add_search({party::name_keyword(name)});
    if (!documents_[name].words.empty()) expect(search, name, documents_[name]);
  }

  UpdatePolicy policy_;
  NextId next_id_;
  History history_;
  std::map<std::string, Document> documents_;
  /// For each word that some search has: the documents that have it now, with their names.
  std::map<std::string, std::map<const Document*, const std::string*>> holders_;
  std::size_t precondition_breakers_ = 0;
  std::vector<std::string> touched_;
  std::vector<scheme::Triple> batch_;
};

}  // namespace

std::string History::name_of(const scheme::Id& id) const {
  const auto found = names.find(id);
  return found == names.end() ? "?" : found->second;
}

Names History::names_of(const std::set<scheme::Id>& ids) const {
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
