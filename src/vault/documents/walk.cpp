#include "vault/documents/walk.hpp"

#include <algorithm>
#include <set>

#include "vault/client/transport_file.hpp"
#include "vault/documents/glob.hpp"

namespace espcks::documents {
namespace {

namespace fs = std::filesystem;

bool is_vault(const Path& folder) {
  std::error_code ignored;
  const auto has = [&](std::string_view name) { return fs::exists(folder / name, ignored); };
  return has(vault::kTransportFileName) && (has("scheme.key") || has(vault::kServerFolderName));
}

bool lies_in_vault(const Path& path) {
  std::error_code ignored;
  for (Path above = fs::canonical(path, ignored); above.has_relative_path();) {
    above = above.parent_path();
    if (is_vault(above)) return true;
  }
  return false;
}

bool is_version_control(const Path& path) {
  static const std::set<Path> names{".git", ".hg", ".svn", ".bzr", ".jj", ".pijul", "_darcs"};
  std::error_code ignored;
  return names.contains(path.filename()) ||
         (path.filename() == "CVS" && fs::exists(path / "Entries", ignored));
}

class Walker {
 public:
  Walker(std::span<const std::string> excluded, const OnFile& on_file,
         const std::function<void(const Skip&)>& on_skip)
      : excluded_(excluded), on_file_(on_file), on_skip_(on_skip) {}

  /// `may_jump`: the path was typed or is a link, so it may lead anywhere.
  void visit(const Path& path, bool may_jump) {
    const bool is_named = open_folders_.empty();
    if (!excluded_.empty() && matches_any(excluded_, name_of(path))) {
      if (is_named) skip(path, "--exclude matches it");
      return;
    }
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (error == std::errc::too_many_symbolic_link_levels) {
      skip(path, "a symbolic link loop");
    } else if (error) {
      fail(path, error);
    } else if ((may_jump && lies_in_vault(path)) || (fs::is_directory(status) && is_vault(path))) {
      skip(path, "part of a vault");
    } else if (!is_named && is_version_control(path)) {
      skip(path, "version control; name it to add it");
    } else if (fs::is_directory(status)) {
      visit_folder(path);
    } else if (!fs::is_regular_file(status)) {
      skip(path, "not a regular file");
    } else if (seen_.insert(name_of(path)).second) {
      on_file_(path, is_named);
    }
  }

 private:
  void visit_folder(const Path& path) {
    std::error_code error;
    const Path real = fs::canonical(path, error);
    if (std::ranges::find(open_folders_, real) != open_folders_.end()) {
      skip(path, "a symbolic link loop");
      return;
    }
    std::vector<fs::directory_entry> entries;
    for (fs::directory_iterator entry(path, error), end; entry != end; entry.increment(error)) {
      entries.push_back(*entry);
    }
    if (error) fail(path, error);
    std::sort(entries.begin(), entries.end());
    open_folders_.push_back(real);
    for (const auto& entry : entries) visit(entry.path(), entry.is_symlink(error));
    open_folders_.pop_back();
  }

  void skip(const Path& path, const char* reason) { on_skip_({name_of(path), reason, false}); }
  void fail(const Path& path, std::error_code error) {
    on_skip_({name_of(path), "cannot read it: " + error.message(), true});
  }

  std::span<const std::string> excluded_;
  const OnFile& on_file_;
  const std::function<void(const Skip&)>& on_skip_;
  std::vector<Path> open_folders_;
  std::set<std::string> seen_;
};

}  // namespace

std::string name_of(const Path& path) {
  std::string name = path.lexically_normal();
  if (name.size() > 1 && name.back() == '/') name.pop_back();
  return name;
}

void walk(std::span<const std::string> paths, std::span<const std::string> excluded,
          const OnFile& on_file, const std::function<void(const Skip&)>& on_skip) {
  Walker walker(excluded, on_file, on_skip);
  for (const std::string& path : paths) walker.visit(path, true);
}

}  // namespace espcks::documents
