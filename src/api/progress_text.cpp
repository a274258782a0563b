#include "api/progress_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace kermack::api {
namespace {

std::string time_left(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 5400) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

std::string progress_text(const StageProgress& progress) {
  constexpr std::size_t bar = 20;
  std::string line(progress.stage);
  if (progress.planned > 0) {
    const std::size_t done = std::min(progress.done, progress.planned);
    line += fmt::format(" [{:<{}}] {:>3}%", std::string(bar * done / progress.planned, '#'), bar,
                        100 * done / progress.planned);
  }
  if (progress.seconds_left) line += fmt::format(", {} left", time_left(*progress.seconds_left));
  if (progress.divergences > 0) line += fmt::format(", {} divergent", progress.divergences);
  return line;
}

}  // namespace kermack::api
