#include <unistd.h>

#include <fstream>
#include <future>

#include "espcks/vault.hpp"
#include "scheme/party/owner.hpp"
#include "scheme/party/session.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/helpers.hpp"
#include "vault/client/rebuild.hpp"
#include "vault/store/checked_file.hpp"
#include "vault/store/sqlite.hpp"

namespace espcks::vault {
namespace {

namespace fs = std::filesystem;
using testing::error_of;

class Files : public ::testing::Test {
 protected:
  /// Runs SQL on the owner's state, as damage that no checksum of a record shows.
  void damage_state(const char* sql) {
    const Path state = Client({.folder = folder / "v"}, Access::shared).owner_files().state;
    const auto kind =
        from_big_endian<std::int32_t>(bytes_of(read_file(state, 1U << 24U)).subspan(68));
    store::Sqlite(state, kind).execute(sql);
  }

  testing::TemporaryFolder folder;
  Vault vault = Vault::create(folder / "v");
};

TEST_F(Files, ADocumentsRecordUnderAnotherNameIsDamage) {
  vault.add({{"a", {"w"}}});
  damage_state("UPDATE documents SET name = CAST('b' AS BLOB)");
  EXPECT_HAS(error_of([&] { vault.add({{"b", {"w"}}}); }), "a name leads to another document");
  EXPECT_HAS(error_of([&] { vault.add({{"a", {"x"}}}); }), "is corrupt; run `espcks rebuild`");
}

TEST_F(Files, ARecordShorterThanItsChecksumIsDamage) {
  vault.add({{"a", {std::string(1024, 'w')}}});
  damage_state("UPDATE documents SET record = x'00'");
  EXPECT_HAS(error_of([&] { vault.add({{"a", {"w"}}}); }), "a record is missing or cut short");
}

TEST_F(Files, WhatAVaultCannotDoIsNamed) {
  Client client({.folder = folder / "v"}, Access::exclusive);
  EXPECT_HAS(error_of([&] { rebuild(client, 100, false); }), "--capacity is for the paper profile");
  fs::remove_all(folder / "v/server");
  EXPECT_HAS(error_of([&] { static_cast<void>(client.connect()); }), "holds no server data");
}

TEST_F(Files, ANewerKeywordRuleIsRefused) {
  auto keys = store::load<SchemeFile>(folder / "v" / kSchemeFileName);
  keys.keyword_rule = kNewestKeywordRule + 1;
  store::save(folder / "v" / kSchemeFileName, keys);
  EXPECT_HAS(error_of([&] { vault.add({}); }), "newer keyword rule");
}

TEST_F(Files, AFolderThatIsFilledWhileWeWaitIsLeftAlone) {
  const Path path = folder / "new";
  fs::create_directory(path);
  Descriptor lock = lock_folder(path, Access::exclusive);
  auto creating = std::async(std::launch::async, [&] {
    return error_of([&] { create_folder(path, [](const Path& /*path*/) {}); });
  });
  const auto is_waiting = [] {
    return read_file("/proc/locks", 1U << 24U)
               .find(concat("-> FLOCK  ADVISORY  WRITE ", getpid())) != std::string::npos;
  };
  for (int turns = 0; turns < 1000 && !is_waiting(); ++turns)
    creating.wait_for(std::chrono::milliseconds(5));
  std::ofstream(path / "theirs") << "x";
  lock = Descriptor();
  EXPECT_HAS(creating.get(), "just filled by another command");
  EXPECT_TRUE(fs::exists(path / "theirs"));
}

TEST_F(Files, AFailedCallNamesItsFile) {
  EXPECT_HAS(error_of([&] { rename_durably(folder / "absent", folder / "to"); }), "cannot write");
  EXPECT_HAS(error_of([&] { read_file(folder / "v", 1U << 20U); }), "Is a directory");
  fs::create_symlink("/dev/full", folder / "full.draft");
  EXPECT_HAS(error_of([&] { replace_file(folder / "full", Bytes(1)); }), "No space left");
  fs::create_symlink("/dev/null", folder / "unsynced.draft");
  EXPECT_HAS(error_of([&] { replace_file(folder / "unsynced", Bytes(1)); }), "Invalid argument");
  store::FolderStore store(folder / "v/server");
  EXPECT_HAS(error_of([&] { store.put_in_service({}); }), "has replaced this one");
}

class IndexFiles : public ::testing::Test {
 protected:
  party::Link set_up(std::uint8_t id) {
    party::Link opened(std::make_unique<party::Session>(store, party::Role::owner));
    party::send_setup(opened, {}, {{{id}}}, {});
    return opened;
  }
  void begin_batch() { link.call<wire::Ok>(wire::Begin{1, 1, 0, {{1}}}); }
  void end_batch() {
    link.call<wire::Ok>(wire::Entries{{{.alpha = {{1}}}}});
    link.call<wire::Ok>(wire::Cells{std::vector<scheme::Cell>(1844)});
    link.call<wire::Ok>(wire::Commit{});
  }
  static std::string switching(party::Link& builder) {
    return error_of([&] { builder.exchange(wire::Switch{{{1}}, 0}); });
  }

  testing::TemporaryFolder folder;
  store::FolderStore store{folder / "server"};
  party::Link link = set_up(1);
};

TEST_F(IndexFiles, ADroppedOneIsNotTakenForALaterOneWithItsId) {
  party::Link early = set_up(2);
  set_up(2);
  EXPECT_HAS(switching(early), "changed during the rebuild");
}

TEST_F(IndexFiles, ARefusalEndsItsTransaction) {
  begin_batch();
  end_batch();
  link.call<scheme::Positions>(scheme::Rows{{{}}});
  EXPECT_HAS(error_of([&] { link.exchange(scheme::Probes{{{.S = {1844}}}}); }),
             "outside the filter");
  EXPECT_EQ(error_of([&] { link.exchange(scheme::Rows{}); }), "no error");
}

TEST_F(IndexFiles, ASwitchWaitsForTheBatchThatIsUnderWay) {
  begin_batch();
  party::Link builder = set_up(2);
  auto refusal = std::async(std::launch::async, switching, std::ref(builder));
  refusal.wait_for(std::chrono::milliseconds(200));
  end_batch();
  EXPECT_HAS(refusal.get(), "changed during the rebuild");
}

}  // namespace
}  // namespace espcks::vault
