#pragma once

#include "audit/report/report.hpp"

namespace espcks::audit {

/// One line of a picture.
struct Strip {
  struct Box {
    std::string text;
    bool is_telling = false;
  };

  std::string label;
  std::vector<Box> boxes;
};

/// How a kind of finding comes about.
struct Mechanism {
  std::string_view title;
  std::string_view explanation;  // two sentences
  std::vector<Strip> picture;
  bool is_from_run = false;  // or else an example
};

Mechanism mechanism_of(const Finding& finding, const Report& report);

}  // namespace espcks::audit
