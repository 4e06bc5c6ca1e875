// How a command's failure is classed, and which failures the shrinker takes for the same.
#include "audit/gate/shrink/shrink.hpp"
#include "tests/helpers/expect.hpp"

namespace espcks::audit {
namespace {

using Party = Outcome::Party;

Launcher shell(const std::string& command) {
  return shell_launcher(command, std::chrono::seconds(1));
}

Report gate(const ExternalParties& commands) {
  return audit_external_parties(parse_workload("add 1 a"), scheme::Profile::repaired, commands, {});
}

TEST(Outcomes, SayHowACommandFailedAndWhichOne) {
  const std::map<std::string, Outcome::Kind> commands{
      {"read line; exit 3", Outcome::Kind::died},
      {R"(read line; echo '{"error":"no"}')", Outcome::Kind::gave_up},
      {"sleep 9", Outcome::Kind::timed_out},
      {"read line; echo hello", Outcome::Kind::broke_protocol}};
  for (const auto& [command, kind] : commands) {
    const Outcome of_client = gate({.client = shell(command)}).outcome;
    const Outcome of_server = gate({.server = shell(command)}).outcome;
    EXPECT_EQ(of_client.kind, kind) << command;
    EXPECT_EQ(of_server.kind, kind) << command;
    EXPECT_EQ(of_client.blamed, Party::client);
    EXPECT_EQ(of_server.blamed, Party::server);
    EXPECT_HAS(of_server.why_stopped, "in step 1 (setup), the server command ");
  }
}

TEST(Outcomes, ADeathAfterADepartureIsThatDeparture) {
  const Report report = gate({.client = shell(R"(read line; echo '{"request":"01"}'; read line)")});
  EXPECT_EQ(report.outcome.kind, Outcome::Kind::departed);
  EXPECT_EQ(report.error(), "");
  EXPECT_EQ(report.counted_findings().size(), 1U);
}

TEST(Outcomes, TheAuditsOwnErrorBlamesNoCommand) {
  const auto full_disk = [](const Frame& /*frame*/) { throw Error("the disk is full"); };
  const Outcome outcome =
      audit_external_parties({}, scheme::Profile::repaired,
                             {.client = shell(R"(read line; echo '{"request":"01"}')")}, {},
                             full_disk)
          .outcome;
  EXPECT_EQ(outcome.kind, Outcome::Kind::could_not_run);
  EXPECT_EQ(outcome.why_stopped, "in step 1 (setup): the disk is full");
}

TEST(Outcomes, TheShrinkerKeepsTheKindTheCommandAndItsStatusAndNotTheText) {
  const FailureToKeep failure(gate({.client = shell("exit 3")}));
  const auto died = Outcome::Kind::died;
  EXPECT_TRUE(failure.is_in({}, {died, "in another step", Party::client, 3}));
  EXPECT_FALSE(failure.is_in({}, {died, "", Party::client, 4}));
  EXPECT_FALSE(failure.is_in({}, {died, "", Party::server, 3}));
  EXPECT_FALSE(failure.is_in({}, {Outcome::Kind::departed, "", Party::client, 3}));
  EXPECT_FALSE(failure.is_in({}, {}));
}

}  // namespace
}  // namespace espcks::audit
