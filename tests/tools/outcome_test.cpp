// How a command's failure is classed, and which failures the shrinker takes for the same.
#include "tests/helpers/expect.hpp"
#include "tests/helpers/reports.hpp"
#include "tools/gate/audit_drivers.hpp"

namespace espcks::audit {
namespace {

using Party = Outcome::Party;

Launcher shell(const std::string& command) {
  return shell_launcher(command, std::chrono::seconds(1));
}

Report gate(const Target& target) {
  return audit_drivers(workload_from("add 1 a"), target, 0).report;
}

TEST(Outcomes, SayHowACommandFailedAndWhichOne) {
  const std::map<std::string, Ending> commands{
      {"read line; exit 3", Ending::died},
      {R"(read line; echo '{"error":"no"}')", Ending::gave_up},
      {"sleep 9", Ending::timed_out},
      {"read line; echo hello", Ending::broke_protocol}};
  for (const auto& [command, kind] : commands) {
    const Outcome of_client = gate({.client = shell(command)}).outcome;
    const Outcome of_server = gate({.server = shell(command)}).outcome;
    EXPECT_EQ(of_client.ending, kind) << command;
    EXPECT_EQ(of_server.ending, kind) << command;
    EXPECT_EQ(of_client.blamed, Party::client);
    EXPECT_EQ(of_server.blamed, Party::server);
    EXPECT_HAS(of_server.why_stopped, "in step 1 (setup), the server command ");
  }
}

TEST(Outcomes, ADeathAfterADepartureIsThatDeparture) {
  const Report report = gate({.client = shell(R"(read line; echo '{"request":"01"}'; read line)")});
  EXPECT_EQ(report.outcome.ending, Ending::departed);
  EXPECT_EQ(report.error(), "");
  EXPECT_EQ(report.counted_findings().size(), 1U);
}

TEST(Outcomes, TheAuditsOwnErrorBlamesNoCommand) {
  const auto full_disk = [](const Frame& /*frame*/) { throw Error("the disk is full"); };
  const Outcome outcome =
      gate({.client = shell(R"(read line; echo '{"request":"01"}')"), .sink = full_disk}).outcome;
  EXPECT_EQ(outcome.ending, Ending::could_not_run);
  EXPECT_EQ(outcome.why_stopped, "in step 1 (setup): the disk is full");
}

TEST(Outcomes, TheShrinkerKeepsTheKindTheCommandAndItsStatusAndNotTheText) {
  const Outcome first = gate({.client = shell("exit 3")}).outcome;
  const auto is_same = [&](const Outcome& later) {
    return is_same_failure({.outcome = first}, {.outcome = later});
  };
  const auto died = Ending::died;
  EXPECT_TRUE(is_same({died, "in another step", Party::client, 3}));
  EXPECT_FALSE(is_same({died, "", Party::client, 4}));
  EXPECT_FALSE(is_same({died, "", Party::server, 3}));
  EXPECT_FALSE(is_same({Ending::departed, "", Party::client, 3}));
  EXPECT_FALSE(is_same({}));
}

}  // namespace
}  // namespace espcks::audit
