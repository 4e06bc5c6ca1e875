#include "leakage/parties/client.hpp"

#include "espcks/error.hpp"
#include "scheme/wire/message.hpp"
#include "support/text.hpp"

namespace espcks::audit {

std::vector<Answer> play(const History& history, Client& client, const Workers& workers) {
  std::vector<Answer> answers;
  in_order(
      history.batches.size(), history.searches,
      [&](std::uint32_t batch) { client.update(history.batches[batch - 1]); },
      [&](std::size_t s) {
        workers.report("searching", s, history.searches.size());
        answers.push_back(client.search(history.searches[s].words));
      });
  return answers;
}

std::uint32_t capacity_for(scheme::Profile profile, std::size_t triples) {
  if (profile == scheme::Profile::repaired) return 0;
  if (triples > wire::kMaxTriples) {
    throw Error(concat("this profile holds at most ", wire::kMaxTriples, " triples"));
  }
  return static_cast<std::uint32_t>(triples);
}

}  // namespace espcks::audit
