// The statement about points and scalars: on all 2^256 values, the program's two tests are the
// grammar's.
#include "fuzz/models/grammar.hpp"
#include "harness.hpp"
#include "scheme/crypto/group.cpp"

using namespace espcks;

void check() {
  std::array<std::uint8_t, 33> input{};
  read_input(input.data());
  const ByteView value = ByteView(input).subspan(1);
  if (input[0] == 0) {
    require(is_canonical(leading<crypto::Scalar>(value)) == fuzz::grammar::is_scalar(value),
            "is_canonical differs from the grammar on a scalar");
  } else {
    require(is_canonical(leading<crypto::Point>(value)) == fuzz::grammar::is_point(value),
            "is_canonical differs from the grammar on a point");
  }
}
