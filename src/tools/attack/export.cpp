// The files of `attack --export`. spec/attack.md describes their fields.
#include <nlohmann/json.hpp>

#include "support/text.hpp"
#include "tools/attack/attack.hpp"
#include "tools/report/version.hpp"

namespace espcks::audit {
namespace {

using Json = nlohmann::json;
using attack::Observations;

constexpr std::string_view kViewFormat = "espcks-attack-view";

template <class Value>
Json value_or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

std::string file_of(std::string_view format, Json fields) {
  fields["program"] = version_and_commit();
  return concat(R"({"format":")", format, R"(","version":1,)",
                fields.dump(-1, ' ', /*ensure_ascii=*/true).substr(1), "\n");
}

Json json_of(const Observations::Row& row) {
  Json tags = Json::array();
  for (const auto& [label, is_set] : row.tags)
    tags.push_back({{"label", value_or_null(label)}, {"set", value_or_null(is_set)}});
  return {{"batch", row.batch},
          {"match", value_or_null(row.matches)},
          {"position", value_or_null(row.position)},
          {"cross_tags", tags}};
}

Json json_of(const Observations::Search& search) {
  Json json{{"after_batch", search.after_batch},
            {"terms", search.terms == 0 ? Json() : Json(search.terms)},
            {"s_term", search.rows.empty() ? Json() : Json(search.s_term)},
            {"tokens", search.tokens},
            {"rows", Json::array()},
            {"answer", Json::array()}};
  for (const Observations::Row& row : search.rows) json["rows"].push_back(json_of(row));
  for (const auto& [id, batch] : search.answer)
    json["answer"].push_back({{"id", to_hex(id)}, {"batch", batch}});
  return json;
}

Json json_of(const attack::PriorKnowledge::Version& version) {
  return {{"words", version.words},
          {"added", version.added},
          {"deleted", version.deleted == 0 ? Json() : Json(version.deleted)}};
}

Json words_as_json(const auto& words) {
  Json list = Json::array();
  for (const std::string& word : words) list.push_back(as_json_text(word));
  return list;
}

}  // namespace

std::string view_as_json(const ObservationsByLevel& seen) {
  Json levels;
  for (std::size_t level = 0; level < seen.size(); ++level) {
    Json& json = levels[kLevels.at(level)];
    json["batch_sizes"] = seen.at(level).batch_sizes;
    for (const Observations::Search& search : seen.at(level).searches)
      json["searches"].push_back(json_of(search));
  }
  return file_of(kViewFormat, {{"levels", std::move(levels)}});
}

std::string knowledge_as_json(const GroundTruth& truth, const std::vector<KnownShare>& shares) {
  Json json{{"vocabulary", words_as_json(truth.vocabulary())},
            {"draws", Json::array()},
            {"versions", Json::object()}};
  for (const auto& [run, percent, documents] : shares) {
    const attack::PriorKnowledge knowledge = truth.knowledge_of(documents);
    Json ids = Json::array();
    for (const auto& version : knowledge.versions) {
      ids.push_back(to_hex(version.id));
      json["versions"][to_hex(version.id)] = json_of(version);
    }
    json["draws"].push_back({{"run", run},
                             {"known", percent},
                             {"ids", std::move(ids)},
                             {"unknown_documents", knowledge.unknown_documents}});
  }
  return file_of("espcks-attack-knowledge", json);
}

std::string truth_as_json(const GroundTruth& truth) {
  const History& history = truth.index().history();
  Json json{{"vocabulary", words_as_json(truth.vocabulary())}, {"versions", Json::object()}};
  for (const auto& [id, version] : truth.versions()) {
    const std::string name = history.name_of(id);
    Json& entry = json["versions"][to_hex(id)] = json_of(version);
    entry.update({{"document", as_json_text(name)}, {"dummy", history.dummies.contains(name)}});
  }
  for (std::size_t s = 0; s < history.searches.size(); ++s) {
    json["searches"].push_back({{"words", words_as_json(history.searches[s].query())},
                                {"s_term", as_json_text(truth.index().plan(s).s_term)},
                                {"dummy", history.searches[s].is_dummy}});
  }
  return file_of("espcks-attack-truth", json);
}

bool is_exported_view(std::string_view start) {
  return start.starts_with(concat(R"({"format":")", kViewFormat, "\""));
}

}  // namespace espcks::audit
