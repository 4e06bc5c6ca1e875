#pragma once

#include "scheme/base/bytes.hpp"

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

/// Values of one run, laid out so that a reader can check a finding by eye.
struct Picture {
  std::string caption;
  std::vector<Strip> strips;
};

using Pictures = std::vector<Picture>;

/// Enough of a random value to tell it from the others in a picture.
inline std::string glimpse(ByteView value) { return to_hex(value.first(2)); }

/// Two accounts of one thing, of which the first is the odd one.
inline Pictures contrast(std::string caption, const std::string& label, const std::string& value,
                         const std::string& other_label, const std::string& other_value) {
  return {{std::move(caption), {{label, {{value, true}}}, {other_label, {{other_value}}}}}};
}

}  // namespace espcks::audit
