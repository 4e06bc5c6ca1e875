#include "tools/workloads/vocabulary.hpp"

#include <algorithm>
#include <charconv>
#include <map>

#include "espcks/error.hpp"
#include "support/text.hpp"

namespace espcks::audit {

Ranks parse_ranks(std::string_view text) {
  const auto number_in = [](std::string_view digits) {
    std::size_t number = 0;
    const char* end = digits.data() + digits.size();
    return std::from_chars(digits.data(), end, number).ptr == end ? number : 0;
  };
  const std::size_t dash = text.find('-');
  const Ranks ranks{number_in(text.substr(0, dash)), number_in(text.substr(dash + 1))};
  if (dash == std::string_view::npos || ranks.first == 0 || ranks.last < ranks.first)
    throw Error(concat(text, " is not a range of ranks from 1 on, such as 101-600"));
  return ranks;
}

Vocabulary choose_keywords(const Workload& workload, const std::optional<Vocabulary>& list,
                           Ranks ranks) {
  std::map<std::string_view, std::set<std::string_view>> documents_with;
  for (const Step& step : workload) {
    if (step.kind != StepKind::add || step.is_dummy) continue;
    for (const std::string& word : step.words) {
      if (!list || list->contains(word)) documents_with[word].insert(step.id);
    }
  }
  if (ranks.first > documents_with.size()) {
    throw Error(concat("no keyword is left: the documents have ",
                       counted(documents_with.size(), "keyword"), list ? " of that list" : ""));
  }
  std::vector<std::pair<std::string_view, std::size_t>> ranked;
  for (const auto& [word, documents] : documents_with) ranked.emplace_back(word, documents.size());
  std::ranges::sort(ranked, [](const auto& a, const auto& b) {
    return std::tie(b.second, a.first) < std::tie(a.second, b.first);
  });
  Vocabulary chosen;
  for (std::size_t rank = ranks.first; rank <= std::min(ranks.last, ranked.size()); ++rank)
    chosen.emplace(ranked[rank - 1].first);
  return chosen;
}

std::size_t keep_only(const Vocabulary& keywords, Workload& workload) {
  const auto is_other = [&](const std::string& word) { return !keywords.contains(word); };
  const std::size_t searches_left_out = std::erase_if(workload, [&](const Step& step) {
    return step.kind == StepKind::search && std::ranges::any_of(step.words, is_other);
  });
  for (Step& step : workload) std::erase_if(step.words, is_other);
  std::erase_if(workload, [](const Step& step) {
    return (step.kind == StepKind::add || step.kind == StepKind::del) && step.words.empty();
  });
  return searches_left_out;
}

}  // namespace espcks::audit
