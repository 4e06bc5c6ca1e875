#include "tools/report/version.hpp"

namespace espcks::audit {

std::string program_version() { return ESPCKS_VERSION; }

std::string program_commit() { return ESPCKS_COMMIT; }

}  // namespace espcks::audit
