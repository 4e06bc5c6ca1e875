// For each line of hex on stdin, prints the frame as it was decoded and encoded again, or
// "refused".
#include <iostream>

#include "espcks/error.hpp"
#include "scheme/wire/message.hpp"

using namespace espcks;

int main() try {
  for (std::string line; std::getline(std::cin, line);) {
    const Bytes frame = from_hex(line);
    try {
      std::cout << to_hex(wire::encode(wire::decode(frame))) << '\n';
    } catch (const Error&) {
      std::cout << "refused\n";
    }
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
