// The statement about frames. It includes the parser's source file as it is.
#include "fuzz/models/grammar.hpp"
#include "harness.hpp"
#include "scheme/wire/message.cpp"

using namespace espcks;

// canonical.cpp proves these two equal to the real ones. Those branch on each byte, which would
// multiply the paths by 32 for each point or scalar in a frame.
bool crypto::is_canonical(const Scalar& scalar) { return fuzz::grammar::is_scalar(scalar); }
bool crypto::is_canonical(const Point& point) { return fuzz::grammar::is_point(point); }

void check() {
  Bytes frame(input_size());
  read_input(frame.data());
  const bool is_valid = !fuzz::grammar::name_if_valid(frame).empty();

  allow_throw_if(!is_valid);
  limit_allocation(1024 + 4 * frame.size());
  const wire::Message message = wire::decode(frame);
  require(is_valid, "a frame that the grammar forbids is accepted");

  limit_allocation(1024 + 4 * frame.size());
  const Bytes again = wire::encode(message);
  require(again.size() == frame.size(), "a frame encodes back to another length");
  unsigned differing_bits = 0;
  for (std::size_t i = 0; i < frame.size(); ++i)
    differing_bits |= static_cast<unsigned>(again[i] ^ frame[i]);
  require(differing_bits == 0, "a frame encodes back to other bytes");
}
