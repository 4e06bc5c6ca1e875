// Text decoding, and the workload parser behind it.
#include "espcks/audit/plain/history.hpp"
#include "espcks/documents/encoding.hpp"
#include "fuzz/fuzz.hpp"

using namespace espcks;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto text = documents::decode_text(text_of({data, size}));
  if (!text) return 0;
  fuzz::require(documents::is_utf8(text->utf8), "decoded text is UTF-8");
  audit::Workload workload;
  if (!fuzz::accepts([&] { workload = audit::parse_workload(text->utf8); })) return 0;
  fuzz::require(audit::parse_workload(audit::format_workload(workload)) == workload,
                "a workload survives being written and read");
  fuzz::require(audit::make_history(workload, audit::Layer::versioned).batches.size() ==
                    audit::make_history(workload, audit::Layer::as_written).batches.size(),
                "R2 keeps a workload's batches");
  return 0;
}
