// `check`: what the compiler makes of a model, and whether it can be evaluated at all.
#pragma once

#include <optional>
#include <vector>

#include "analysis/range/remark.hpp"
#include "engine/model.hpp"
#include "model/compile/density.hpp"
#include "support/progress.hpp"

namespace kermack::commands {

struct Checked {
  model::Compilation compilation;
  std::vector<double> medians;  ///< of the priors
  /// Why the data are impossible, if they are at the medians and at each of 200 prior draws.
  /// Or else why a Stan program's generated quantities stop at a point where they are possible.
  std::optional<Problem> obstacle;
  analysis::Remarks remarks;  ///< on the model's range, at the medians
  /// It is `warning` if the model has warnings, or a remark is more than a note.
  results::Verdict verdict = results::Verdict::ok;
};

Checked check(const engine::Model& model, const Execution& execution = {});

}  // namespace kermack::commands
