#include "espcks/documents/read.hpp"

#include "espcks/documents/encoding.hpp"
#include "espcks/documents/keywords.hpp"
#include "espcks/vault/sealing.hpp"

namespace espcks::documents {

void read_documents(std::span<const std::string> paths, const ReadOptions& options,
                    const Listener& listener) {
  const auto read = [&](const Path& path) {
    Document document{.name = name_of(path)};
    try {
      document.body = read_file(path, vault::kMaxBodyBytes);
      const auto text = decode_text(document.body, options.encoding);
      if (!text) return listener.on_skip({document.name, "a binary file", false});
      if (!text->guess.empty()) listener.on_warning(guess_warning(document.name, text->guess));
      document.keywords = keywords_of(text->utf8);
      vault::require_storable(document);
    } catch (const Error& error) {
      return listener.on_skip({document.name, error.what(), true});
    }
    listener.on_document(std::move(document));
  };
  walk(paths, read, listener.on_skip);
}

}  // namespace espcks::documents
