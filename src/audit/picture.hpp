#pragma once

#include "support/bytes.hpp"

namespace espcks::audit {

/// One row of a picture: a label, and then values in boxes.
struct PictureRow {
  struct Box {
    std::string text;
    bool is_marked = false;  // this is a value that the reader should look at
  };

  std::string label;
  std::vector<Box> boxes;
};

/// Values of one run, laid out so that a reader can check a finding by eye.
struct Picture {
  std::string caption;
  std::vector<PictureRow> rows;
};

using Pictures = std::vector<Picture>;

/// Enough of a random value to tell it from the others in a picture.
inline std::string short_hex(ByteView value) { return to_hex(value.first(2)); }

struct LabelledValue {
  std::string label;
  std::string value;
};

/// A value that is wrong or surprising, which is marked, above the one that was expected.
inline Pictures draw_difference(std::string caption, const LabelledValue& found,
                                const LabelledValue& expected) {
  const PictureRow above{found.label, {{.text = found.value, .is_marked = true}}};
  const PictureRow below{expected.label, {{.text = expected.value}}};
  return {{std::move(caption), {above, below}}};
}

}  // namespace espcks::audit
