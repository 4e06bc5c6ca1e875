#include "leakage/view/free_frames.hpp"

namespace espcks::audit {

std::string describe(const FreeFrames& frames) {
  const auto of_frame = [](const FreeFrame& frame) {
    return concat(
        frame.type, " of ", frame.bytes, " bytes ",
        frame.after_requests == 0 ? "before it" : concat("after request ", frame.after_requests));
  };
  return frames.empty() ? "no other frame" : listed(frames, of_frame, frames.size());
}

std::string how_free_frames_vary(const View& view) {
  // A vault's documents differ from step to step, and alignment.hpp checks those.
  const bool has_documents = view.has_documents();
  const auto pattern_of = [&](FreeFrames frames) {
    std::erase_if(frames, [&](const FreeFrame& frame) {
      return has_documents && (frame.type == "Pieces" || frame.type == "Fetch");
    });
    return describe(frames);
  };
  const auto first_change_in = [&](std::string_view name, const auto& steps) -> std::string {
    for (std::size_t i = 1; i < steps.size(); ++i) {
      const std::string earlier = pattern_of(steps[i - 1].free_frames);
      const std::string later = pattern_of(steps[i].free_frames);
      if (earlier != later)
        return concat(name, " ", i, " has ", earlier, ", and ", name, " ", i + 1, " has ", later);
    }
    return "";
  };
  const std::string of_updates = first_change_in("batch", std::span(view.updates).subspan(1));
  return of_updates.empty() ? first_change_in("search", view.searches) : of_updates;
}

}  // namespace espcks::audit
