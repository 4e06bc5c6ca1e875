#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>

#include "leakage/history/workload.hpp"
#include "scheme/party/versions.hpp"

namespace espcks::audit {

/// How a workload's lines become triples.
enum class UpdatePolicy : std::uint8_t {
  as_written,  // each word of a step is one triple
  versioned,   // a document that changes is deleted whole, and added under a new id (R2)
  /// The same, with the two keywords that a vault adds to each document for its own use
  /// (scheme/party/bookkeeping.hpp), and with no batch that changes nothing.
  vault,
};

inline UpdatePolicy update_policy_of(scheme::Profile profile) {
  return profile == scheme::Profile::repaired ? UpdatePolicy::versioned : UpdatePolicy::as_written;
}

using Batch = std::vector<scheme::Triple>;

/// Steps on a document that has words both before and after their batch. They neither add it whole
/// nor delete it whole, and what R2 sends for them depends on the words that it had.
struct DocumentEdit {
  std::size_t batch = 0;  // from 1
  std::string document;
};

/// Turns a workload's additions and deletions into the batches that the scheme gets.
class Batcher {
 public:
  using NextId = std::function<scheme::Id(const std::string& name)>;

  Batcher(UpdatePolicy policy, NextId next_id) : policy_(policy), next_id_(std::move(next_id)) {}

  /// Takes the next step, and returns the batch that it ends, if it ends one.
  std::optional<Batch> take(const Step& step);
  /// Ends the batch that has a step, if there is one.
  std::optional<Batch> end_open_batch();

  [[nodiscard]] bool has_words(const std::string& name) const;
  /// The id that the document has in the last batch.
  [[nodiscard]] const scheme::Id& id_of(const std::string& name) const {
    return documents_.at(name).committed.id;
  }
  [[nodiscard]] const std::optional<DocumentEdit>& first_edit() const { return first_edit_; }

 private:
  struct Document {
    std::set<std::string> words;
    party::Version committed;
    // These are about the open batch.
    bool is_touched = false;
    bool may_have_changed = false;
    bool was_emptied = false;
  };

  void change(const Step& step);
  std::optional<Batch> commit();
  void append_new_version(const std::string& name, Document& document);

  UpdatePolicy policy_;
  NextId next_id_;
  std::map<std::string, Document> documents_;
  std::vector<std::string> touched_;  // by the open batch, in the order of first mention
  Batch batch_;
  std::size_t batches_ended_ = 0;
  std::optional<DocumentEdit> first_edit_;
};

}  // namespace espcks::audit
