#pragma once

#include <string>
#include <vector>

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

}  // namespace espcks::audit
