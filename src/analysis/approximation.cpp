#include "analysis/approximation.hpp"

#include <fmt/core.h>

#include <array>

#include "analysis/thresholds.hpp"
#include "diagnose/psis.hpp"
#include "engine/words.hpp"

namespace kermack::analysis {
namespace {

std::string_view approximation_in_words(infer::Method method) {
  constexpr std::array<std::string_view, 4> words{"Laplace's approximation", "Pathfinder",
                                                  "mean-field ADVI", "full-rank ADVI"};
  return words.at(static_cast<int>(method) - static_cast<int>(infer::Method::laplace));
}

}  // namespace

bool is_usable(const results::Weighting& weighting) {
  const double least_ess = weighting.reliable ? threshold::grave_ess : threshold::ess;
  return weighting.ess >= least_ess && !(weighting.narrowest_spread < threshold::grave_spread);
}

void criticise_weighting(const results::Weighting& weighting, infer::Method method,
                         results::Findings& findings) {
  const std::string_view name = approximation_in_words(method);
  const std::string to_nuts = "Fit with NUTS, by leaving out --method.";
  const double limit = diagnose::pareto_k_limit(weighting.proposals);
  const std::string shape = weighting.reliable && !(weighting.pareto_k <= limit)
                                ? "are nearly equal"
                                : fmt::format("have a Pareto k of {:.2f}", weighting.pareto_k);
  const std::string weights =
      fmt::format("The importance weights of its {} {}, and leave an effective sample of {:.0f}.",
                  engine::counted(weighting.proposals, "proposal"), shape, weighting.ess);
  findings.push_back(
      {"approximate", results::Severity::note,
       fmt::format("The draws are approximate: they come from {}, {}.", name,
                   weighting.resampled ? "resampled by importance weights" : "uncorrected"),
       weighting.reliable ? weights : "", "Before acting on them, confirm them with NUTS."});
  const results::Severity severity =
      is_usable(weighting) ? results::Severity::warning : results::Severity::unreliable;
  if (!weighting.reliable) {
    findings.push_back(
        {"pareto_k", severity,
         fmt::format("The posterior has mass where {} has next to none, so estimates may be off "
                     "and intervals too narrow.",
                     name),
         weights + fmt::format(" Above {:.2g}, weights cannot correct an approximation.", limit),
         to_nuts});
  } else if (const double spread = weighting.narrowest_spread; spread < threshold::spread) {
    findings.push_back(
        {"too_narrow", severity,
         fmt::format("The posterior is wider than {} reaches, so intervals are too narrow.", name),
         fmt::format("In one direction the draws have about {} of the spread that the density's "
                     "gradients imply. A density with jumps can look so too.",
                     engine::percent(spread)),
         to_nuts});
  } else if (weighting.ess < threshold::ess) {
    findings.push_back(
        {"low_ess", severity,
         fmt::format("The effective sample size is below {}, so means and intervals are imprecise.",
                     threshold::ess),
         weights, to_nuts + " Or raise --draws."});
  } else if (weighting.efficiency < threshold::weight_efficiency) {
    findings.push_back(
        {"uneven_weights", severity,
         fmt::format("The posterior's shape is far from that of {}, so a tail may be missing.",
                     name),
         weights, to_nuts});
  }
}

}  // namespace kermack::analysis
