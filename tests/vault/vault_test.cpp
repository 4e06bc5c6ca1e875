#include "espcks/vault.hpp"

#include "scheme/party/user.hpp"
#include "tests/helpers/expect.hpp"
#include "tests/helpers/formulas.hpp"
#include "tests/helpers/helpers.hpp"
#include "vault/client/create.hpp"
#include "vault/client/reader.hpp"
#include "vault/client/writer.hpp"
#include "vault/store/checked_file.hpp"

namespace espcks::vault {
namespace {

using namespace espcks::testing;
using Names = std::vector<std::string>;

class Vaults : public ::testing::Test {
 protected:
  /// Changes the server's data as a dishonest server could, with valid checksums.
  void tamper(const std::function<void(const Client&, store::Database&)>& change) {
    const Client client({.folder = path}, Access::shared);
    const auto database = store::FolderStore(path / "server").open(client.keys().param.vault);
    database->begin_write();
    change(client, *database);
    database->commit(database->state());
  }

  std::vector<scheme::Id> live_ids() {
    const Client client({.folder = path}, Access::shared);
    const auto ids = Reader(client).all_versions().live;
    return {ids.begin(), ids.end()};
  }

  TemporaryFolder folder;
  Path path = folder / "vault";
  Vault vault = Vault::create(path);
};

TEST_F(Vaults, AChangedDocumentGetsAFreshId) {
  vault.add({{"one", {"a", "b"}, "first"}});
  const auto before = live_ids();
  vault.add({{"one", {"b", "a", "a"}, "first"}});
  EXPECT_EQ(live_ids(), before);
  vault.add({{"one", {"a"}, "second"}, {"one", {"a", "c"}, "third"}});  // [R2]
  EXPECT_NE(live_ids(), before);
  EXPECT_EQ(vault.search({"a", "b"}), Names{});
  EXPECT_EQ(vault.search({"a", "c"}), Names{"one"});
  EXPECT_EQ(vault.get("one"), "third");
  EXPECT_TRUE(vault.remove("one"));
  EXPECT_FALSE(vault.remove("one"));
  EXPECT_EQ(vault.get("one"), std::nullopt);
  EXPECT_TRUE(live_ids().empty());
}

TEST_F(Vaults, EarlierVersionsAreFoundFromTheOldest) {
  for (const char* body : {"first", "second", "third"}) vault.add({{"one", {"a"}, body}});
  const Client client({.folder = path}, Access::shared);
  Reader reader(client);
  const std::vector<scheme::Id> earlier = reader.versions_of("one").earlier;
  EXPECT_EQ(listed(earlier, [&](const scheme::Id& id) { return reader.body_of(id, "one"); }),
            "first, second");
}

TEST_F(Vaults, LargeAndEmptyDocumentsRoundTrip) {
  Document large{"large", {}, std::string(3'000'000, 'x')};
  for (int i = 0; i < 400; ++i)
    large.keywords.push_back(std::to_string(i) + std::string(1000, 'k'));
  vault.add({large, {"empty", {}, ""}});
  EXPECT_EQ(vault.get("large"), large.body);
  EXPECT_EQ(vault.search({large.keywords.back()}), Names{"large"});
  EXPECT_EQ(vault.get("empty"), "");
}

TEST_F(Vaults, TheHeaderDropsABloomFalsePositive) {
  vault.add({{"one", {"rare"}, ""}, {"two", {"common"}, ""}, {"three", {"common"}, ""}});
  tamper([](const Client& client, store::Database& database) {
    const auto key = scheme::filter_key(client.keys().sk, client.keys().param, 1);
    std::vector<scheme::Cell> all_ones;
    for (scheme::Position l = 0; l < 1844; ++l) all_ones.push_back(cell_of(key, 1, l));
    database.clear_cells(1);
    database.append_cells(1, all_ones);
  });
  {
    const Client client({.folder = path}, Access::shared);
    party::Link link = client.connect();
    wire::State state = client.hello(link);
    ASSERT_EQ(
        party::search(link, client.keys().sk, state, {"rare", "common"}, crypto::system_random())
            .size(),
        1U);
  }
  EXPECT_EQ(vault.search({"rare", "common"}), Names{});
}

TEST_F(Vaults, ABodyIsBoundToItsId) {
  vault.add({{"one", {"a"}, "first"}, {"two", {"a"}, "other"}});
  const auto ids = live_ids();
  tamper([&](const Client& /*client*/, store::Database& database) {
    auto one = database.piece({wire::Part::body, ids[0], 0}).value_or(wire::Piece{});
    auto two = database.piece({wire::Part::body, ids[1], 0}).value_or(wire::Piece{});
    std::swap(one.bytes, two.bytes);
    database.put_piece(one);
    database.put_piece(two);
  });
  EXPECT_HAS(error_of([&] { static_cast<void>(vault.get("one")); }), "body fails authentication");
}

TEST_F(Vaults, RefusesWhatIsPastALimitAndStoresNothing) {
  const auto failure = [&](const Document& document) {
    return error_of([&] { vault.add({{"good", {"a"}, ""}, document}); });
  };
  EXPECT_HAS(failure({"", {}, ""}), "empty name");
  EXPECT_HAS(failure({"x", {std::string(1025, 'k')}, ""}), "keyword's length");
  EXPECT_HAS(failure({"x", {std::string(1, '\0')}, ""}), "zero byte");
  EXPECT_HAS(failure({"x", {}, std::string(kMaxBodyBytes + 1, 'x')}), "size in bytes");
  EXPECT_EQ(vault.search({"a"}), Names{});
}

TEST_F(Vaults, TooLargeAVocabularyIsRefusedBeforeItIsRecorded) {
  vault.add({{"one", {"a"}, ""}});
  {
    const Client client({.folder = path, .counter_limit = 500}, Access::exclusive);
    Writer writer(client);
    writer.put({"two", {std::string(500, 'k')}, ""});
    EXPECT_HAS(error_of([&] { writer.commit(); }), "past the limit of 500");
  }
  EXPECT_FALSE(vault.remove("two"));
  EXPECT_TRUE(vault.remove("one"));
}

TEST_F(Vaults, CreateNeverOverwrites) {
  vault.add({{"one", {"a"}, ""}});
  EXPECT_HAS(error_of([&] { Vault::create(path); }), "already a vault");
  EXPECT_HAS(error_of([&] { Vault::create(path / "server"); }), "not empty");
  EXPECT_EQ(vault.search({"a"}), Names{"one"});
}

TEST_F(Vaults, AKeyFileNoticesEveryChangedByte) {
  Bytes file = store::format_file(SchemeFile::generate(scheme::Profile::repaired, 0));
  for (std::size_t i = 0; i < file.size(); ++i) {
    EXPECT_THROW(store::parse_file<SchemeFile>(ByteView(file).first(i)), Error);
    file[i] ^= 1U;
    EXPECT_THROW(store::parse_file<SchemeFile>(file), Error);
    file[i] ^= 1U;
  }
  EXPECT_EQ(store::format_file(store::parse_file<SchemeFile>(file)), file);
}

}  // namespace
}  // namespace espcks::vault
