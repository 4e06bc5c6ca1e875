// Key files, and the owner's record of a pending batch.
#include "fuzz/fuzz.hpp"
#include "vault/client/writer.hpp"
#include "vault/store/checked_file.hpp"

using namespace espcks;

namespace {

template <class Record>
void check(ByteView input) {
  // The second form has a valid checksum, which no fuzzer would find.
  for (const Bytes& file :
       {Bytes(input.begin(), input.end()), store::wrap(Record::kMagic, input)}) {
    Record record;
    if (!fuzz::accepts([&] { record = store::parse_file<Record>(file); })) continue;
    fuzz::require(store::format_file(record) == file, "a file has one encoding");
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  check<vault::SchemeFile>({data, size});
  check<vault::TransportFile>({data, size});
  check<vault::PendingBatch>({data, size});
  return 0;
}
