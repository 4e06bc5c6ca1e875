// The workload parser.
#include "audit/plain/history.hpp"
#include "fuzz/fuzz.hpp"

using namespace espcks;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  audit::Workload workload;
  if (!fuzz::accepts([&] { workload = audit::parse_workload(text_of({data, size})); })) return 0;
  fuzz::require(audit::parse_workload(audit::format_workload(workload)) == workload,
                "a workload survives being written and read");
  fuzz::require(audit::make_history(workload, audit::Layer::versioned).batches.size() ==
                    audit::make_history(workload, audit::Layer::as_written).batches.size(),
                "R2 keeps a workload's batches");
  return 0;
}
