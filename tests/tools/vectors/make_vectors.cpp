// Makes the files of spec/vectors from the plain and the tuned algorithms, and compares them. With
// --write, it also writes those that are missing.
#include <nlohmann/json.hpp>

#include <fstream>
#include <iostream>

#include "leakage/view/view.hpp"
#include "scheme/crypto/seeded_random.hpp"
#include "scheme/party/session.hpp"
#include "tests/helpers/agreement.hpp"
#include "tests/helpers/helpers.hpp"
#include "tools/gate/server/negative_cases.hpp"
#include "tools/gate/small_histories.hpp"

namespace espcks::testing {
namespace {

using Json = nlohmann::ordered_json;
using namespace espcks::scheme;
using crypto::Prf;
using crypto::Tuple;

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

/// The messages are those of both versions, and the values are those that the plain one shows.
class Script final : public audit::Client {
 public:
  explicit Script(Profile profile, KeywordBound bound = {})
      : plain_(profile, 80, tape_, plain_run_.sink(),
               ref::Watch(std::bind_front(&Script::see, this)), bound),
        tuned_(
            {.profile = profile, .capacity = 80, .sink = tuned_run_.sink(), .keyword_bound = bound},
            same_tape_) {
    Json values{{"vault", to_hex(param_.vault)}, {"K_T", hex("A1.4")}};
    for (std::size_t i = 0; i < 3; ++i)
      values[std::array{"K_X", "K_Y", "K_Z"}.at(i)] = hex("A1.5", 0, i);
    values.update({{"K", hex("A1.6")}, {"msk", hex("A1.7")}});
    Json input{{"profile", audit::name_of(profile)}, {"capacity", param_.capacity}};
    if (bound) input["pad_counters"] = *bound;
    finish_step("setup", input, values);
  }

  void update(std::span<const Triple> L) override {
    plain_.update(L);
    tuned_.update(L);
    const ref::State& st = plain_.owner().st;
    const std::uint32_t filter = filter_of(param_, st.batch);
    Json input = Json::array();
    Json values{{"r", hex("A2.23")},
                {"filter", filter},
                {"m", st.BF.size()},
                {"filter_key", to_hex(filter_key(sk_, param_, filter).expose())},
                {"triples", Json::array()},
                {"counters", Json::array()}};
    for (const Triple& triple : L) {
      values["triples"].push_back(values_of(triple, input.size()));
      input.push_back({{"op", triple.op == Op::add ? "add" : "del"},
                       {"id", to_hex(triple.id)},
                       {"w", triple.w}});
    }
    const auto r = leading<Nonce>(output("A2.23"));
    for (const auto& [w, cnt] : std::map(st.Cnt.begin(), st.Cnt.end())) {
      values["counters"].push_back(
          {{"w", w},
           {"cnt", cnt},
           {"F_1", to_hex(Prf(sk_.K).wide(Tuple("f1", r, w)))},
           {"F_2", to_hex(Prf(sk_.K)(Tuple("f2", w, r)))},
           {"ecnt", to_hex(lfka::freq_setup(sk_.K, {{w, cnt}}, r).at(0))}});
    }
    if (plain_.owner().B) values["dummies"] = dummies_under(r);
    finish_step("update", {{"triples", input}}, values);
  }

