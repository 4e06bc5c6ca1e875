#pragma once

#include <functional>

#include "scheme/blocks/messages.hpp"

/// `espcks gate --export`: files with which another project can test itself without us. See "In
/// your own tests" in spec/drivers.md.
namespace espcks::audit {

/// `write` gets each file's path within the folder, and its content. index.json comes first.
void export_test_files(scheme::Profile profile, std::uint64_t seed,
                       const std::function<void(const std::string&, std::string_view)>& write);

/// Whether a file that begins with `start` is the index.json of an export.
bool is_export_index(std::string_view start);

}  // namespace espcks::audit
