#include "audit/run/peer.hpp"

#include "audit/run/process.hpp"
#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

using std::chrono::seconds;

constexpr std::size_t kMaxLineBytes = 16U << 20U;

Process::Deadline in(seconds time) { return std::chrono::steady_clock::now() + time; }

class Command final : public Peer {
 public:
  Command(const std::string& command, seconds patience)
      : process_({"/bin/sh", "-c", command}), usual_patience_(patience), patience_(patience) {}

  void send(std::string_view line) override {
    if (!process_.write(concat(line, "\n"), in(patience_))) throw_late("did not read its input");
  }

  std::string receive() override {
    const auto deadline = in(patience_);
    std::size_t end = unread_.find('\n');
    while (end == std::string::npos) {
      const auto more = process_.read(deadline);
      if (!more) throw_late("wrote no whole line", "; flush stdout after each line, or");
      if (more->empty() && unread_.empty()) throw_ended();
      const std::size_t searched = unread_.size();
      unread_ += more->empty() ? "\n" : *more;
      end = unread_.find('\n', searched);
      if (std::min(end, unread_.size()) > kMaxLineBytes) {
        throw Error(concat("wrote a line past the limit of ", kMaxLineBytes, " bytes"));
      }
    }
    std::string line = unread_.substr(0, end);
    unread_.erase(0, end + 1);
    return line;
  }

  void allow(std::size_t times) override {
    patience_ = usual_patience_ * static_cast<seconds::rep>(times);
  }

  void finish() override {
    process_.close_input();
    const auto deadline = in(patience_);
    while (trimmed(unread_).empty()) {
      const auto more = process_.read(deadline);
      if (!more) throw_late("did not end after its stdin was closed");
      if (more->empty()) break;
      unread_ = *more;
    }
    if (!trimmed(unread_).empty()) throw Error("wrote more after its last line");
    if (!process_.wait(deadline)) throw_late("did not end after its stdin was closed");
  }

 private:
  [[noreturn]] void throw_late(std::string_view fault, std::string_view hint = ";") const {
    throw Error(concat(fault, " within ",
                       counted(static_cast<std::uint64_t>(patience_.count()), "second"), hint,
                       " give it longer with --timeout"));
  }

  [[noreturn]] void throw_ended() {
    const auto status = process_.wait(in(seconds(2)));
    if (!status) throw PeerEnded("closed its stdout");
    if (*status == Process::kUsedTerminal) throw Error(std::string(Process::kAboutTerminal));
    throw PeerEnded(concat("ended with status ", *status));
  }

  Process process_;
  seconds usual_patience_;
  seconds patience_;
  std::string unread_;
};

}  // namespace

Launcher shell_launcher(std::string command, seconds patience) {
  return [command = std::move(command), patience] {
    return std::make_unique<Command>(command, patience);
  };
}

}  // namespace espcks::audit