  audit::Answer search(const audit::Words& words) override {
    const Query Q(words.begin(), words.end());
    audit::Answer answer = plain_.search(words);
    if (tuned_.search(words) != answer)
      throw Error("the plain and the tuned code answer differently");
    const audit::View view = view_so_far();
    const audit::SeenSearch& seen = view.searches.back();
    Json rows = Json::array();
    for (const audit::SeenRow& row : seen.rows) {
      const std::size_t j = rows.size();
      Json xtags = Json::array();
      while (xtags.size() + 1 < Q.size())
        xtags.push_back(hex("A3.27", j * (Q.size() - 1) + xtags.size()));
      rows.push_back({{"saddr", hex("A3.12", j)},
                      {"xtokens", hex_list(row.xtokens)},
                      {"xtags", xtags},
                      {"filter", row.positions.filter},
                      {"S", positions_in(output("A3.41", j, 2))},
                      {"d0", hex("A3.41", j, 0)},
                      {"d1", hex("A3.41", j, 1)},
                      {"K_0'", to_hex(row.opened)},
                      {"match", output("A3.47", j) == Bytes{1}}});
    }
    finish_step("search", {{"words", words}},
                {{"T", hex_list(seen.ftokens)},
                 {"s_term", text_of(output("A3.8"))},
                 {"cnt", from_big_endian<std::uint64_t>(output("A3.8", 0, 1))},
                 {"rows", rows},
                 {"answer", hex_list(answer)}});
    return answer;
  }

  Json steps = Json::array();
  std::vector<Bytes> requests;

 private:
  void see(std::string_view line, std::vector<Bytes> outputs) {
    shown_[line].push_back(std::move(outputs));
  }

  /// What a line showed the `turn`th time that it ran in this step.
  const Bytes& output(std::string_view line, std::size_t turn = 0, std::size_t index = 0) {
    return shown_[line].at(turn).at(index);
  }
  std::string hex(std::string_view line, std::size_t turn = 0, std::size_t index = 0) {
    return to_hex(output(line, turn, index));
  }

  static std::vector<Position> positions_in(ByteView bytes) {
    std::vector<Position> positions;
    for (; !bytes.empty(); bytes = bytes.subspan(4))
      positions.push_back(from_big_endian<Position>(bytes));
    return positions;
  }

  [[nodiscard]] audit::View view_so_far() const {
    audit::ViewBuilder builder;
    for (std::size_t i = 0; i < tuned_run_.frames.size(); ++i) {
      builder.add({.is_request = i % 2 == 0, .bytes = tuned_run_.frames[i]});
    }
    return builder.finish({});
  }

  Json values_of(const Triple& triple, std::size_t i) {
    Prfs F(sk_);
    const auto cnt = from_big_endian<std::uint64_t>(output("A2.9", i));
    Json hinds;
    while (hinds.size() < kHashes)
      hinds.push_back(from_big_endian<Position>(output("A2.19", i * kHashes + hinds.size())));
    return {{"cnt", cnt},
            {"addr", hex("A2.11", i)},
            {"pad", to_hex(F.pad(triple.w, cnt))},
            {"val", hex("A2.13", i)},
            {"X", to_hex(F.x(triple.w))},
            {"Y", to_hex(F.y(triple.id_op()))},
            {"Z", to_hex(F.z(triple.w, cnt))},
            {"alpha", hex("A2.15", i)},
            {"xtag", hex("A2.17", i)},
            {"hinds", hinds}};
  }

  /// In the order of their numbers, which follow those of the counters.
  Json dummies_under(const Nonce& r) {
    Json dummies = Json::array();
    const std::size_t length = output("A2.24").size() / sizeof(Ecnt);
    for (std::uint64_t i = plain_.owner().st.Cnt.size(); i < length; ++i)
      dummies.push_back(to_hex(Prf(sk_.K).wide(Tuple("dummy", r, i))));
    return dummies;
  }

  void finish_step(const char* kind, const Json& input, const Json& values) {
    const std::vector<Bytes>& frames = plain_run_.frames;
    if (frames != tuned_run_.frames) throw Error("the plain and the tuned code send other bytes");
    Json messages = Json::array();
    for (std::size_t i = 2 * requests.size(); i < frames.size(); ++i) {
      if (i % 2 == 0) requests.push_back(frames[i]);
      messages.push_back({{"type", wire::type_name(frames[i])}, {"hex", to_hex(frames[i])}});
    }
    steps.push_back({{"step", kind},
                     {"input", input},
                     {"random", std::exchange(tape_.drawn, {})},
                     {"values", values},
                     {"messages", messages}});
    shown_.clear();
  }

