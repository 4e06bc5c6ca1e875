#include "tools/gate/server/negative_cases.hpp"

#include "espcks/error.hpp"
#include "scheme/blocks/bloom.hpp"
#include "scheme/fuzzing/samples.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

template <class Message>
Message last_of(const std::vector<wire::Message>& messages) {
  for (std::size_t i = messages.size(); i-- > 0;) {
    if (const auto* found = std::get_if<Message>(&messages[i])) return *found;
  }
  throw Error("no such message");
}

std::vector<wire::Message> decoded(const std::vector<Bytes>& frames) {
  std::vector<wire::Message> messages;
  for (const Bytes& frame : frames) messages.push_back(wire::decode(frame));
  return messages;
}

/// The sample of this type, with `hex` written over it from `offset`.
template <class Message>
MalformedFrame patched(const char* fault, std::size_t offset, const std::string& hex) {
  const Bytes valid = wire::encode(last_of<Message>(sample_messages()));
  Bytes frame = valid;
  const Bytes patch = from_hex(hex);
  frame.resize(std::max(frame.size(), offset + patch.size()));
  std::ranges::copy(patch, frame.data() + offset);
  return {fault, valid, frame};
}

}  // namespace

std::vector<MalformedFrame> malformed_frames() {
  const std::string zero(64, '0');
  const std::string order = "edd3f55c1a631258d69cf7a2def9de1400000000000000000000000000000010";
  const Bytes hello = wire::encode(wire::Hello{});
  return {
      {"no type byte", hello, wire::slice(hello, 0, 1)},
      {"one byte short", hello, wire::slice(hello, 0, hello.size() - 1)},
      patched<wire::Hello>("a trailing byte", 18, "00"),
      patched<wire::Ok>("version 2", 0, "02"),
      patched<wire::Ok>("type 20", 1, "14"),
      patched<wire::Setup>("profile 3", 18, "03"),
      patched<wire::State>("a bool of 2", 23, "02"),
      patched<wire::Refusal>("reason 4", 2, "04"),
      patched<wire::Fetch>("part 2", 6, "02"),
      patched<wire::Cells>("a count one too high", 2, "00000003"),
      patched<wire::Cells>("a count one too low", 2, "00000001"),
      patched<scheme::Positions>("an inner count of 2^32 - 1", 10, "ffffffff"),
      patched<wire::Entries>("the scalar 0", 55, zero),
      patched<wire::Entries>("a scalar equal to the order", 55, order),
      patched<scheme::Rows>("the identity", 42, zero),
      patched<scheme::Rows>("an odd point", 42, "e3"),
      patched<scheme::Rows>("a point with its top bit set", 73, "f6"),
      patched<scheme::Rows>("a point of 2^255 - 18", 42, concat("ee", std::string(60, 'f'), "7f"))};
}

std::vector<NegativeCase> refused_requests(const std::vector<Bytes>& script) {
  const auto sent = decoded(script);
  const auto last = last_of<wire::Begin>(sent);
  const auto ecnts = last_of<wire::Counts>(sent).ecnts;
  const scheme::Address known = last_of<wire::Entries>(sent).entries.at(0).addr;
  const scheme::Rows row{{{known, {}}}};
  const wire::Begin next{.batch = last.batch + 1, .triples = 0, .keywords = 2, .r = {{1}}};
  const scheme::Position m = scheme::filter_size(0);
  return {{"another vault's id", {wire::Hello{}}},
          {"a reply sent as a request", {wire::Ok{}}},
          {"a batch number that skips one", {wire::Begin{last.batch + 2, 0, 2, {{1}}}}},
          {"the last batch's number with another r", {wire::Begin{last.batch, 0, 2, {{1}}}}},
          {"Commit without Begin", {wire::Commit{}}},
          {"more entries than announced", {next, last_of<wire::Entries>(sent)}},
          {"Commit before the cells", {next, wire::Counts{{ecnts[0], ecnts[1]}}, wire::Commit{}}},
          {"C out of order", {next, wire::Counts{{ecnts[1], ecnts[0]}}}},
          {"no token", {scheme::Tokens{last.r, {}}}},
          {"an address that was never written", {scheme::Rows{{{}}}}},
          {"a point that encodes no element", {scheme::Rows{{{known, {scheme::Point{{2}}}}}}}},
          {"two probes for one row", {row, scheme::Probes{{{}, {}}}}},
          {"a position equal to m", {row, scheme::Probes{{{.S = {m}}}}}}};
}

std::vector<NegativeCase> interrupted_requests(const std::vector<Bytes>& script) {
  const auto sent = decoded(script);
  return {{"an old r", {scheme::Tokens{{}, {scheme::FToken{}}}}},
          {"the last batch begun again", {last_of<wire::Begin>(sent)}}};
}

}  // namespace espcks::audit
