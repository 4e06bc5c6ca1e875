#include "espcks/documents/read.hpp"

#include <fstream>
#include <unordered_set>

#include "espcks/base/text.hpp"
#include "espcks/documents/encoding.hpp"
#include "espcks/documents/keywords.hpp"
#include "espcks/vault/sealing.hpp"

namespace espcks::documents {
namespace {

constexpr std::size_t kMaxCollectionBytes = 1U << 30U;
// Text is split into keywords this much at a time, on all threads.
constexpr std::size_t kQueueBytes = 2U << 20U;

/// A large file is read only if its start shows that it may hold many documents.
std::string read_input(const Path& path, const ReadOptions& options) {
  std::error_code ignored;
  if (std::filesystem::file_size(path, ignored) > vault::kMaxBodyBytes) {
    std::string start(1U << 20U, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
    if (may_be_collection(path, start, options)) return read_file(path, kMaxCollectionBytes);
  }
  return read_file(path, vault::kMaxBodyBytes);
}

class Pipeline {
 public:
  Pipeline(const ReadOptions& options, const Workers& workers, const Listener& listener)
      : options_(options), workers_(workers), listener_(listener) {}

  void read(const Path& path) {
    const std::string name = name_of(path);
    Extraction found;
    try {
      found = extract(name, read_input(path, options_), options_);
    } catch (const Error& error) {
      found.skips.push_back({name, error.what(), true});
    }
    std::ranges::for_each(found.warnings, listener_.on_warning);
    std::ranges::for_each(found.skips, listener_.on_skip);
    if (found.skips.empty() && listener_.on_file) listener_.on_file(name, found.items);
    for (Item& item : found.items) {
      if (!names_.insert(item.name).second) {
        listener_.on_skip(
            {name, concat("the id ", item.name, " occurs twice; the first is kept"), true});
        continue;
      }
      queued_bytes_ += item.text.size() + item.body.size();
      queue_.push_back(std::move(item));
      if (queued_bytes_ >= kQueueBytes) drain();
    }
  }

  void drain() {
    std::vector<Document> documents(queue_.size());
    workers_.for_each(queue_.size(), [&](std::size_t i) {
      Item item = std::move(queue_[i]);
      const bool fits = item.body.size() <= vault::kMaxBodyBytes;
      documents[i] = {item.name, keywords_of(fits ? item.text : ""), std::move(item.body)};
    });
    queue_.clear();
    queued_bytes_ = 0;
    for (Document& document : documents) {
      try {
        vault::require_storable(document);
      } catch (const Error& error) {
        listener_.on_skip({document.name.substr(0, 200), error.what(), true});
        continue;
      }
      listener_.on_document(std::move(document));
    }
  }

 private:
  const ReadOptions& options_;
  const Workers& workers_;
  const Listener& listener_;
  std::unordered_set<std::string> names_;
  std::vector<Item> queue_;
  std::size_t queued_bytes_ = 0;
};

}  // namespace

void read_documents(std::span<const std::string> paths, const ReadOptions& options,
                    const Workers& workers, const Listener& listener) {
  if (!options.encoding.empty()) require_known_encoding(options.encoding);
  Pipeline pipeline(options, workers, listener);
  walk(paths, [&](const Path& path) { pipeline.read(path); }, listener.on_skip);
  pipeline.drain();
}

}  // namespace espcks::documents
