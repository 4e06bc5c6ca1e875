#include <set>

#include "leakage/trace/json_line.hpp"
#include "leakage/trace/json_text.hpp"
#include "tools/workloads/reader.hpp"

namespace espcks::audit {
namespace {

using Json = nlohmann::json;

/// Only a vault's own keywords start with a zero byte.
std::string id_or_word(const Json& value) {
  if (!value.is_string()) throw Error("an id or a word is not a string");
  const auto& text = value.get_ref<const std::string&>();
  if (text.empty() || text.front() == '\0')
    throw Error("an id or a word is empty or starts with a zero byte");
  if (text.size() > UINT16_MAX)
    throw Error(concat("an id or a word is past the limit of ", UINT16_MAX, " bytes"));
  return text;
}

}  // namespace

Step parse_json_step(std::string_view line) {
  // The parser would keep the last of two fields with one name, and its cost grows with nesting.
  std::set<std::string> names;
  std::size_t lists = 0;
  const auto check = [&](int /*depth*/, Json::parse_event_t event, const Json& value) {
    if (event == Json::parse_event_t::key && !names.insert(value.get<std::string>()).second)
      throw Error("a field is given twice");
    const bool opens =
        event == Json::parse_event_t::array_start || event == Json::parse_event_t::object_start;
    if (opens && ++lists > 2) throw Error("a step is one object, and its only list is \"words\"");
    return true;
  };
  const Json object = Json::parse(line, check, /*allow_exceptions=*/false);
  if (!object.is_object()) throw Error("it starts with { and is not one JSON object");
  Step step{.kind = step_named(text_field(object, "step"))};
  for (const auto& [name, value] : object.items()) {
    if (value.is_null()) continue;  // an unused field, as Go and Rust write one
    if (name == "id") {
      step.id = id_or_word(value);
    } else if (name == "words") {
      if (!value.is_array()) throw Error("\"words\" is not a list");
      std::ranges::transform(value, std::back_inserter(step.words), id_or_word);
    } else if (name == "dummy") {
      if (!value.is_boolean()) throw Error("\"dummy\" is not true or false");
      step.is_dummy = value;
    } else if (name != "step" && name != "note") {
      throw Error(concat("unknown field \"", name.substr(0, 40),
                         "\"; expected step, id, words, dummy or note"));
    }
  }
  require_valid(step);
  return step;
}

std::string format_json_lines(const Workload& workload, std::string_view note) {
  std::string lines;
  for (const Step& step : workload) {
    std::vector<JsonText::Field> fields;
    if (lines.empty() && !note.empty()) fields.emplace_back("note", JsonText::string(note));
    fields.emplace_back("step", JsonText::string(name_of(step.kind)));
    if (!step.id.empty()) fields.emplace_back("id", JsonText::string(step.id));
    if (!step.words.empty()) fields.emplace_back("words", JsonText::strings(step.words, ", "));
    if (step.is_dummy) fields.emplace_back("dummy", JsonText::boolean(true));
    lines += JsonText::object(fields).line();
  }
  return lines;
}

}  // namespace espcks::audit
