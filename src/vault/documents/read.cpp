#include "vault/documents/read.hpp"

#include <fstream>
#include <unordered_set>

#include "support/text.hpp"
#include "tools/common/unicode/charsets.hpp"
#include "vault/client/sealing.hpp"
#include "vault/documents/converter.hpp"
#include "vault/documents/glob.hpp"
#include "vault/documents/keywords.hpp"

namespace espcks::documents {
namespace {

constexpr std::size_t kMaxCollectionBytes = 1U << 30U;
// Text is split into keywords this much at a time, on all threads.
constexpr std::size_t kQueueBytes = 2U << 20U;

/// A large file is read only if its start shows that it may hold many documents.
std::string read_input(const Input& file, const ReadOptions& options) {
  std::error_code ignored;
  if (std::filesystem::file_size(file.path, ignored) > vault::kMaxBodyBytes) {
    std::string start(1U << 20U, '\0');
    std::ifstream(file.path, std::ios::binary).read(start.data(), std::ssize(start));
    if (may_be_collection(file, start, options)) return read_file(file.path, kMaxCollectionBytes);
  }
  return read_file(file.path, vault::kMaxBodyBytes);
}

std::vector<std::string> keywords_in(const Item& item, const ReadOptions& options) {
  const std::string_view text = item.text;
  const std::size_t listed = options.keeps_listed_keywords ? item.listed_bytes : 0;
  std::vector<std::string> keywords = keywords_of(text.substr(listed), options.keyword_rule);
  if (listed == 0) return keywords;
  for (const std::string_view keyword : split_at(text.substr(0, listed), ".\n")) {
    if (!keyword.empty()) keywords.emplace_back(keyword);
  }
  std::ranges::sort(keywords);
  keywords.erase(std::unique(keywords.begin(), keywords.end()), keywords.end());
  return keywords;
}

class Pipeline {
 public:
  Pipeline(const ReadOptions& options, const Workers& workers, const Listener& listener)
      : options_(options), workers_(workers), listener_(listener) {}

  void read(const Path& path, bool is_named) {
    const Input file{name_of(path), is_named, path};
    const Reading reading = listener_.reading_of ? listener_.reading_of(file) : options_;
    if (const Skip* skip = std::get_if<Skip>(&reading)) return listener_.on_skip(*skip);
    const auto& options = std::get<ReadOptions>(reading);
    Extraction found = try_to_extract(file, options);
    const bool is_split_unasked =
        found.holds == Extraction::Holds::records && !is_named && options.format == Format::detect;
    if (is_split_unasked && have_colliding_ids(file, found)) read_whole(file, options, found);
    std::erase_if(found.items, [&](const Item& item) {
      if (names_.insert(item.name).second) return false;
      found.skips.push_back(
          {file.name, concat("the id ", item.name, " occurs twice; the first is kept"), true});
      return true;
    });
    std::ranges::for_each(found.warnings, listener_.on_warning);
    std::ranges::for_each(found.skips, listener_.on_skip);
    if (const std::string objection = conflict_of(file, found); !objection.empty()) {
      listener_.on_skip({file.name, objection, true});
      for (const Item& item : found.items) names_.erase(item.name);
      return;
    }
    if (listener_.on_file) listener_.on_file(file, found);
    for (Item& item : found.items) {
      queued_bytes_ += item.text.size() + item.body.size();
      queue_.push_back(std::move(item));
      if (queued_bytes_ >= kQueueBytes) drain();
    }
  }

  void drain() {
    std::vector<Document> documents(queue_.size());
    workers_.for_each(queue_.size(), [&](std::size_t i) {
      Item item = std::move(queue_[i]);
      documents[i].name = item.name;
      if (item.body.size() <= vault::kMaxBodyBytes)
        documents[i].keywords = keywords_in(item, options_);
      documents[i].body = std::move(item.body);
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
  [[nodiscard]] std::string conflict_of(const Input& file, const Extraction& found) const {
    return listener_.conflict_of ? listener_.conflict_of(file, found) : "";
  }

  [[nodiscard]] bool have_colliding_ids(const Input& file, const Extraction& records) const {
    std::unordered_set<std::string_view> own;
    const auto collides = [&](const Item& item) {
      return names_.contains(item.name) || !own.insert(item.name).second;
    };
    return std::ranges::any_of(records.items, collides) || !conflict_of(file, records).empty();
  }

  /// A file that is too large for one document stays as it is, and its collisions are failures.
  static void read_whole(const Input& file, ReadOptions as_text, Extraction& found) {
    as_text.format = Format::text;
    Extraction whole = try_to_extract(file, as_text);
    if (whole.items.empty()) return;
    whole.warnings.push_back(concat(
        file.name,
        ": indexed as one document, since its ids repeat or are taken; name it to see which"));
    found = std::move(whole);
  }

  const ReadOptions& options_;
  const Workers& workers_;
  const Listener& listener_;
  std::unordered_set<std::string> names_;
  std::vector<Item> queue_;
  std::size_t queued_bytes_ = 0;
};

}  // namespace

bool is_converted(const std::string& name, const ReadOptions& options) {
  return !options.converter.empty() &&
         (options.converted.empty() || matches_any(options.converted, name));
}

Extraction try_to_extract(const Input& file, const ReadOptions& options) {
  try {
    return is_converted(file.name, options) ? convert_file(file.path, options)
                                            : extract(file, read_input(file, options), options);
  } catch (const Error& error) {
    return {.skips = {{file.name, error.what(), true}}};
  } catch (const std::bad_alloc&) {
    return {.skips = {{file.name, "there is not enough memory to read it", true}}};
  }
}

void read_documents(std::span<const std::string> paths, const ReadOptions& options,
                    const Workers& workers, const Listener& listener) {
  if (!options.encoding.empty()) require_known_encoding(options.encoding);
  Pipeline pipeline(options, workers, listener);
  walk(paths, options.excluded, std::bind_front(&Pipeline::read, &pipeline), listener.on_skip);
  pipeline.drain();
}

}  // namespace espcks::documents
