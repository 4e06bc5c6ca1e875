#include "cli/terminal.hpp"

#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <iostream>
#include <mutex>

#include "support/files.hpp"
#include "support/text.hpp"

namespace espcks::cli {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::string_view kEraseLine = "\r\x1b[K";

struct Screen {
  std::mutex mutex;
  bool is_terminal = ::isatty(STDERR_FILENO) == 1;
  bool shows_bar = false;
  Clock::time_point next_draw = Clock::now() + std::chrono::milliseconds(300);
};

Screen& screen() {
  static Screen instance;
  return instance;
}

void write_over_bar(std::string_view text) {
  const std::scoped_lock lock(screen().mutex);
  std::cerr << concat(std::exchange(screen().shows_bar, false) ? kEraseLine : "", text);
}

}  // namespace

void print(std::string_view text) {
  clear_progress();
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw_errno("write to standard output");
  }
}

void say(std::string_view message) { write_over_bar(concat("espcks: ", printable(message), "\n")); }

void warn(std::string_view message) { say(concat("warning: ", message)); }

void pass_on(std::string_view text) { write_over_bar(text); }

std::string_view message_of(const std::exception& error) {
  return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what();
}

void show_progress(std::string_view task, std::size_t done, std::size_t total) {
  constexpr std::size_t kWidth = 30;
  const std::scoped_lock lock(screen().mutex);
  if (!screen().is_terminal || total == 0 || Clock::now() < screen().next_draw) return;
  screen().next_draw = Clock::now() + std::chrono::milliseconds(100);
  screen().shows_bar = true;
  std::string bar(kWidth * done / total, '#');
  bar.resize(kWidth, '.');
  std::cerr << concat(kEraseLine, "[", bar, "] ", 100 * done / total, "% ", task);
}

void clear_progress() { write_over_bar(""); }

}  // namespace espcks::cli
