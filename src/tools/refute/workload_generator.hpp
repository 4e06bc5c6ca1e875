#pragma once

#include "leakage/history/workload.hpp"
#include "scheme/crypto/random.hpp"

/// The small workloads among which `refute` looks for a witness. A seed must give the same ones
/// with every compiler, so no call here has two arguments that both draw.
namespace espcks::audit {

/// Draws workloads in families: a random parent, and then variations that differ from it in a step
/// or two. Unrelated workloads seldom have equal leakage, but those of one family often do. The
/// first families are the smallest. Most parents are a few random steps. Some are larger and more
/// regular, since random steps would hardly ever make a long run of related searches, or many rows.
class WorkloadGenerator {
 public:
  /// With a `start`, that is the only parent, and the variations mostly use its ids and words.
  WorkloadGenerator(crypto::Random& random, Workload start)
      : random_(random), has_start_(!start.empty()), parent_(std::move(start)) {}

  Workload next();

 private:
  void start_family();
  void draw_random_steps();
  void draw_run_of_searches();
  void draw_balanced_searches();
  void draw_many_rows();
  Words some_words(std::size_t count);
  void redraw_a_search(Workload& workload);
  Step any_step(const Workload& before);
  void change(Workload& workload);
  void change_words(Step& step);
  const Step* step_to_copy_from();
  std::string any_id();
  std::string any_word();

  crypto::Random& random_;
  std::size_t drawn_ = 0;
  std::size_t ids_ = 6;
  std::size_t words_ = 6;
  bool has_start_;
  Workload parent_;
  bool varies_searches_ = false;  // most of this family differ in the words of one search
};

/// Workloads that lack `chunk` steps in a row, or that many words of one step.
std::vector<Workload> smaller_than(const Workload& workload, std::size_t chunk);

}  // namespace espcks::audit
