#include "audit/explain/listing.hpp"

#include "audit/explain/decoded.hpp"
#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

using Ran = Recital::Ran;

/// The line that sends a message. One that no line sends comes before the first.
std::string_view sender_of(std::string_view type, Recital::Step::Kind step) {
  if (step == Recital::Step::Kind::setup) return "A1.11";
  if (step == Recital::Step::Kind::update) return "A2.26";
  static const std::map<std::string_view, std::string_view> senders{
      {"Tokens", "A3.4"},     {"Frequencies", "A3.7"}, {"Rows", "A3.20"},
      {"Positions", "A3.34"}, {"Probes", "A3.44"},     {"Matches", "A3.52"}};
  return senders.contains(type) ? senders.at(type) : "";
}

class Listing {
 public:
  Listing(Page& page, const Recital::Step& step, const Recital& recital, bool is_whole)
      : page_(page), step_(step), recital_(recital), is_whole_(is_whole) {}

  void write() {
    write_messages("");
    write_lines(step_.lines);
  }

 private:
  void write_lines(std::span<const Ran> lines) {
    while (!lines.empty()) {
      const Line& line = *lines.front().line;
      std::size_t used = 1;
      if (line.loop_end.empty()) {
        write_line(lines.front());
      } else {
        while (lines[used].line->name != line.loop_end) ++used;
        write_loop(lines.first(used));
      }
      lines = lines.subspan(used);
    }
  }

  void write_loop(std::span<const Ran> lines) {
    const Line& head = *lines.front().line;
    std::vector<std::span<const Ran>> turns;
    while (!lines.empty()) {
      turns.emplace_back(lines.begin(), std::ranges::find(lines.subspan(1), &head, &Ran::line));
      lines = lines.subspan(turns.back().size());
    }
    const auto is_new = [&](std::span<const Ran> turn) {
      return std::ranges::any_of(turn, [&](const Ran& ran) { return !shown_.contains(ran.line); });
    };
    for (auto turn = turns.begin(); turn != turns.end();) {
      const auto next_new = std::find_if(turn, turns.end(), is_new);
      const auto folded = static_cast<std::size_t>(next_new - turn);
      if (folded > 0) {
        page_.fold(concat(counted(folded, "more turn"), " of the loop ", head.name, "-",
                          head.loop_end.substr(3)));
      }
      for (const auto end = folded > 0 ? next_new : turn + 1; turn != end; ++turn) {
        write_line(turn->front());
        write_lines(turn->subspan(1));
      }
      if (folded > 0) page_.end_fold();
    }
  }

  void write_line(const Ran& ran) {
    const Line& line = *ran.line;
    shown_.insert(&line);
    const char* key =
        recital_.report.profile == scheme::Profile::repaired ? "(FILTERKEY(f)" : "(msk";
    std::string values;
    const auto names = split_at(line.outputs, " ");
    for (std::size_t i = 0; i < names.size(); ++i) {
      values += concat(i == 0 ? "" : ", ", names[i], " = ", shown(names[i], ran.outputs.at(i)));
    }
    page_.listing({line.name, std::string(line.party()), replaced(line.formula, "(msk", key),
                   values, line.notes});
    write_messages(line.name);
  }

  void write_messages(std::string_view line) {
    const char* client = step_.kind == Recital::Step::Kind::search ? "user" : "owner";
    for (std::size_t i = 0; i < step_.frames.size(); ++i) {
      const Bytes& frame = step_.frames[i];
      const std::string_view type = wire::type_name(frame);
      if (sender_of(type, step_.kind) != line || (type == "Ok" && !is_whole_)) continue;
      Decoded fields = decoded(frame);
      if (type == "State" && !is_whole_) {
        std::erase_if(fields.parts, [](const Decoded& field) { return field.name != "r"; });
      }
      page_.listing(
          {"", "",
           concat(i % 2 == 0 ? concat(client, " -> server") : concat("server -> ", client), ": ",
                  type, ", ", frame.size(), " bytes"),
           in_one_line(fields, is_whole_), line.empty() ? "E4" : ""});
    }
  }

  [[nodiscard]] std::string shown(std::string_view name, ByteView value) const {
    static const std::map<std::string_view, std::pair<std::size_t, const char*>> lists{
        {"xtagBF", {16, "cell"}}, {"C", {64, "ecnt"}},         {"T", {64, "ftoken"}},
        {"Delta", {128, "pair"}}, {"xtokens", {32, "xtoken"}}, {"S", {4, "position"}},
        {"IdRList", {16, "id"}}};
    if (lists.contains(name)) {
      const auto [width, item] = lists.at(name);
      std::vector<ByteView> items;
      for (; !value.empty(); value = value.subspan(width)) items.push_back(value.first(width));
      const auto of_item = [&, kind = item](ByteView one) { return shown(kind, one); };
      const std::size_t most = is_whole_ || name == "IdRList" ? items.size() : 3;
      return concat("(", listed(items, of_item, most), ")");
    }
    if (name.starts_with('w')) return in_quotes(std::string(text_of(value)));
    if (name == "op") return value[0] == 1 ? "add" : "del";
    if (name == "res") return value[0] == 1 ? "true" : "false";
    if (name == "id") {
      return concat(in_quotes(ids_.at(leading<scheme::Id>(value))),
                    is_whole_ ? " = " + to_hex(value) : "");
    }
    if (value.size() == 4) return concat(from_big_endian<std::uint32_t>(value));
    if (value.size() == 8) return concat(from_big_endian<std::uint64_t>(value));
    return shortened(to_hex(value), is_whole_);
  }

  Page& page_;
  const Recital::Step& step_;
  const Recital& recital_;
  bool is_whole_;
  std::map<scheme::Id, std::string> ids_ = recital_.history.version_names();
  std::set<const Line*> shown_;
};

}  // namespace

void write_listing(Page& page, const Recital::Step& step, const Recital& recital, bool is_whole) {
  Listing(page, step, recital, is_whole).write();
}

}  // namespace espcks::audit
