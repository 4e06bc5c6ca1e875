#include "audit/checks/evidence.hpp"
#include "audit/checks/judge.hpp"
#include "audit/checks/wrong_answer.hpp"
#include "audit/explain/explain.hpp"
#include "audit/explain/listing.hpp"
#include "audit/profiles.hpp"
#include "audit/report/mechanisms.hpp"
#include "audit/report/searches.hpp"
#include "audit/seen/drawings.hpp"
#include "scheme/base/text.hpp"

namespace espcks::audit {
namespace {

using StepKind = Recital::Step::Kind;

constexpr std::size_t kCasesShown = 2;

class Explanation {
 public:
  Explanation(Page& page, const Recital& recital, bool is_whole)
      : page_(page), recital_(recital), is_whole_(is_whole) {
    const PaperLeakage paper = paper_leakage(index_);
    const CorrectedLeakage corrected = corrected_leakage(index_);
    Judge judge(index_, paper, corrected);
    for (const Fact& fact : observe(view_)) {
      const Judgement judgement = judge(fact);
      if (!judgement.is_true || judgement.in_paper) continue;
      const std::size_t step = fact.about == Fact::About::later_added ? fact.value : fact.step;
      beyond_[{phase_of(fact), step}][kind_of(fact)].push_back(fact);
    }
  }

  void write() {
    write_opening();
    for (const Recital::Step& step : recital_.steps) {
      write_title(step);
      write_listing(page_, step, recital_, is_whole_);
      if (step.kind == StepKind::update) write_update_leakage(step.number);
      if (step.kind == StepKind::search) write_search_leakage(step.number);
    }
  }

 private:
  [[nodiscard]] bool is_repaired() const {
    return view_.param.profile == scheme::Profile::repaired;
  }

  void write_opening() {
    page_.paragraph(concat(
        is_repaired() ? "ESP-CKS with our repairs" : "ESP-CKS as the paper prints it", " (profile ",
        name_of(view_.param.profile), "), with keys from the seed ", recital_.report.seed,
        ". A2.11 is line 11 of the paper's Algorithm 2, whose client is the owner in Algorithms 1 "
        "and 2 and the user in 3.",
        is_whole_ ? ""
                  : " Bytes are cut short, and repeated turns of a loop are folded; --all shows "
                    "everything."));
  }

  void write_title(const Recital::Step& step) {
    if (step.kind == StepKind::setup) return page_.heading(1, "Algorithm 1: Setup");
    if (step.kind == StepKind::search) {
      return page_.heading(1, concat("Algorithm 3: Search ", step.number + 1, ", for Q = ",
                                     listed(history_.searches[step.number].query(), in_quotes)));
    }
    const std::vector<scheme::Triple>& L = history_.batches[step.number - 1];
    page_.heading(1, concat("Algorithm 2: Update with batch ", step.number, ", where L has ",
                            counted(L.size(), "triple")));
    Grid grid{{"op", "id", "w"}};
    for (std::size_t i = 0; i < L.size(); ++i) {
      if (i == 0 || L[i].id_op() != L[i - 1].id_op()) {
        grid.push_back({L[i].op == scheme::Op::add ? "add" : "del", history_.name_of(L[i].id), ""});
      }
      std::string& words = grid.back().back().text;
      words += concat(words.empty() ? "" : " ", L[i].w);
    }
    if (!L.empty()) page_.table(grid);
    if (is_repaired() && std::ranges::count(L, scheme::Op::del, &scheme::Triple::op) > 0) {
      page_.paragraph({"A document that changes is deleted whole, and added under a new id.",
                       Tone::plain, "R2"});
    }
  }

  void write_update_leakage(std::size_t batch) {
    page_.heading(1, concat("What the server learns from batch ", batch));
    page_.paragraph("The paper's L_Update is empty, so all of this is beyond it.");
    write_facts(beyond_[{Phase::update, batch}]);
  }

