#pragma once

#include "leakage/view/view.hpp"

/// A client may say Hello when it likes, so the simulator is not asked to match such frames. They
/// leak if their pattern depends on the history, which only a second history can show.
namespace espcks::audit {

/// For example, "Hello of 18 bytes before it".
std::string describe(const FreeFrames& frames);

/// Names two updates, or two searches, whose free frames differ. Empty if there are none.
std::string how_free_frames_vary(const View& view);

}  // namespace espcks::audit
