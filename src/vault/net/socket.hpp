#pragma once

#include <chrono>

#include "support/files.hpp"

/// Non-blocking TCP, where every wait has a deadline.
namespace espcks::net {

using Clock = std::chrono::steady_clock;

/// Throws unless `address` is HOST:PORT or [IPV6]:PORT.
void require_valid_address(const std::string& address);

Descriptor listen_on(const std::string& address);
/// An invalid descriptor if the peer has gone already.
Descriptor accept_from(const Descriptor& listener);
Descriptor connect_to(const std::string& address, Clock::time_point deadline);

std::string local_address(const Descriptor& socket);

void send_all(const Descriptor& socket, ByteView bytes, Clock::time_point deadline);
/// At least one byte. Throws if the peer has closed the connection.
std::size_t receive_some(const Descriptor& socket, std::span<std::uint8_t> buffer,
                         Clock::time_point deadline);

}  // namespace espcks::net
