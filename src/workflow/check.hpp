// `check`: what the compiler makes of a model, and whether it can be evaluated at all.
#pragma once

#include <optional>
#include <vector>

#include "model/density.hpp"
#include "workflow/model.hpp"
#include "workflow/range/remark.hpp"

namespace kermack::workflow {

struct Checked {
  model::Compilation compilation;
  std::vector<double> medians;  ///< of the priors
  /// Why the data are impossible, if they are at the medians and at each of 200 prior draws.
  /// Or else why a Stan program's generated quantities stop at a point where they are possible.
  std::optional<Problem> obstacle;
  Remarks remarks;  ///< on the model's range, at the medians
  /// It is `warning` if the model has warnings, or a remark is more than a note.
  run::Verdict verdict = run::Verdict::ok;
};

Checked check(const Model& model);

}  // namespace kermack::workflow
