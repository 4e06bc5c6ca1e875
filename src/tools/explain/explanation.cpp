#include "leakage/answers.hpp"
#include "leakage/evidence.hpp"
#include "leakage/parties/profiles.hpp"
#include "support/text.hpp"
#include "tools/explain/explain.hpp"
#include "tools/explain/listing.hpp"
#include "tools/report/drawings.hpp"
#include "tools/report/finding_pictures.hpp"
#include "tools/report/mechanisms.hpp"
#include "tools/report/steps.hpp"

namespace espcks::audit {
namespace {

constexpr std::size_t kCasesShown = 2;

class Explanation {
 public:
  Explanation(Page& page, const Transcript& transcript, bool is_whole)
      : page_(page), transcript_(transcript), is_whole_(is_whole) {}

  void write() {
    write_opening();
    for (const Transcript::Step& step : transcript_.steps) {
      write_title(step);
      write_listing(page_, step, transcript_, is_whole_);
      if (step.kind == Algorithm::update) write_update_leakage(step.number);
      if (step.kind == Algorithm::search) write_search_leakage(step.number);
    }
  }

 private:
  [[nodiscard]] bool is_repaired() const {
    return view_.param.profile == scheme::Profile::repaired;
  }

  void write_opening() {
    const bool is_table_3 = transcript_.workload == table_3();
    page_.paragraph(
        concat(is_repaired() ? "ESP-CKS with our repairs" : "ESP-CKS as the paper prints it",
               " (profile ", name_of(view_.param.profile), "), on ",
               is_table_3 ? "the paper's Table 3" : "this workload", ", with keys from the seed ",
               report_.seed, "."));
    const Findings findings = report_.findings();
    Grid grid{{"What this run shows against Theorem 1, in full further down"}};
    for (const Finding& finding : findings)
      grid.push_back({{finding.evidence, Tone::fails, citation_of(finding)}});
    if (!findings.empty()) page_.table(grid);
    page_.paragraph(concat(
        "A2.11 is line 11 of the paper's Algorithm 2. Its client is the owner in Algorithms 1 and "
        "2, and the user in 3.",
        is_whole_ ? ""
                  : " Bytes are cut short, and repeated turns of a loop are folded; --all shows "
                    "everything.",
        " The group is ristretto255, with little-endian scalars. F and F_p come from HMAC-SHA-256, "
        "and a cell is an AES-256 block. H_1 to H_20 are the big-endian 64-bit words of SHA-256(00 "
        "01 48 00 20, xtag, 00 08, i) modulo m, for i = 0 to 4 in 8 big-endian bytes."));
  }

  void write_title(const Transcript::Step& step) {
    if (step.kind == Algorithm::setup) return page_.heading(1, "Algorithm 1: Setup");
    if (step.kind == Algorithm::search) {
      return page_.heading(1, concat("Algorithm 3: Search ", step.number + 1, ", for Q = ",
                                     listed(history_.searches[step.number].query(), in_quotes)));
    }
    const std::vector<scheme::Triple>& L = history_.batches[step.number - 1];
    page_.heading(1, concat("Algorithm 2: Update with batch ", step.number, ", where L has ",
                            counted(L.size(), "triple")));
    const auto ids = history_.version_names();
    Grid grid{{"op", "id", "w"}};
    for (std::size_t i = 0; i < L.size(); ++i) {
      if (i == 0 || L[i].id_op() != L[i - 1].id_op()) {
        grid.push_back({L[i].op == scheme::Op::add ? "add" : "del", ids.at(L[i].id), ""});
      }
      std::string& words = grid.back().back().text;
      words += concat(words.empty() ? "" : " ", L[i].w);
    }
    if (!L.empty()) page_.table(grid);
    if (is_repaired() && std::ranges::count(L, scheme::Op::del, &scheme::Triple::op) > 0) {
      page_.paragraph(
          {"A document that changes is deleted whole, and added under a new id, such as 1.2.",
           Tone::plain, "R2"});
    }
    if (history_.keyword_bound) write_padding(static_cast<std::uint32_t>(step.number));
  }

  void write_padding(std::uint32_t batch) {
    const std::size_t length = view_.updates[batch].ecnts.size();
    const std::size_t keywords = index_.vocabulary(batch);
    page_.paragraph(
        {concat("Line A2.24 also pads C to min(N, B) = min(", index_.triples(batch), ", ",
                history_.keyword_bound.value_or(0),
                ") elements, where N counts the triples so far: ", counted(keywords, "counter"),
                " and ", counted(length - keywords, "dummy", "dummies"), "."),
         Tone::plain, "R4"});
  }

  void write_update_leakage(std::size_t batch) {
    page_.heading(1, concat("What the server learns from batch ", batch));
    page_.paragraph("The paper's L_Update is empty, so all of this is beyond it.");
    write_facts(report_.comparison.updates[batch - 1].beyond.of(report_.leakage));
  }

