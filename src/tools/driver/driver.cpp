#include "tools/driver/driver.hpp"

#include "leakage/parties/profiles.hpp"
#include "leakage/trace/json_line.hpp"
#include "leakage/trace/json_text.hpp"
#include "tools/driver/leakage_value.hpp"

namespace espcks::audit {
namespace {

using Json = nlohmann::json;

/// An update gets one more timeout for each group of this many triples.
constexpr std::size_t kTriplesPerTimeout = 20'000;

[[noreturn]] void throw_bad_line(std::string_view what_is_wrong) {
  throw CommandFailed(Ending::broke_protocol, concat("wrote a line ", what_is_wrong));
}

/// Runs `read` on a command's line, and blames the command for any error.
auto reading(const auto& read) {
  try {
    return read();
  } catch (const Error& error) {
    throw_bad_line(concat("that breaks the protocol: ", error.what()));
  }
}

/// Go and Rust write every field of a struct, and an unused one as null or as "".
void erase_unused_fields(Json& object) {
  for (const char* name : {"request", "reply", "done", "error"}) {
    if (object.contains(name) && object[name].is_null()) object.erase(name);
  }
  const auto is_empty = [&](const char* name) {
    return object.contains(name) && object[name].is_string() && text_field(object, name).empty();
  };
  const auto has = [&](const char* name) { return object.contains(name) && !is_empty(name); };
  if (is_empty("request") && has("done")) object.erase("request");
  if (is_empty("error") && (has("request") || has("reply") || has("done") || has("leakage")))
    object.erase("error");
}

/// Throws if the line is not an object, or says that the command gives up.
Json object_in(const std::string& line) {
  if (trimmed(line).empty())
    throw_bad_line("that is blank; write one JSON object and one line end");
  if (trimmed(line) == "{")
    throw_bad_line("that only opens an object; write each object on one line, with no indentation");
  Json object = reading([&] { return parse_line(line); });
  if (!object.is_object()) {
    // The line may hold a key, so only its start is shown.
    throw_bad_line(concat("that is not a JSON object, starting \"", line.substr(0, 24),
                          "\"; write anything else to stderr"));
  }
  erase_unused_fields(object);
  if (object.contains("error")) {
    const std::string why = reading([&] { return text_field(object, "error"); });
    throw CommandFailed(Ending::gave_up, "gave up: " + why.substr(0, 400));
  }
  return object;
}

Bytes hex_field(const Json& object, const char* name) {
  return reading([&] {
    const std::string& hex = text_field(object, name);
    try {
      return from_hex(hex);
    } catch (const Error& error) {
      throw Error(concat("\"", name, "\" is ", error.what()));
    }
  });
}

/// For a field that must be a list or an object.
const Json& nested_field(const Json& object, const char* name, Json::value_t type) {
  if (object.contains(name) && object[name].type() == type) return object[name];
  throw_bad_line(concat("that breaks the protocol: \"", name, "\" is missing or not ",
                        type == Json::value_t::array ? "a list" : "an object"));
}

void send_frame(DriverProcess& process, const char* name, ByteView frame) {
  process.send(JsonText::object({{name, JsonText::hex(frame)}}).text());
}

/// Starts a step of the client, and passes its requests to the server until it says "done".
/// Returns the value of that field.
Json run_step(DriverProcess& client, const Serve& server, const char* step, const JsonText& input) {
  client.send(JsonText::object({{"step", JsonText::string(step)}, {"input", input}}).text());
  for (;;) {
    Json line = object_in(client.receive());
    if (line.contains("request") == line.contains("done")) {
      throw_bad_line(R"(without exactly one of "request", "done" and "error")");
    }
    if (line.contains("done")) {
      nested_field(line, "done", Json::value_t::object);
      return std::move(line["done"]);  // a copy would recurse as deep as the client has nested it
    }
    send_frame(client, "reply", server(hex_field(line, "request")));
  }
}

}  // namespace

ReportedKeys DriverClient::setup(scheme::Profile profile, std::uint32_t capacity) {
  const JsonText input = JsonText::object(
      {{"capacity", JsonText::number(capacity)}, {"profile", JsonText::string(name_of(profile))}});
  const Json done = run_step(*process_, server_, "setup", input);
  if (!reports_keys_) return {};
  const Json& reported = nested_field(done, "keys", Json::value_t::object);
  ReportedKeys keys;
  for (const char* name : {"msk", "K", "K_T", "K_X", "K_Y", "K_Z"}) {
    keys.push_back({name, hex_field(reported, name)});
  }
  return keys;
}

void DriverClient::update(std::span<const scheme::Triple> triples) {
  std::vector<JsonText> items;
  for (const auto& [op, id, w] : triples) {
    items.push_back(
        JsonText::object({{"id", JsonText::hex(id)},
                          {"op", JsonText::string(op == scheme::Op::add ? "add" : "del")},
                          {"w", JsonText::string(w)}}));
  }
  process_->scale_timeout(1 + triples.size() / kTriplesPerTimeout);
  run_step(*process_, server_, "update", JsonText::object({{"triples", JsonText::list(items)}}));
  process_->scale_timeout(1);
}

ReportedIds DriverClient::search(const std::vector<std::string>& words) {
  const Json done = run_step(*process_, server_, "search",
                             JsonText::object({{"words", JsonText::strings(words)}}));
  ReportedIds answer;
  // That is how Go writes a list to which nothing was added.
  if (done.contains("answer") && done["answer"].is_null()) return answer;
  for (const Json& id : nested_field(done, "answer", Json::value_t::array)) {
    answer.insert(reading([&] {
      if (!id.is_string()) throw Error("an id of \"answer\" is not a string");
      return from_hex(id.get_ref<const std::string&>());
    }));
  }
  return answer;
}

Bytes DriverServer::exchange(ByteView request) {
  send_frame(*process_, "request", request);
  return hex_field(object_in(process_->receive()), "reply");
}

std::string next_leakage(DriverProcess& function) {
  const std::string line = function.receive();
  object_in(line);
  return reading([&] { return canonical_leakage(line); });
}

}  // namespace espcks::audit
