// Conditions that hold for an instant only, and so do nothing to a rate.
#pragma once

#include "analysis/range/remark.hpp"

namespace kermack::analysis {

/// Adds `instant_condition`, once for each place in the source. It solves nothing. `stepped` says
/// whether the model's fixed steps are in force. A condition whose own place is not known is put
/// at `fallback`.
void check_instants(const model::Definition& definition, bool stepped, const Location& fallback,
                    Remarks& remarks);

}  // namespace kermack::analysis
