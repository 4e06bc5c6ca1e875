#pragma once

#include "audit/plain/workload.hpp"
#include "scheme/crypto/random.hpp"

/// The small workloads among which `refute` looks for a witness.
namespace espcks::audit {

/// Draws families: a random workload, and then its neighbours, which differ from it in a step or
/// two. So many pairs have nearly the same leakage. The first families are the smallest.
class Families {
 public:
  explicit Families(crypto::Random& random) : random_(random) {}

  Workload next();

 private:
  void start_family();
  Step any_step(const Workload& before);
  void change(Workload& workload);
  void change_words(Step& step);
  std::string any_id();
  std::string any_word();

  crypto::Random& random_;
  std::size_t drawn_ = 0;
  std::size_t ids_ = 0;
  std::size_t words_ = 0;
  Workload parent_;
};

/// Each workload that has one step or one word less.
std::vector<Workload> smaller_than(const Workload& workload);

}  // namespace espcks::audit
