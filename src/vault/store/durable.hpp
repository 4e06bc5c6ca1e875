#pragma once

#include <functional>

#include "support/files.hpp"

/// Files and folders that outlast a crash, and locks on them.
namespace espcks {

/// Gives `path` this content and mode 0600, durably, or leaves it as it was.
void replace_file(const Path& path, ByteView content);
void rename_durably(const Path& from, const Path& to);
/// Makes the creation or the removal of `path` outlast a power cut.
void sync_parent_of(const Path& path);
/// As mkdir -p, durably. False if the folder was there.
bool make_folders(const Path& path);

/// Creates the folder `path`, mode 0700, with all that `fill` writes or not at all.
/// Refuses if something other than an empty folder is there.
void create_folder(const Path& path, const std::function<void(const Path&)>& fill);

enum class Access : std::uint8_t { shared, exclusive };

/// Locks a folder until the result is destroyed. Calls `on_wait` if it has to wait.
Descriptor lock_folder(const Path& path, Access access, const std::function<void()>& on_wait = {});

}  // namespace espcks
