#include "audit/run/driver.hpp"

#include <cmath>

#include "audit/json_line.hpp"
#include "audit/profiles.hpp"

namespace espcks::audit::driver {
namespace {

using nlohmann::json;

constexpr std::size_t kTriplesPerTimeout = 20'000;

/// Runs `read`, and turns its error into one about the command's line.
auto reading(const auto& read) {
  try {
    return read();
  } catch (const Error& error) {
    throw Error(concat("wrote a line that breaks the protocol: ", error.what()));
  }
}

json next_object(Peer& peer) {
  const std::string line = peer.receive();
  json object = reading([&] { return parse_line(line); });
  if (!object.is_object()) {
    // Too short to show much of a key.
    throw Error(concat("wrote a line that is not a JSON object, starting \"", line.substr(0, 24),
                       "\"; write anything else to stderr"));
  }
  if (object.contains("error")) {
    const std::string why = reading([&] { return text_field(object, "error"); });
    throw PeerGaveUp("gave up: " + why.substr(0, 400));
  }
  return object;
}

Bytes hex_field(const json& object, const char* name) {
  return reading([&] {
    const std::string& hex = text_field(object, name);
    try {
      return from_hex(hex);
    } catch (const Error& error) {
      throw Error(concat("\"", name, "\" is ", error.what()));
    }
  });
}

const json& part_of(const json& object, const char* name, json::value_t type) {
  if (object.contains(name) && object[name].type() == type) return object[name];
  throw Error(concat("wrote a line that breaks the protocol: \"", name, "\" is missing or not ",
                     type == json::value_t::array ? "a list" : "an object"));
}

void send_frame(Peer& peer, const char* name, ByteView frame) {
  peer.send(concat("{\"", name, "\":\"", to_hex(frame), "\"}"));
}

/// Returns the client's last line, which has "done".
json run_step(Peer& client, const Serve& serve, const char* step, const json& input) {
  client.send(concat(R"({"step":")", step, R"(","input":)",
                     input.dump(-1, ' ', /*ensure_ascii=*/true), "}"));
  for (;;) {
    json line = next_object(client);
    if (line.contains("request") == line.contains("done")) {
      throw Error(R"(wrote a line without exactly one of "request", "done" and "error")");
    }
    if (line.contains("done")) {
      part_of(line, "done", json::value_t::object);
      return line;
    }
    send_frame(client, "reply", serve(hex_field(line, "request")));
  }
}

/// Makes 1.0 and 1 alike. The library sorts an object's keys already.
void normalise(json& value, std::size_t depth) {
  constexpr std::size_t kDeepest = 100;
  constexpr double kExact = 9007199254740992.0;  // 2^53
  if (depth > kDeepest) throw Error(concat("\"leakage\" is nested more than ", kDeepest, " deep"));
  if (value.is_structured()) {
    for (json& item : value) normalise(item, depth + 1);
  } else if (value.is_number_float()) {
    const double number = value;
    if (std::abs(number) > kExact)
      throw Error("a number is too large to compare exactly; write it as a string");
    if (number == std::trunc(number)) value = static_cast<std::int64_t>(number);
  }
}

}  // namespace

std::vector<std::pair<std::string_view, Bytes>> setup(Peer& client, const Serve& serve,
                                                      scheme::Profile profile,
                                                      std::uint32_t capacity, bool needs_keys) {
  const json line =
      run_step(client, serve, "setup", {{"profile", name_of(profile)}, {"capacity", capacity}});
  if (!needs_keys) return {};
  const json& reported = part_of(line["done"], "keys", json::value_t::object);
  std::vector<std::pair<std::string_view, Bytes>> keys;
  for (const char* name : {"msk", "K", "K_T", "K_X", "K_Y", "K_Z"}) {
    keys.emplace_back(name, hex_field(reported, name));
  }
  return keys;
}

void update(Peer& client, const Serve& serve, std::span<const scheme::Triple> triples) {
  json input{{"triples", json::array()}};
  for (const auto& [op, id, w] : triples) {
    input["triples"].push_back(
        {{"op", op == scheme::Op::add ? "add" : "del"}, {"id", to_hex(id)}, {"w", w}});
  }
  client.allow(1 + triples.size() / kTriplesPerTimeout);
  run_step(client, serve, "update", input);
  client.allow(1);
}

std::multiset<Bytes> search(Peer& client, const Serve& serve,
                            const std::vector<std::string>& words) {
  const json line = run_step(client, serve, "search", {{"words", words}});
  std::multiset<Bytes> answer;
  for (const json& id : part_of(line["done"], "answer", json::value_t::array)) {
    answer.insert(reading([&] {
      if (!id.is_string()) throw Error("an id of \"answer\" is not a string");
      return from_hex(id.get_ref<const std::string&>());
    }));
  }
  return answer;
}

Bytes ask(Peer& server, ByteView request) {
  send_frame(server, "request", request);
  return hex_field(next_object(server), "reply");
}

std::string next_leakage(Peer& function) {
  json line = next_object(function);
  return reading([&] {
    if (!line.contains("leakage")) throw Error("\"leakage\" is missing");
    normalise(line["leakage"], 0);
    return line["leakage"].dump();
  });
}

}  // namespace espcks::audit::driver
