#pragma once

#include <cstddef>
#include <map>

namespace espcks::audit {

/// Stands for a value of which only equality is known.
using Label = std::size_t;

/// Numbers values in the order of their first appearance.
template <class Key>
class Labeller {
 public:
  Label operator()(const Key& key) {
    return labels_.try_emplace(key, labels_.size()).first->second;
  }

 private:
  std::map<Key, Label> labels_;
};

}  // namespace espcks::audit
