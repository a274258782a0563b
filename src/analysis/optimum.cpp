#include "analysis/optimum.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/words.hpp"

namespace kermack::analysis {
namespace {

template <class Describe>
std::vector<std::string> described(const results::Optimisation& found, Describe describe) {
  std::vector<std::string> texts;
  for (const results::PointEstimate& each : found.estimates) texts.push_back(describe(each));
  std::erase(texts, "");
  return texts;
}

void criticise_arrival(const results::Optimisation& found, std::size_t collapsed,
                       results::Findings& findings) {
  const std::vector<std::string> higher = described(found, [](const results::PointEstimate& each) {
    const auto above = [](double drop) { return drop < -0.05; };
    return std::any_of(each.profile_drops.begin(), each.profile_drops.end(), above) ? each.name
                                                                                    : "";
  });
  if (!found.converged) {
    findings.push_back(
        {"not_converged", results::Severity::unreliable,
         "The best climb did not end at a smooth maximum, so the estimates have no intervals.",
         "Higher points lie near it, or the density has a jump or a corner there, or it grows "
         "without limit as an unknown scale shrinks to 0.",
         "Use `fit`, with --method metropolis if the density jumps. Or fix the scale with --set."});
  } else if (!higher.empty()) {
    findings.push_back(
        {"not_converged", results::Severity::unreliable, "The estimate is not the highest point.",
         fmt::format("The profile of {} rises above it.", engine::listed_names(higher)),
         "Raise --starts, or start from the profile's top with --init."});
  }
  if (collapsed == 0) return;
  findings.push_back(
      {"unbounded", results::Severity::warning,
       "The density has no highest point: it grows without limit as a prior's unknown scale "
       "shrinks to 0. The estimate is the best local maximum.",
       fmt::format("{} ran that way.", engine::counted(collapsed, "climb")),
       "Use `fit`, which weighs such values by their volume."});
}

void criticise_states(const results::Optimisation& found, results::Findings& findings) {
  const std::vector<std::string> edges = described(found, [](const results::PointEstimate& each) {
    const bool edge = !each.state.empty() && each.state != results::not_determined;
    return edge ? fmt::format("`{}` {}", each.name, each.state) : "";
  });
  if (!edges.empty()) {
    findings.push_back(
        {"on_bound", results::Severity::warning,
         fmt::format("The optimum is at the end of a range: {}.", engine::listed(edges, 8)),
         "The Hessian gives no interval there, and its other intervals take that value as known.",
         "Use --profile. If the range was not meant to bind, widen it."});
  }
  const std::vector<std::string> flat = described(found, [](const results::PointEstimate& each) {
    return each.state == results::not_determined ? each.name : "";
  });
  if (!flat.empty()) {
    findings.push_back(
        {"flat_direction", results::Severity::warning,
         fmt::format("The density is flat in a direction that moves {}.",
                     engine::listed_names(flat, 8)),
         "Other values fit exactly as well, so those estimates are arbitrary.",
         "Fix one of those parameters with --set, or use `fit`, where the priors settle it."});
  }
  const std::vector<std::string> open = described(found, [](const results::PointEstimate& each) {
    const bool whole = std::isfinite(each.lower) && std::isfinite(each.upper);
    return each.interval == "profile" && each.state.empty() && !whole ? each.name : "";
  });
  if (open.empty()) return;
  findings.push_back(
      {"open_interval", results::Severity::warning,
       fmt::format("The data set no limit on one side of {}.", engine::listed_names(open, 8)),
       "The profile levels off there, or cannot be followed, before it has fallen "
       "far enough.",
       "Report the one limit that there is, or use `fit` with an informed prior."});
}

void criticise_rivals(const results::Optimisation& found, results::Findings& findings) {
  constexpr double rival_gap = 5;
  if (found.optima.size() < 2) return;
  const double gap = found.optima[0].log_density - found.optima[1].log_density;
  if (gap < rival_gap) {
    findings.push_back(
        {"several_optima", results::Severity::warning,
         "Another optimum explains the data nearly as well, and the intervals leave it out.",
         fmt::format("Its log density is lower by {:.2f}.", gap),
         "Compare the two in the table of optima, and rule one out with a range or more data."});
  }
  if (found.optima[0].climbs > 1) return;
  findings.push_back(
      {"rare_optimum", results::Severity::warning,
       "Only one climb reached the best optimum, so a higher one may have been missed.",
       fmt::format("The others ended at {}.",
                   engine::counted(found.optima.size() - 1, "lower one")),
       "Raise --starts."});
}

}  // namespace

void criticise_optimum(const results::Optimisation& found, std::size_t collapsed,
                       results::Findings& findings) {
  criticise_arrival(found, collapsed, findings);
  criticise_states(found, findings);
  criticise_rivals(found, findings);
}

}  // namespace kermack::analysis
