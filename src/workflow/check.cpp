#include "workflow/check.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "model/prior.hpp"
#include "model/program.hpp"
#include "workflow/posterior.hpp"
#include "workflow/range/range.hpp"

namespace kermack::workflow {

Checked check(const Model& model) {
  constexpr std::size_t attempts = 200;
  model::Density density(model.definition, sampling_settings(model));
  const model::Prior prior(model.definition);
  Checked checked{density.compilation(), prior.median()};
  checked.remarks =
      check_range(model, {checked.medians}, {Basis::medians, own_end(model.definition)});
  if (!model.definition.warnings.empty() ||
      !std::all_of(checked.remarks.begin(), checked.remarks.end(), std::mem_fn(&Remark::is_note))) {
    checked.verdict = run::Verdict::warning;
  }
  std::vector<double> gradient(density.dimension());
  Random random(1);
  for (std::size_t i = 0; i <= attempts; ++i) {
    const std::vector<double> point = i == 0 ? checked.medians : prior.draw(random);
    if (!std::isfinite(density.log_density(density.unconstrain(point), gradient))) continue;
    if (!model.definition.program) return checked;
    std::vector<double> numbers(model.definition.numbers.size());
    checked.obstacle = model.definition.program->make_runner(sampling_settings(model))
                           ->report(point, random, numbers);
    if (checked.obstacle) {
      checked.obstacle->cause += " (in the generated quantities, at one possible point)";
      checked.verdict = run::Verdict::warning;
    }
    return checked;
  }
  checked.verdict = run::Verdict::unreliable;
  checked.obstacle.emplace(why_rejected(model, checked.medians)).cause +=
      " (at the prior medians; no prior draw that was tried does better)";
  return checked;
}

}  // namespace kermack::workflow