  void write_search_leakage(std::size_t s) {
    page_.heading(1, concat("What the server learns from search ", s + 1));
    page_.paragraph(about_searches(report_.leakage));
    write_search(page_, report_, s, SIZE_MAX);
    if (report_.answers[s] != history_.searches[s].expected_ids) {
      const Finding finding = wrong_answer(history_, s, report_.answers[s]);
      const auto is_here = [s](const RowIndex& place) { return place.search == s; };
      if (std::ranges::any_of(report_.false_positives, is_here)) {
        page_.paragraph("A row matches by an error of the Bloom filter.");
      } else {
        write_mechanism(FindingKind::wrong_answer);
      }
      page_.paragraph("Here, " + finding.evidence + ".");
      page_.picture(FindingPictures().of(finding, report_).front());
    }
    const std::vector<Fact> facts = report_.comparison.searches[s].beyond.of(report_.leakage);
    if (facts.empty()) page_.paragraph("Our checks find nothing beyond L_Search in this search.");
    write_facts(facts);
    if (is_repaired()) write_failed_attempts(s);
  }

  void write_mechanism(FindingKind kind) {
    const Mechanism mechanism = mechanism_of(kind, view_.param.profile);
    page_.heading(2, {std::string(mechanism.title), Tone::plain, citation_of({kind})});
    if (explained_.insert(kind).second) page_.paragraph(std::string(mechanism.explanation));
  }

  void write_facts(const std::vector<Fact>& beyond) {
    std::map<FindingKind, std::vector<Fact>> by_kind;
    for (const Fact& fact : beyond) by_kind[kind_of(fact)].push_back(fact);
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

  /// How many of a row's cross-tags were in a row that matched, up to search `s`.
  [[nodiscard]] std::size_t tags_seen_to_pass(const SeenRow& row, std::size_t s) const {
    std::set<scheme::Point> passed;
    for (const SeenSearch& search : std::span(view_.searches).first(s + 1)) {
      for (const SeenRow& other : search.rows) {
        if (other.matches) passed.insert(other.xtags.begin(), other.xtags.end());
      }
    }
    return static_cast<std::size_t>(
        std::ranges::count_if(row.xtags, [&](auto& xtag) { return passed.contains(xtag); }));
  }

  /// Under `repaired`, shows that the steps which read the filter under `paper` get nowhere.
  void write_failed_attempts(std::size_t s) {
    const SeenSearch& search = view_.searches[s];
    std::vector<std::size_t> failing;
    for (std::size_t j = 0; j < search.rows.size(); ++j) {
      if (!search.rows[j].matches && search.rows[j].xtags.size() > 1) failing.push_back(j);
    }
    if (failing.empty()) return;
    const std::uint32_t batch = search.rows[failing[0]].batch;
    page_.heading(2, {"The attempt to read the cells fails", Tone::plain, "F1, R1"});
    page_.paragraph(
        concat("The server still computes each cross-tag and its positions. But no key encrypts a "
               "position twice, so it never has the cells of both a 0 and a 1 to compare. Setup "
               "sends no cells, and of the ",
               view_.updates[batch].cells.size(), " cells of batch ", batch, ", ",
               cells_seen_twice(batch, search.after_batch),
               " occur in another upload. The only bits that it learns are those of the rows that "
               "match."));
    for (const std::size_t j : failing) {
      if (failing.size() > 1 && j == failing[1])
        page_.fold(counted(failing.size() - 1, "more row"));
      const SeenRow& row = search.rows[j];
      for (const Picture& picture : draw_cross_tags(view_, row.batch, {s, j}))
        page_.picture(picture);
      const std::size_t passed = tags_seen_to_pass(row, s);
      page_.paragraph(concat(
          "The server knows that row ", j + 1, " fails, from A3.47, and the cells add nothing.",
          passed == 0 ? ""
                      : concat(" But it has seen ", passed,
                               " of these cross-tags in a row that matched, so it knows that this "
                               "row holds as many x-terms or more (F5).")));
      page_.paragraph("In the clear, which it does not see: " + x_terms_of(index_, {s, j}) + ".");
    }
    if (failing.size() > 1) page_.end_fold();
  }

  Page& page_;
  const Transcript& transcript_;
  bool is_whole_;
  const Report& report_ = transcript_.report;
  const History& history_ = report_.history();
  const PlainIndex& index_ = report_.index();
  const View& view_ = transcript_.view;
  std::set<FindingKind> explained_;
};

}  // namespace

std::string render_page(Page& page, const Transcript& transcript, bool is_whole) {
  Explanation(page, transcript, is_whole).write();
  return page.finish();
}

}  // namespace espcks::audit