  void write_search_leakage(std::size_t s) {
    page_.heading(1, concat("What the server learns from search ", s + 1));
    page_.paragraph(kAboutRows);
    write_search(page_, recital_.report.searches[s], SIZE_MAX);
    if (recital_.run.answers[s] != history_.searches[s].expected_ids) {
      const Finding finding =
          wrong_answer(index_, s, recital_.run.answers[s], view_.searches[s].rows);
      const auto is_here = [s](const FalsePositive& place) { return place.search == s; };
      if (std::ranges::any_of(recital_.report.false_positives, is_here)) {
        page_.paragraph("A row matches by an error of the Bloom filter.");
      } else {
        write_mechanism(Kind::wrong_answer);
      }
      page_.paragraph("Here, " + finding.evidence + ".");
      page_.picture(finding.pictures.front());
    }
    const auto& facts = beyond_[{Phase::search, s}];
    write_facts(facts);
    if (is_repaired()) write_failed_attempt(s);
    if (facts.empty())
      page_.paragraph("No observer finds anything beyond L_Search in this search.");
  }

  void write_mechanism(Kind kind) {
    const Mechanism mechanism = mechanism_of(kind, view_.param.profile);
    page_.heading(2, {std::string(mechanism.title), Tone::plain, citation_of({kind})});
    if (explained_.insert(kind).second) page_.paragraph(std::string(mechanism.explanation));
  }

  void write_facts(const std::map<Kind, std::vector<Fact>>& by_kind) {
    for (const auto& [kind, facts] : by_kind) {
      write_mechanism(kind);
      for (std::size_t i = 0; i < facts.size(); ++i) {
        if (i == kCasesShown) page_.fold(counted(facts.size() - i, "more case"));
        for (const Picture& picture : draw(facts[i], view_)) page_.picture(picture);
        page_.paragraph({"The server now knows: " + describe(facts[i]) + ".", Tone::fails});
        const std::string plaintext = plaintext_of(facts[i], index_);
        if (!plaintext.empty())
          page_.paragraph("In the clear, which it does not see: " + plaintext + ".");
      }
      if (facts.size() > kCasesShown) page_.end_fold();
    }
  }

  /// How many cells of a batch's filter any other upload so far has too.
  [[nodiscard]] std::size_t cells_seen_twice(std::size_t batch, std::size_t last_batch) const {
    std::set<scheme::Cell> others;
    std::vector<scheme::Cell> own;
    for (std::size_t b = 0; b <= last_batch; ++b) {
      const auto cells = view_.updates[b].cells.slice(0, view_.updates[b].cells.size());
      if (b == batch) own = cells;
      if (b != batch) others.insert(cells.begin(), cells.end());
    }
    return static_cast<std::size_t>(
        std::ranges::count_if(own, [&](auto& cell) { return others.contains(cell); }));
  }

  void write_failed_attempt(std::size_t s) {
    const SeenSearch& search = view_.searches[s];
    const auto row = std::ranges::find_if(
        search.rows, [](auto& one) { return !one.matches && one.xtags.size() > 1; });
    if (row == search.rows.end()) return;
    const auto j = static_cast<std::size_t>(row - search.rows.begin());
    page_.heading(2, {"The attempt to test each x-term alone fails", Tone::plain, "F1, R1"});
    page_.paragraph(
        concat("The server still computes each cross-tag and its positions. But each filter is "
               "encrypted once, under a key of its own, and Setup sends no cells. Of the ",
               view_.updates[row->batch].cells.size(), " cells of batch ", row->batch, ", ",
               cells_seen_twice(row->batch, search.after_batch),
               " occur in another upload, so it has no known bit to compare one with."));
    for (const Picture& picture : draw_cross_tags(view_, row->batch, s, j)) page_.picture(picture);
    page_.paragraph(concat("The server knows only that row ", j + 1, " fails, from A3.47."));
    page_.paragraph("In the clear, which it does not see: " + x_terms_of(index_, s, j) + ".");
  }

  Page& page_;
  const Recital& recital_;
  bool is_whole_;
  const History& history_ = recital_.history;
  const View& view_ = recital_.run.view;
  PlainIndex index_{history_};
  std::map<std::pair<Phase, std::size_t>, std::map<Kind, std::vector<Fact>>> beyond_;
  std::set<Kind> explained_;
};

}  // namespace

void write_explanation(Page& page, const Recital& recital, bool is_whole) {
  Explanation(page, recital, is_whole).write();
}

}  // namespace espcks::audit