  std::map<std::string_view, std::vector<std::vector<Bytes>>> shown_;
  Tape tape_;
  Tape same_tape_;
  Outcome plain_run_;
  Outcome tuned_run_;
  audit::RefDeployment plain_;
  audit::Deployment tuned_;
  const Keys& sk_ = plain_.owner().sk;
  const Parameters& param_ = plain_.owner().param;
};

void play(Script& script) {
  const std::string long_word(70, 'w');
  script.search({"a"});
  script.update(std::vector<Triple>{add(1, "a"), add(1, "b"), add(1, "café"), add(1, long_word),
                                    add(2, "a"), add(2, "b"), add(3, "b"), add(3, "café"),
                                    add(3, long_word)});
  script.search({long_word, "café", "b", "a"});
  script.update(std::vector<Triple>{});
  std::vector<Triple> past_smallest_filter;
  for (std::uint8_t id = 10; id < 76; ++id) past_smallest_filter.push_back(add(id, "b"));
  script.update(past_smallest_filter);
  script.update(std::vector<Triple>{del(2, "a"), del(2, "b"), add(4, "b"), add(4, "café")});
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
  script.update(std::vector<Triple>{{Op::del, ids[1], "a"},
                                    {Op::del, ids[1], "b"},
                                    {Op::del, ids[2], "a"},
                                    {Op::del, ids[2], "b"}});
  script.search({"a", "b"});
}

/// With the bound 5, C is empty, then as long as the triples, and then as long as the bound. At
/// last it has no dummy left.
void play_with_padding(Script& script) {
  script.update(std::vector<Triple>{});
  script.update(std::vector<Triple>{add(1, "a"), add(2, "a"), add(2, "b")});
  script.search({"a", "b"});
  script.update(std::vector<Triple>{del(1, "a"), add(3, "a"), add(3, "c")});
  script.search({"a", "absent"});
  script.update(std::vector<Triple>{add(4, "d"), add(4, "e")});
  script.search({"a"});
}

/// Gives each Cells frame by its hash, since it takes 59 KB.
void hash_cells(Json& step) {
  for (Json& message : step["messages"]) {
    if (message["type"] != "Cells") continue;
    message["sha256"] = to_hex(crypto::sha256(from_hex(message["hex"].get<std::string>())));
    message.erase("hex");
  }
}

/// Also leaves out the intermediate values.
void shorten(Json& step) {
  const Json values = std::exchange(step["values"], Json::object());
  if (values.contains("answer")) step["values"]["answer"] = values["answer"];
  hash_cells(step);
}

/// The file is frozen, so a history that the gate has gained since is not in it.
Json small_cases() {
  const std::string frozen = read_file(source_path("spec/vectors/small-cases.json"), 1U << 24U);
  Json json{{"version", 1}};
  for (const audit::SmallHistory& small : audit::small_histories()) {
    if (frozen.find(concat("\"name\": \"", small.name, "\"")) == std::string::npos) continue;
    const Profile profile = small.needs_paper ? Profile::paper : Profile::repaired;
    const audit::History history =
        make_seeded_history(small.workload, audit::update_policy_of(profile), 1);
    Script script(profile);
    play(history, script);
    for (Json& step : script.steps) shorten(step);
    json["cases"].push_back({{"name", small.name}, {"steps", script.steps}});
  }
  return json;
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
  Script padded(Profile::repaired, 5);
  play_with_padding(padded);
  for (Json& step : padded.steps) hash_cells(step);
  files["padded-counters"] = {{"version", 1}, {"steps", padded.steps}};
  files["small-cases"] = small_cases();
  int differing = 0;
  for (const auto& [name, json] : files) {
    const Path path = source_path("spec/vectors/" + name + ".json");
    const std::string text = json.dump(1, ' ', /*ensure_ascii=*/name == "small-cases") + "\n";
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
