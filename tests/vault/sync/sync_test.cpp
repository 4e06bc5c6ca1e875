#include "vault/sync/sync.hpp"

#include <fstream>

#include "support/text.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"
#include "vault/client/create.hpp"
#include "vault/client/reader.hpp"
#include "vault/sync/locations.hpp"
#include "vault/sync/tracker.hpp"
#include "vault/sync/typed_names.hpp"

namespace espcks::vault {
namespace {

using Strings = std::vector<std::string>;

/// A vault, and a folder of files that is the working directory.
class Sync : public ::testing::Test {
 public:
  Sync() {
    create_owner(folder / "vault", scheme::Profile::repaired, 0, "");
    work_in("home");
  }
  ~Sync() override { std::filesystem::current_path(start); }

  void work_in(const std::string& directory) const {
    std::filesystem::create_directories(folder / directory);
    std::filesystem::current_path(folder / directory);
  }

  static void write(const Path& file, const std::string& text) {
    if (file.has_parent_path()) std::filesystem::create_directories(file.parent_path());
    std::ofstream(file) << text;
  }

  AddSummary add(const Strings& paths, bool prunes = false) {
    const auto keep_reason = [this](const documents::Skip& skip) { said += skip.reason + "\n"; };
    const auto keep_warning = [this](const std::string& warning) { said += warning + "\n"; };
    return add_files(open(), {paths, {}, prunes, keep_reason, keep_warning}, {});
  }

  /// Adds `total` notes, and then adds them again from another directory with --prune. By then one
  /// has been deleted, and all but `unchanged` of the rest have been edited.
  void move_notes(int total, int unchanged) {
    for (int i = 0; i < total; ++i) write(concat("notes/", i), concat("note ", i));
    add({"notes"});
    std::filesystem::rename(folder / "home", folder / "moved");
    work_in("moved");
    std::filesystem::remove("notes/0");
    for (int i = 1 + unchanged; i < total; ++i) write(concat("notes/", i), "edited");
    add({"notes"}, /*prunes=*/true);
  }

  [[nodiscard]] Client open() const { return {{.folder = folder / "vault"}, Access::exclusive}; }
  [[nodiscard]] Strings names() const { return Reader(open()).names(); }

  const Path start = std::filesystem::current_path();
  testing::TemporaryFolder folder;
  std::string said;
};

TEST_F(Sync, CountsWhatItAddsReplacesAndLeaves) {
  write("notes/a", "apple");
  write("notes/b", "berry");
  EXPECT_EQ(add({"notes"}).added, 2U);
  write("notes/b", "banana");
  write("notes/c", std::string(100, '\1'));
  const AddSummary summary = add({"notes", "nowhere"});
  EXPECT_EQ(
      concat(summary.added, summary.replaced, summary.unchanged, summary.skipped, summary.failed),
      "01111");
  EXPECT_EQ(Reader(open()).search({"banana"}), Strings{"notes/b"});
}

TEST_F(Sync, ADocumentThatOutlastsACrashHasItsSource) {
  write("notes/a", "apple");
  {
    const Client client = open();
    const AddOptions options{.paths = {"notes"}};
    Tracker tracker(client, options);
    const documents::Input file{.name = "notes/a", .path = "notes/a"};
    tracker.begin_file(file);
    tracker.set_source(file, {.items = {{.name = "notes/a"}}});
    tracker.put({.name = "notes/a", .keywords = {"apple"}, .body = "apple"});
    // A second change to one name sends the batch. The command then ends without its commit.
    tracker.remove("notes/a");
  }
  add({});
  ASSERT_EQ(names(), Strings{"notes/a"});
  EXPECT_TRUE(store::SourceStore(folder / "vault/sources.db").find("notes/a").has_value());
}

TEST_F(Sync, ADeletedFileStaysUntilItsFolderIsPruned) {
  for (const char* file : {"notes/a", "notes/b", "other/c"}) write(file, "text");
  add({"notes", "other"});
  std::filesystem::remove("notes/a");
  std::filesystem::remove("other/c");
  EXPECT_EQ(add({"notes"}).removed, 0U);
  EXPECT_EQ(add({"notes"}, /*prunes=*/true).removed, 1U);
  EXPECT_EQ(names(), (Strings{"notes/b", "other/c"}));
}

TEST_F(Sync, ANamesakeDoesNotReplaceADocument) {
  write("plan", "first");
  add({"plan"});
  work_in("elsewhere");
  write("plan", "second");
  EXPECT_EQ(add({"plan"}).failed, 1U);
  EXPECT_HAS(said, "the name plan belongs to");
  EXPECT_EQ(Reader(open()).get("plan"), "first");
}

TEST_F(Sync, AFolderHasMovedIfHalfOfItIsUnchanged) {
  move_notes(6, 3);
  EXPECT_EQ(Reader(open()).get("notes/5"), "edited");
  EXPECT_EQ(Reader(open()).get("notes/0"), std::nullopt);
}

TEST_F(Sync, WithLessUnchangedNothingOfItIsLost) {
  move_notes(7, 3);
  EXPECT_EQ(Reader(open()).get("notes/6"), "note 6");
  EXPECT_EQ(Reader(open()).get("notes/0"), "note 0");
}

TEST_F(Sync, RemovesDocumentsAndFoldersAndNamesWhatItDidNotFind) {
  for (const char* file : {"notes/a", "notes/b", "notes-old/c", "d"}) write(file, "text");
  add({"."});
  const RemoveSummary summary = remove_documents(open(), {"notes/", "./d", "d", "nothing"}, {}, {});
  EXPECT_EQ(summary.removed, 3U);
  EXPECT_EQ(summary.not_found, Strings{"nothing"});
  EXPECT_EQ(names(), Strings{"notes-old/c"});
}

TEST(Locations, APathLiesOnlyInTheFoldersAboveIt) {
  EXPECT_EQ(paths_to("a/b/c", {".", "a", "a/b/c", "a/bc", "b"}), (Strings{"a/b/c", "a", "."}));
  EXPECT_FALSE(lies_in("ab/c", "a"));
  EXPECT_FALSE(lies_in("../a", "."));
  EXPECT_FALSE(lies_in("/a", "."));
}

TEST(TypedNames, TheExactSpellingComesFirst) {
  const Strings spellings = spellings_of("./caf\u00e9");
  EXPECT_EQ(spellings.front(), "./caf\u00e9");
  EXPECT_EQ(std::ranges::count(spellings, "cafe\u0301"), 1);
  EXPECT_EQ(spellings_of(R"(a\x0ab)").front(), "a\nb");
}

}  // namespace
}  // namespace espcks::vault
