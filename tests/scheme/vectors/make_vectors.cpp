// Makes the files of spec/vectors from the real parties, and compares them. With --write, it also
// writes those that are missing.
#include <nlohmann/json.hpp>

#include <fstream>
#include <iostream>

#include "audit/run/deployment.hpp"
#include "audit/run/negative.hpp"
#include "audit/seen/view.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "scheme/party/session.hpp"
#include "tests/support/formulas.hpp"
#include "tests/support/helpers.hpp"

namespace espcks::testing {
namespace {

using Json = nlohmann::ordered_json;
using namespace espcks::scheme;

class Tape final : public crypto::Random {
 public:
  void fill(std::span<std::uint8_t> bytes) override {
    source_.fill(bytes);
    drawn += to_hex(bytes);
  }

  std::string drawn;

 private:
  crypto::SeededRandom source_{1, "vectors"};
};

Json hex_list(const auto& values) {
  Json list = Json::array();
  for (const auto& value : values) list.push_back(to_hex(value));
  return list;
}

class Script {
 public:
  explicit Script(Profile profile)
      : deployment_({.profile = profile, .capacity = 80, .sink = [this](auto& f) { record(f); }},
                    tape_) {
    const auto hex = [](const auto& key) { return to_hex(key.expose()); };
    finish_step("setup", {{"profile", audit::name_of(profile)}, {"capacity", param_.capacity}},
                {{"vault", to_hex(param_.vault)},
                 {"K_T", hex(sk_.K_T)},
                 {"K_X", hex(sk_.K_X)},
                 {"K_Y", hex(sk_.K_Y)},
                 {"K_Z", hex(sk_.K_Z)},
                 {"K", hex(sk_.K)},
                 {"msk", hex(sk_.msk)}});
  }

  void update(const std::vector<Triple>& L) {
    deployment_.update(L);
    const audit::SeenUpdate seen = view().updates.back();
    const auto m = static_cast<Position>(seen.cells.size());
    r_ = seen.begin.r;
    const std::uint32_t filter = filter_of(param_, seen.begin.batch);
    Json input = Json::array();
    Json values{{"r", to_hex(r_)},
                {"filter", filter},
                {"m", m},
                {"filter_key", to_hex(filter_key(sk_, param_, filter).expose())},
                {"triples", Json::array()},
                {"counters", Json::array()}};
    for (const Triple& triple : L) {
      input.push_back({{"op", triple.op == Op::add ? "add" : "del"},
                       {"id", to_hex(triple.id)},
                       {"w", triple.w}});
      values["triples"].push_back(values_of(triple, seen, m));
    }
    for (const auto& [w, cnt] : counts_) {
      const auto f1 = Prf(sk_.K).wide(Tuple("f1", r_, w));
      const Ecnt ecnt = *std::ranges::find(seen.ecnts, leading<Prefix>(f1), leading<Prefix>);
      values["counters"].push_back({{"w", w},
                                    {"cnt", cnt},
                                    {"F_1", to_hex(f1)},
                                    {"F_2", to_hex(Prf(sk_.K)(Tuple("f2", w, r_)))},
                                    {"ecnt", to_hex(ecnt)}});
    }
    finish_step("update", {{"triples", input}}, values);
  }

  void search(const std::vector<Keyword>& words) {
    const Query Q(words.begin(), words.end());
    const std::set<Id> answer = deployment_.search(Q);
    const audit::View whole = view();
    const audit::SeenSearch& seen = whole.searches.back();
    const STerm s_term = lfka::compare(Q, seen.found, sk_.K, r_);
    Json rows = Json::array();
    for (const audit::SeenRow& row : seen.rows) {
      const Probe probe = row.probe.value_or(Probe{});
      const std::uint32_t filter = row.positions.filter;
      const auto m = static_cast<Position>(whole.updates.at(filter).cells.size());
      rows.push_back({{"saddr", to_hex(row.saddr)},
                      {"xtokens", hex_list(row.xtokens)},
                      {"xtags", hex_list(row.xtags)},
                      {"filter", filter},
                      {"S", positions_of({row.saddr, row.xtokens}, row.alpha, m)},
                      {"d0", to_hex(probe.d0)},
                      {"d1", to_hex(probe.d1)},
                      {"K_0'", to_hex(row.opened)},
                      {"match", row.matches}});
    }
    finish_step("search", {{"words", words}},
                {{"T", hex_list(seen.ftokens)},
                 {"s_term", s_term.w},
                 {"cnt", s_term.cnt},
                 {"rows", rows},
                 {"answer", hex_list(answer)}});
  }

  Json steps = Json::array();
  std::vector<Bytes> requests;

 private:
  void record(const audit::Frame& frame) {
    builder_.add(frame);
    if (frame.is_request) requests.emplace_back(frame.bytes.begin(), frame.bytes.end());
    messages_.push_back({{"type", wire::type_name(frame.bytes)}, {"hex", to_hex(frame.bytes)}});
  }

  [[nodiscard]] audit::View view() const { return audit::ViewBuilder(builder_).finish({}); }

  Json values_of(const Triple& triple, const audit::SeenUpdate& seen, Position m) {
    Prfs F(sk_);
    const std::uint64_t cnt = ++counts_[triple.w];
    const auto entries = seen.entries.slice(0, seen.entries.size());
    const Entry entry = *std::ranges::find(entries, F.address(triple.w, cnt), &Entry::addr);
    const Point xtag = xtag_of(sk_, triple);
    return {{"cnt", cnt},
            {"addr", to_hex(entry.addr)},
            {"pad", to_hex(F.pad(triple.w, cnt))},
            {"val", to_hex(entry.val)},
            {"X", to_hex(F.x(triple.w))},
            {"Y", to_hex(F.y(triple.id_op()))},
            {"Z", to_hex(F.z(triple.w, cnt))},
            {"alpha", to_hex(entry.alpha)},
            {"xtag", to_hex(xtag)},
            {"hinds", hash_positions(xtag, m)}};
  }

