#pragma once

#include "leakage/history/workload.hpp"

namespace espcks::audit {

/// A history of a few steps that tries one thing, so that its name says what a failure is about.
struct SmallHistory {
  std::string name;
  Workload workload;
  bool concerns_server = false;  // the others differ only in what a client does with its words
  bool needs_paper = false;      // R2 would change its triples
};

/// The simplest come first. Their names are those of the gate's cases, so they must not change.
std::vector<SmallHistory> small_histories();

/// Many rows of three to five terms, for the tests of a client's shuffles.
Workload many_shuffles();

}  // namespace espcks::audit
