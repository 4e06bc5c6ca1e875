#include "tools/gate/export.hpp"

#include "leakage/run.hpp"
#include "leakage/trace/json_text.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "scheme/fuzzing/samples.hpp"
#include "support/text.hpp"
#include "tools/gate/server/conversations.hpp"
#include "tools/gate/server/negative_cases.hpp"
#include "tools/gate/small_histories.hpp"

namespace espcks::audit {
namespace {

constexpr std::string_view kIndexStart = R"({"format":"espcks-frames","version":1,)";
constexpr std::string_view kTraceNote = "exported by espcks gate";
constexpr std::size_t kMutantsOfEachType = 12;
/// Two edge conversations take tens of megabytes, which is too much for a project's test data.
constexpr std::size_t kMostBytesInAConversation = 4U << 20U;

struct NamedFrame {
  std::string name;
  Bytes bytes;
};

std::vector<NamedFrame> corpus(crypto::Random& random) {
  std::vector<NamedFrame> frames{{"empty", {}}};
  for (const wire::Message& message : sample_messages()) {
    const std::string type = ascii_lower(wire::name_of(message));
    const Bytes valid = wire::encode(message);
    Bytes longer = valid;
    longer.push_back(0);
    frames.insert(frames.end(), {{type, valid},
                                 {type + "-long", longer},
                                 {type + "-short", wire::slice(valid, 0, valid.size() - 1)}});
    for (std::size_t i = 1; i <= kMutantsOfEachType; ++i) {
      Bytes mutant = valid;
      (i % 2 == 0 ? change_field : change_bytes)(mutant, random);
      frames.push_back({concat(type, "-mutant-", i), mutant});
    }
  }
  std::size_t number = 0;
  for (const MalformedFrame& malformed : malformed_frames())
    frames.push_back({concat("malformed-", ++number), malformed.frame});
  return frames;
}

std::string why_rejected(ByteView frame) try {
  wire::decode(frame);
  return "";
} catch (const Error& error) {
  return error.what();
}

std::string index_of(const std::vector<NamedFrame>& frames) {
  std::string items;
  for (const auto& [name, bytes] : frames) {
    const std::string why = why_rejected(bytes);
    const JsonText item =
        JsonText::object({{"file", JsonText::string("corpus/" + name)},
                          {"accept", JsonText::boolean(why.empty())},
                          {"why", why.empty() ? JsonText::null() : JsonText::string(why)}});
    items += concat(items.empty() ? "\n" : ",\n", item.text());
  }
  return concat(kIndexStart, R"("frames":[)", items, "\n]}\n");
}

/// The strings that a fuzzer is unlikely to find by itself, in libFuzzer's format.
std::string dictionary() {
  std::string text;
  const auto add = [&](std::string_view name, ByteView bytes) {
    text += concat(name, "=\"");
    for (const std::uint8_t& byte : bytes) text += "\\x" + to_hex({&byte, 1});
    text += "\"\n";
  };
  for (const wire::Message& message : sample_messages())
    add(wire::name_of(message), ByteView(wire::encode(message)).first(2));
  for (const std::uint32_t count : {0U, 1U, 63U, 64U, 65U, wire::kMaxTriples, UINT32_MAX})
    add(concat("count_", count), big_endian(count));
  add("generator", crypto::power_of_g({{1}}));
  add("group_order", from_hex("edd3f55c1a631258d69cf7a2def9de1400000000000000000000000000000010"));
  add("field_prime", from_hex(concat("ed", std::string(60, 'f'), "7f")));
  return text;
}

Frames requests_of(const Workload& workload, scheme::Profile profile, std::uint64_t seed) {
  Frames requests;
  const auto record = [&](const Frame& frame) {
    if (frame.is_request) requests.emplace_back(frame.bytes.begin(), frame.bytes.end());
  };
  crypto::SeededRandom random(seed, "parties");
  run_history(make_seeded_history(workload, update_policy_of(profile), seed), profile, random, {},
              record);
  return requests;
}

}  // namespace

void export_test_files(scheme::Profile profile, std::uint64_t seed,
                       const std::function<void(const std::string&, std::string_view)>& write) {
  crypto::SeededRandom random(seed, "export");
  const std::vector<NamedFrame> frames = corpus(random);
  write("index.json", index_of(frames));
  for (const auto& [name, bytes] : frames) write("corpus/" + name, text_of(bytes));
  write("frames.dict", dictionary());

  const auto write_conversation = [&](const std::string& name, const Frames& requests) {
    std::size_t bytes = 0;
    for (const Bytes& request : requests) bytes += request.size();
    if (bytes <= kMostBytesInAConversation)
      write(concat("conversations/", name, ".jsonl"), trace_of(requests, kTraceNote));
  };
  for (const SmallHistory& small : small_histories()) {
    if (small.concerns_server)
      write_conversation("history-" + small.name, requests_of(small.workload, profile, seed));
  }
  for (const Conversation& negative : negative_conversations(profile))
    write_conversation("negative-" + negative.name, negative.make_script(random).requests);
  for (const Conversation& edge : edge_conversations(profile))
    write_conversation("edges-" + edge.name, edge.make_script(random).requests);
}

bool is_export_index(std::string_view start) { return start.starts_with(kIndexStart); }

}  // namespace espcks::audit
