#include "tools/refute/properties.hpp"

#include "leakage/view/canonical.hpp"
#include "leakage/view/free_frames.hpp"
#include "leakage/view/labels.hpp"
#include "leakage/view/observers.hpp"
#include "support/text.hpp"

namespace espcks::audit {
namespace {

using Rank = ViewProperty::Rank;
/// For each value, the places where it occurs, in words.
using PlacesByValue = std::map<Label, std::vector<std::string>>;

void state(ViewProperties& properties, Rank rank, std::string sentence) {
  properties[{rank, /*is_number=*/false, std::move(sentence)}] = 1;
}

void measure(ViewProperties& properties, Rank rank, std::string name, std::size_t number) {
  properties[{rank, /*is_number=*/true, std::move(name)}] = number;
}

/// States, for each group of two or more places, how many values occur in exactly those.
void add_sharing(const PlacesByValue& places, Rank rank, const std::string& what,
                 ViewProperties& properties) {
  std::map<std::vector<std::string>, std::size_t> counts;
  for (const auto& [value, sharers] : places) ++counts[sharers];
  for (const auto& [sharers, count] : counts) {
    if (sharers.size() == 1) continue;
    state(properties, rank,
          concat("just these share ", counted(count, what), ": ",
                 listed(sharers, std::identity(), sharers.size())));
  }
}

void add_rows(const View& view, ViewProperties& properties) {
  const auto add = [&](Rank rank, const auto&... parts) {
    state(properties, rank, concat(parts...));
  };
  add(Rank::rows, "there are ", counted(view.updates.size() - 1, "update"), " and ",
      counted(view.searches.size(), "search", "searches"));
  const auto positions = upload_indices_of_rows(view);
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const SeenSearch& search = view.searches[s];
    add(Rank::rows, "search ", s + 1, " comes after ", counted(search.after_batch, "update"));
    add(Rank::rows, "search ", s + 1, " has ", counted(search.rows.size(), "row"));
    for (std::size_t j = 0; j < search.rows.size(); ++j) {
      const SeenRow& row = search.rows[j];
      const std::string name = describe(RowIndex{s, j});
      add(Rank::rows, name, " is from batch ", row.batch);
      add(Rank::rows, name, row.matches ? " matches" : " does not match");
      const std::size_t place = positions.at(row.saddr) + 1;
      add(Rank::layout, name, " is entry ", place, " of its batch");
      measure(properties, Rank::layout, concat("the place of ", name, " in its batch"), place);
    }
  }
}

/// Which rows, keywords and cross-tags come again.
void add_equalities(const View& view, ViewProperties& properties) {
  std::map<Label, std::string> first_row_of_entry;
  PlacesByValue searches_of_token;
  PlacesByValue rows_of_tag;
  PlacesByValue slots_of_tag;
  const std::vector<LabelledSearch> searches = label_searches(view);
  for (std::size_t s = 0; s < searches.size(); ++s) {
    for (const Label token : searches[s].tokens) {
      searches_of_token[token].push_back(concat("search ", s + 1));
    }
    for (std::size_t j = 0; j < searches[s].rows.size(); ++j) {
      const LabelledSearch::Row& row = searches[s].rows[j];
      const std::string name = describe(RowIndex{s, j});
      const auto [first, is_new] = first_row_of_entry.try_emplace(row.entry, name);
      state(properties, Rank::rows,
            concat(name, is_new ? " was no row before" : " was " + first->second));
      for (std::size_t slot = 0; slot < row.cross_tags.size(); ++slot) {
        rows_of_tag[row.cross_tags[slot]].push_back(name);
        slots_of_tag[row.cross_tags[slot]].push_back(concat("xtoken ", slot + 1, " of ", name));
      }
    }
  }
  add_sharing(searches_of_token, Rank::rows, "keyword", properties);
  add_sharing(rows_of_tag, Rank::rows, "cross-tag", properties);
  add_sharing(slots_of_tag, Rank::layout, "cross-tag", properties);
}

/// The op is one byte of val, so a pad that repeats or is biased in just that byte is a leak too.
void add_op_bytes(const View& view, ViewProperties& properties) {
  PlacesByValue batches_of_byte;
  for (std::size_t b = 0; b < view.updates.size(); ++b) {
    const auto& entries = view.updates[b].entries;
    std::size_t odd = 0;
    for (const scheme::Entry& entry : entries.slice(0, entries.size())) {
      batches_of_byte[entry.val.back()].push_back(concat("an entry of batch ", b));
      odd += entry.val.back() % 2U;
    }
    measure(properties, Rank::layout, concat("the number of odd encrypted ops in batch ", b), odd);
  }
  add_sharing(batches_of_byte, Rank::layout, "encrypted op", properties);
}

/// The frames that the simulator leaves out, and the sizes as numbers. A random padding changes a
/// size in each run, so no statement of its exact value would hold in all of them.
void add_frames(const View& view, ViewProperties& properties) {
  const auto add = [&](const std::string& name, std::size_t number) {
    measure(properties, Rank::amount, "the number of " + name, number);
  };
  const auto add_step = [&](const std::string& name, const auto& step) {
    state(properties, Rank::rows, concat(name, " has ", describe(step.free_frames)));
    std::size_t bytes = 0;
    for (const FrameShape& frame : step.shape) bytes += frame.bytes;
    for (const FreeFrame& frame : step.free_frames) bytes += frame.bytes;
    add("bytes in " + name, bytes);
    add("requests in " + name, step.shape.size() / 2 + step.free_frames.size());
  };
  for (std::size_t b = 0; b < view.updates.size(); ++b) {
    add_step(concat("batch ", b), view.updates[b]);
    add(concat("entries in batch ", b), view.updates[b].entries.size());
    add(concat("counters in batch ", b), view.updates[b].ecnts.size());
  }
  for (std::size_t s = 0; s < view.searches.size(); ++s) {
    const SeenSearch& search = view.searches[s];
    const std::string name = concat("search ", s + 1);
    add_step(name, search);
    add("tokens in " + name, search.ftokens.size());
    add("counters found by " + name, search.found.size());
    add("rows in " + name, search.rows.size());
    add("matches in " + name,
        static_cast<std::size_t>(std::ranges::count(search.rows, true, &SeenRow::matches)));
  }
  add("updates", view.updates.size() - 1);
  add("searches", view.searches.size());
  add("requests after the last step", view.last_free_frames.size());
  state(properties, Rank::rows, "the end has " + describe(view.last_free_frames));
}

void add_form(const View& view, ViewProperties& properties) {
  const CanonicalForm form = canonical_form(view, {});
  const auto add_step = [&](const std::string& step, const std::vector<std::string>& lines) {
    for (std::size_t i = 0; i < lines.size(); ++i) {
      state(properties, Rank::form, concat("part ", i + 1, " of ", step, " is ", lines[i]));
    }
  };
  for (std::size_t b = 0; b < form.updates.size(); ++b)
    add_step(concat("batch ", b), form.updates[b]);
  for (std::size_t s = 0; s < form.searches.size(); ++s)
    add_step(concat("search ", s + 1), form.searches[s]);
  for (const auto& [places, count] : form.repeats) {
    const std::string where = describe(places, places.size());
    if (places.front().field == Field::cell) {
      // The number of equal cells depends on which bits the keys happen to set, so it is left out.
      state(properties, Rank::layout, "some bytes are the same in: " + where);
    } else {
      state(properties, Rank::form,
            concat(counted(count, "block"), " of 16 bytes, each the same in: ", where));
    }
  }
}

}  // namespace

ViewProperties properties_of(const View& view) {
  ViewProperties properties;
  for (const Fact& fact : observe(view)) {
    // `add_rows` and `add_equalities` state these, and more exactly.
    if (is<fact::RowMatches, fact::SharedTerms, fact::SameCrossTag, fact::PlaceInBatch,
           fact::RowsKeepOrder>(fact))
      continue;
    if (const auto* load = std::get_if<fact::FilterLoad>(&fact)) {
      measure(
          properties, Rank::amount,
          concat("the number of different triples that the filter shows after batch ", load->batch),
          load->triples);
      continue;
    }
    state(properties, is<fact::XTermsHeld>(fact) ? Rank::pair_result : Rank::fact, describe(fact));
  }
  add_rows(view, properties);
  add_equalities(view, properties);
  add_op_bytes(view, properties);
  add_frames(view, properties);
  add_form(view, properties);
  return properties;
}

}  // namespace espcks::audit
