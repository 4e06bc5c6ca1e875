#include <nlohmann/json.hpp>

#include "espcks/error.hpp"
#include "leakage/parties/profiles.hpp"
#include "leakage/trace/trace.hpp"
#include "support/text.hpp"
#include "tools/explain/decoded.hpp"
#include "tools/explain/explain.hpp"
#include "tools/report/render.hpp"

namespace espcks::audit {
namespace {

using Json = nlohmann::json;

Json of_decoded(const Decoded& part) {
  using Form = Decoded::Form;
  if (part.form == Form::number || part.form == Form::truth) return Json::parse(part.value);
  if (part.form == Form::bytes || part.form == Form::text) return as_json_text(part.value);
  Json whole = part.form == Form::list ? Json::array() : Json::object();
  for (const Decoded& inner : part.parts) {
    if (part.form == Form::list) whole.push_back(of_decoded(inner));
    if (part.form == Form::record) whole[std::string(inner.name)] = of_decoded(inner);
  }
  return whole;
}

/// One item a line, and ASCII only, so that no name can steer a terminal.
std::string as_item(const Json& item, bool is_first) {
  return concat(is_first ? "\n" : ",\n", item.dump(-1, ' ', /*ensure_ascii=*/true));
}

}  // namespace

// A reader looks through this by eye too, so the two long lists have one item a line.
std::string render_json(const Transcript& transcript) {
  std::string values;
  std::string messages;
  for (std::size_t step = 0; step < transcript.steps.size(); ++step) {
    for (const auto& [line, outputs] : transcript.steps[step].lines) {
      const auto names = split_at(line->outputs, " ");
      for (std::size_t i = 0; i < names.size(); ++i) {
        values += as_item({{"line", line->name},
                           {"party", line->party()},
                           {"name", names[i]},
                           {"value", to_hex(outputs.at(i))}},
                          values.empty());
      }
    }
    const std::vector<Bytes>& frames = transcript.steps[step].frames;
    for (std::size_t i = 0; i < frames.size(); ++i) {
      messages += as_item({{"step", step + 1},
                           {"from", i % 2 == 0 ? "client" : "server"},
                           {"type", wire::type_name(frames[i])},
                           {"hex", to_hex(frames[i])}},
                          messages.empty());
    }
  }
  std::string audit;
  print_json({&transcript.report, 1}, [&](std::string_view part) { audit += part; });
  return concat(R"({"profile":")", name_of(transcript.report.profile), R"(","seed":)",
                transcript.report.seed, ",\n\"values\":[", values, "],\n\"messages\":[", messages,
                "],\n\"audit\":", audit, "}\n");
}

void print_trace_json(std::istream& trace, const Print& print) {
  bool is_first = true;
  read_trace(trace, [&](const Frame& frame) {
    Json item{{"connection", frame.connection},
              {"peer", party::name_of(frame.peer)},
              {"from", frame.is_request ? "client" : "server"},
              {"type", wire::type_name(frame.bytes)}};
    try {
      item["fields"] = of_decoded(decoded(frame.bytes));
    } catch (const Error& error) {
      item.update({{"error", error.what()}, {"hex", to_hex(frame.bytes)}});
    }
    print(concat(is_first ? "{\"frames\":[" : "", as_item(item, is_first)));
    is_first = false;
  });
  print(is_first ? "{\"frames\":[]}\n" : "]}\n");
}

}  // namespace espcks::audit