  void finish_step(const char* kind, const Json& input, const Json& values) {
    steps.push_back({{"step", kind},
                     {"input", input},
                     {"random", std::exchange(tape_.drawn, {})},
                     {"values", values},
                     {"messages", std::exchange(messages_, Json::array())}});
  }

  Tape tape_;
  Json messages_ = Json::array();
  audit::ViewBuilder builder_;
  audit::Deployment deployment_;
  const Keys& sk_ = deployment_.keys();
  const Parameters& param_ = deployment_.param();
  Nonce r_{};
  std::map<Keyword, std::uint64_t> counts_;
};

void play(Script& script) {
  const std::string long_word(70, 'w');
  script.search({"a"});
  script.update({add(1, "a"), add(1, "b"), add(1, "café"), add(1, long_word), add(2, "a"),
                 add(2, "b"), add(3, "b"), add(3, "café"), add(3, long_word)});
  script.search({long_word, "café", "b", "a"});
  script.update({});
  std::vector<Triple> past_smallest_filter;
  for (std::uint8_t id = 10; id < 76; ++id) past_smallest_filter.push_back(add(id, "b"));
  script.update(past_smallest_filter);
  script.update({del(2, "a"), del(2, "b"), add(4, "b"), add(4, "café")});
  script.search({"b", "a", "b"});
  script.search({"café"});
  script.search({"a", "absent"});
}

/// Ids in which every byte counts, with pairs that differ only in their first or last byte.
void play_with_wide_ids(Script& script) {
  crypto::SeededRandom random(1, "ids");
  std::vector<Id> ids = random.draw_many<Id>(5);
  ids[1] = masked(ids[0], Id{{0x80}});
  ids[3] = ids[2];
  ids[3].back() ^= 1U;
  std::vector<Triple> additions;
  for (const Id& id : ids) additions.push_back({Op::add, id, "a"});
  for (const Id& id : std::span(ids).first(4)) additions.push_back({Op::add, id, "b"});
  script.update(additions);
  script.search({"a"});
  script.update({{Op::del, ids[1], "a"},
                 {Op::del, ids[1], "b"},
                 {Op::del, ids[2], "a"},
                 {Op::del, ids[2], "b"}});
  script.search({"a", "b"});
}

/// The requests and replies of a conversation with a server that has been sent `script`.
std::pair<std::vector<Bytes>, std::vector<Bytes>> converse(
    const std::vector<Bytes>& script, const audit::NegativeCase& conversation) {
  store::MemoryStore store;
  party::Session session(store, party::Role::owner);
  for (const Bytes& request : script) session.exchange(request);
  std::vector<Bytes> requests;
  std::vector<Bytes> replies;
  for (const wire::Message& request : conversation.requests) {
    replies.push_back(session.exchange(requests.emplace_back(wire::encode(request))));
  }
  return {requests, replies};
}

/// Lists the cases, having checked that each has the fault that it is named for.
Json negative_cases(const std::vector<Bytes>& script) {
  Json json{{"version", 1}};
  for (const audit::MalformedFrame& malformed : audit::malformed_frames()) {
    if (error_of([&] { wire::decode(malformed.valid); }) != "no error" ||
        error_of([&] { wire::decode(malformed.frame); }) == "no error") {
      throw Error("not a negative case: " + malformed.fault);
    }
    json["malformed"].push_back({{"fault", malformed.fault},
                                 {"valid", to_hex(malformed.valid)},
                                 {"frame", to_hex(malformed.frame)}});
  }
  for (const audit::NegativeCase& refused : audit::refused_requests(script)) {
    const auto [requests, replies] = converse(script, refused);
    const auto is_refusal = [](const Bytes& reply) { return wire::type_name(reply) == "Refusal"; };
    if (std::ranges::find_if(replies, is_refusal) != replies.end() - 1) {
      throw Error("not a negative case: " + refused.fault);
    }
    json["refused"].push_back({{"fault", refused.fault}, {"requests", hex_list(requests)}});
  }
  for (const audit::NegativeCase& interrupted : audit::interrupted_requests(script)) {
    const auto [requests, replies] = converse(script, interrupted);
    json["interrupted"].push_back({{"fault", interrupted.fault},
                                   {"requests", hex_list(requests)},
                                   {"replies", hex_list(replies)}});
  }
  return json;
}

int run(bool writes_missing) {
  std::map<std::string, Json> files;
  for (const Profile profile : {Profile::paper, Profile::repaired}) {
    Script script(profile);
    play(script);
    files[std::string(audit::name_of(profile))] = {{"version", 1}, {"steps", script.steps}};
    if (profile == Profile::repaired) files["negative"] = negative_cases(script.requests);
  }
  Script wide(Profile::repaired);
  play_with_wide_ids(wide);
  files["wide-ids"] = {{"version", 1}, {"steps", wide.steps}};
  int differing = 0;
  for (const auto& [name, json] : files) {
    const Path path = source_path("spec/vectors/" + name + ".json");
    const std::string text = json.dump(1) + "\n";
    if (writes_missing && !std::filesystem::exists(path)) std::ofstream(path) << text;
    const bool is_same = read_file(path, 1U << 24U) == text;
    std::cout << path.string() << (is_same ? " is reproduced\n" : " DIFFERS\n");
    if (!is_same) differing = 1;
  }
  return differing;
}

}  // namespace
}  // namespace espcks::testing

int main(int argc, char** argv) try {
  return espcks::testing::run(argc == 2 && std::string_view(argv[1]) == "--write");
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
