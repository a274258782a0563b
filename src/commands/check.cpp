#include "commands/check.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "analysis/range/range.hpp"
#include "engine/engine.hpp"
#include "engine/inference/posterior.hpp"

namespace kermack::commands {

Checked check(const engine::Model& model, const Execution& execution) {
  constexpr std::size_t attempts = 200;
  const auto engine = engine::engine_of(model);
  const ode::Settings solver = engine::sampling_settings(model);
  model::Density density = engine->density(solver, model::Aim::sampling, execution.threads);
  const auto prior = engine->start_points();
  Checked checked{density.compilation(), prior->median()};
  checked.remarks = analysis::check_range(
      model, {checked.medians}, {analysis::Basis::medians, analysis::own_end(model.definition)});
  if (!model.definition.warnings.empty() ||
      !std::all_of(checked.remarks.begin(), checked.remarks.end(),
                   std::mem_fn(&analysis::Remark::is_note))) {
    checked.verdict = results::Verdict::warning;
  }
  std::vector<double> gradient(density.dimension());
  Random random(1);
  for (std::size_t i = 0; i <= attempts; ++i) {
    const std::vector<double> point = i == 0 ? checked.medians : prior->draw(random);
    if (!std::isfinite(density.log_density(density.unconstrain(point), gradient))) continue;
    checked.obstacle = engine->try_generating(solver, point, random);
    if (checked.obstacle) {
      checked.obstacle->cause += " (in the generated quantities, at one possible point)";
      checked.verdict = results::Verdict::warning;
    }
    return checked;
  }
  checked.verdict = results::Verdict::unreliable;
  checked.obstacle.emplace(engine::why_rejected(model, checked.medians)).cause +=
      " (at the prior medians; no prior draw that was tried does better)";
  return checked;
}

}  // namespace kermack::commands
