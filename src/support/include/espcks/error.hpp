#pragma once

#include <stdexcept>

namespace espcks {

/// Every failure that espcks reports. The text names the cause and never holds a key or a keyword.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace espcks
