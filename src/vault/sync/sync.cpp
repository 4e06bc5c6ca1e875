#include "vault/sync/sync.hpp"

#include "vault/sync/tracker.hpp"

namespace espcks::vault {

AddSummary add_files(const Client& client, AddOptions options, const Workers& workers) {
  options.read.keyword_rule = client.keys().keyword_rule;
  Tracker tracker(client, options);
  AddSummary summary;
  const auto put = [&](Document document) {
    switch (tracker.put(std::move(document))) {
      case Writer::Outcome::added: ++summary.added; break;
      case Writer::Outcome::replaced:
      case Writer::Outcome::reindexed: ++summary.replaced; break;
      case Writer::Outcome::unchanged: ++summary.unchanged; break;
    }
  };
  const auto skip = [&](const documents::Skip& skipped) {
    ++(skipped.is_failure ? summary.failed : summary.skipped);
    tracker.note_unread(skipped);
    options.on_skip(skipped);
  };
  documents::read_documents(options.paths, options.read, workers,
                            {.on_document = put,
                             .reading_of = std::bind_front(&Tracker::begin_file, &tracker),
                             .conflict_of = std::bind_front(&Tracker::conflict_of, &tracker),
                             .on_file = std::bind_front(&Tracker::set_source, &tracker),
                             .on_skip = skip,
                             .on_warning = options.on_warning});
  if (options.prunes) tracker.prune();
  summary.removed = tracker.commit();
  return summary;
}

RemoveSummary remove_documents(const Client& client, const std::vector<std::string>& typed_names,
                               const std::function<void(const std::string&)>& on_warning,
                               const OnDisplaced& on_displaced) {
  const AddOptions nothing_to_add{.on_warning = on_warning, .on_displaced = on_displaced};
  Tracker tracker(client, nothing_to_add);
  RemoveSummary summary;
  // All are looked up before any is erased, so that naming a document twice is no error.
  std::vector<std::string> names;
  for (const std::string& typed : typed_names) {
    const std::vector<std::string> found = tracker.documents_named(typed);
    if (found.empty()) summary.not_found.push_back(typed);
    names.insert(names.end(), found.begin(), found.end());
  }
  for (const std::string& name : names) tracker.remove(name);
  summary.removed = tracker.commit();
  return summary;
}

}  // namespace espcks::vault
