#include "tools/explain/listing.hpp"

#include "support/text.hpp"
#include "tools/explain/decoded.hpp"

namespace espcks::audit {
namespace {

using ExecutedLine = Transcript::ExecutedLine;

/// The line that sends a frame. The paper has none for a search's Hello and State, so those get "",
/// and are shown before the first line.
std::string_view sender_of(ByteView frame, Algorithm step) {
  if (step == Algorithm::setup) return "A1.11";
  if (step == Algorithm::update) return "A2.26";
  if (wire::is<scheme::Tokens>(frame)) return "A3.4";
  if (wire::is<scheme::Frequencies>(frame)) return "A3.7";
  if (wire::is<scheme::Rows>(frame)) return "A3.20";
  if (wire::is<scheme::Positions>(frame)) return "A3.34";
  if (wire::is<scheme::Probes>(frame)) return "A3.44";
  if (wire::is<scheme::Matches>(frame)) return "A3.52";
  return "";
}

class Listing {
 public:
  Listing(Page& page, const Transcript::Step& step, const Transcript& transcript, bool is_whole)
      : page_(page), step_(step), transcript_(transcript), is_whole_(is_whole) {}

  void write() {
    write_messages("");
    write_lines(step_.lines);
  }

 private:
  void write_lines(std::span<const ExecutedLine> lines) {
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

  /// `lines` has all the turns of one loop. A turn that runs no new line is folded away.
  void write_loop(std::span<const ExecutedLine> lines) {
    const Line& head = *lines.front().line;
    std::vector<std::span<const ExecutedLine>> turns;
    while (!lines.empty()) {
      turns.emplace_back(lines.begin(),
                         std::ranges::find(lines.subspan(1), &head, &ExecutedLine::line));
      lines = lines.subspan(turns.back().size());
    }
    const auto is_new = [&](std::span<const ExecutedLine> turn) {
      return std::ranges::any_of(
          turn, [&](const ExecutedLine& executed) { return !shown_.contains(executed.line); });
    };
    const auto write_turn = [&](std::span<const ExecutedLine> turn) {
      write_line(turn.front());
      write_lines(turn.subspan(1));
    };
    for (auto turn = turns.begin(); turn != turns.end();) {
      const auto next_new = std::find_if(turn, turns.end(), is_new);
      if (next_new == turn) {
        write_turn(*turn++);
        continue;
      }
      page_.fold(concat(counted(static_cast<std::size_t>(next_new - turn), "more turn"),
                        " of the loop ", head.name, "-", head.loop_end.substr(3)));
      for (; turn != next_new; ++turn) write_turn(*turn);
      page_.end_fold();
    }
  }

  void write_line(const ExecutedLine& executed) {
    const Line& line = *executed.line;
    shown_.insert(&line);
    const char* key =
        transcript_.report.profile == scheme::Profile::repaired ? "(FILTERKEY(f)" : "(msk";
    std::string values;
    const auto names = split_at(line.outputs, " ");
    for (std::size_t i = 0; i < names.size(); ++i) {
      values +=
          concat(i == 0 ? "" : ", ", names[i], " = ", shown(names[i], executed.outputs.at(i)));
    }
    page_.listing({line.name, std::string(line.party()), replaced(line.formula, "(msk", key),
                   values, line.notes});
    write_messages(line.name);
  }

  void write_messages(std::string_view line) {
    const char* client = step_.kind == Algorithm::search ? "user" : "owner";
    for (std::size_t i = 0; i < step_.frames.size(); ++i) {
      const Bytes& frame = step_.frames[i];
      if (sender_of(frame, step_.kind) != line) continue;
      if (wire::is<wire::Ok>(frame) && !is_whole_) continue;
      Decoded fields = decoded(frame);
      if (wire::is<wire::State>(frame) && !is_whole_) {
        std::erase_if(fields.parts, [](const Decoded& field) { return field.name != "r"; });
      }
      page_.listing(
          {"", "",
           concat(i % 2 == 0 ? concat(client, " -> server") : concat("server -> ", client), ": ",
                  wire::type_name(frame), ", ", frame.size(), " bytes"),
           in_one_line(fields, is_whole_), line.empty() ? "E4" : ""});
    }
  }

  /// A line's output comes as bytes, so its name says how to show it.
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
  const Transcript::Step& step_;
  const Transcript& transcript_;
  bool is_whole_;
  std::map<scheme::Id, std::string> ids_ = transcript_.report.history().version_names();
  std::set<const Line*> shown_;
};

}  // namespace

void write_listing(Page& page, const Transcript::Step& step, const Transcript& transcript,
                   bool is_whole) {
  Listing(page, step, transcript, is_whole).write();
}

}  // namespace espcks::audit
