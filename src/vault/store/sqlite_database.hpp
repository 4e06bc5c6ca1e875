#pragma once

#include "scheme/store/store.hpp"
#include "support/files.hpp"

/// One index in one SQLite file. See spec/formats.md.
namespace espcks::store {

void create_sqlite_database(const Path& path);
void copy_sqlite_database(const Path& from, const Path& to);
std::unique_ptr<Database> open_sqlite_database(const Path& path);

}  // namespace espcks::store
