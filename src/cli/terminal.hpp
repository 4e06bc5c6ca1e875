#pragma once

#include <exception>
#include <string_view>

#include "support/workers.hpp"

/// Results go to stdout. Everything else goes to stderr, and cannot steer a terminal.
namespace espcks::cli {

/// Throws if stdout cannot take it.
void print(std::string_view text);

/// One line on stderr. Safe to call from several threads.
void say(std::string_view message);
void warn(std::string_view message);

/// Copies to stderr what another program wrote to its own, just as it is.
void pass_on(std::string_view text);

/// What to tell the user of an exception.
std::string_view message_of(const std::exception& error);

/// Draws a bar on stderr, if that is a terminal and the work has lasted a moment.
void show_progress(std::string_view task, std::size_t done, std::size_t total);
void clear_progress();

}  // namespace espcks::cli
