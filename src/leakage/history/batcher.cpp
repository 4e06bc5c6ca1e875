#include "leakage/history/batcher.hpp"

#include <utility>

#include "scheme/party/bookkeeping.hpp"

namespace espcks::audit {

std::optional<Batch> Batcher::take(const Step& step) {
  if (!step.is_change()) return step.kind == StepKind::commit ? commit() : end_open_batch();
  change(step);
  return std::nullopt;
}

std::optional<Batch> Batcher::end_open_batch() {
  return touched_.empty() ? std::nullopt : commit();
}

bool Batcher::has_words(const std::string& name) const {
  const auto document = documents_.find(name);
  return document != documents_.end() && !document->second.words.empty();
}

void Batcher::change(const Step& step) {
  const auto [place, is_new] = documents_.try_emplace(step.id);
  Document& document = place->second;
  if (!std::exchange(document.is_touched, true)) touched_.push_back(step.id);
  if (policy_ == UpdatePolicy::as_written && is_new) document.committed.id = next_id_(step.id);

  const auto op = step.kind == StepKind::add ? scheme::Op::add : scheme::Op::del;
  const std::size_t words_before = document.words.size();
  for (const std::string& word : step.words) {
    if (op == scheme::Op::add) document.words.insert(word);
    if (op == scheme::Op::del) document.words.erase(word);
    if (policy_ == UpdatePolicy::as_written) batch_.push_back({op, document.committed.id, word});
  }
  if (document.words.size() != words_before) document.may_have_changed = true;
  if (document.words.empty()) document.was_emptied = true;
}

std::optional<Batch> Batcher::commit() {
  std::optional<DocumentEdit> edit;
  for (const std::string& name : std::exchange(touched_, {})) {
    Document& document = documents_[name];
    document.is_touched = false;
    // Only R2 keeps a committed version's keywords.
    const bool is_edit = !document.committed.keywords.empty() && !document.words.empty();
    if (is_edit && !edit) edit = DocumentEdit{batches_ended_ + 1, name};
    const bool may_have_changed = std::exchange(document.may_have_changed, false);
    if (policy_ != UpdatePolicy::as_written && may_have_changed) append_new_version(name, document);
  }
  if (policy_ == UpdatePolicy::vault && batch_.empty()) return std::nullopt;
  ++batches_ended_;
  if (!first_edit_) first_edit_ = edit;
  return std::exchange(batch_, {});
}

void Batcher::append_new_version(const std::string& name, Document& document) {
  const bool is_vault = policy_ == UpdatePolicy::vault;
  Words keywords(document.words.begin(), document.words.end());
  if (is_vault && !keywords.empty()) keywords = party::with_bookkeeping(name, std::move(keywords));
  // A vault also replaces a document whose body changed and whose keywords did not.
  const bool is_rewritten = std::exchange(document.was_emptied, false) && is_vault;
  if (keywords == document.committed.keywords && !is_rewritten) return;
  const party::Version fresh{next_id_(name), std::move(keywords)};
  party::append_change(batch_, std::exchange(document.committed, fresh), fresh);  // [R2]
}

}  // namespace espcks::audit
