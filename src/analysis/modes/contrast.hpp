// How two regions of a posterior differ, in the user's terms.
#pragma once

#include <string>

#include "analysis/modes/region.hpp"

namespace kermack::analysis {

/// The region's draws as declared, with the reported numbers.
engine::DrawTable region_draws(const model::Definition& definition, model::Density density,
                               const Region& region);
/// For each variable: the ends of its 95% interval, with the median between them.
engine::Points central_intervals(const engine::DrawTable& draws);

class Contrast {
 public:
  Contrast(const model::Definition& definition, const model::Density& density, const Region& first,
           const Region& second);

  /// The parameters that differ most, and then reported numbers, with their values in each region.
  [[nodiscard]] std::string values(std::string_view first, std::string_view second) const;
  /// Bounds on parameters that keep the first region and exclude the second.
  [[nodiscard]] std::string bounds() const;
  /// How far a parameter's median or 95% limit moves at most, in standard deviations of the first
  /// region, once the second is mixed in with this share.
  [[nodiscard]] double largest_shift(double share) const;

 private:
  [[nodiscard]] double difference(std::size_t variable) const;
  [[nodiscard]] std::vector<std::size_t> most_different(std::size_t begin, std::size_t end) const;

  const model::Definition& definition_;
  engine::DrawTable first_draws_;
  engine::DrawTable second_draws_;
  engine::Points first_;
  engine::Points second_;
  std::vector<std::size_t> parameters_;  // by descending difference
  std::vector<std::size_t> reported_;    // the same
};

}  // namespace kermack::analysis
