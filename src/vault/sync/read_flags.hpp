#pragma once

#include "vault/documents/extract.hpp"
#include "vault/store/source_store.hpp"

/// The flags with which a file was read. A vault remembers them, since a later `add` that forgot
/// one would find other documents in the file, and --prune would then remove the right ones.
namespace espcks::vault {

/// Those of `options` that apply to this file.
store::ReadFlags flags_for(const store::Source& file, const documents::ReadOptions& options);

/// Whether they change how a file without records is read.
bool matter_without_records(const store::ReadFlags& flags);

/// Fills in each flag that was given earlier and is not given now, but for --pre. A program runs
/// only if this command names it.
documents::ReadOptions with_earlier_flags(documents::ReadOptions options,
                                          const std::optional<store::ReadFlags>& earlier);

/// Those that are not the default, as they would be typed, each after a space.
std::string as_typed(const store::ReadFlags& flags);

}  // namespace espcks::vault
