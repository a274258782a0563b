// A model from its text and one table, and checks on its density.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <vector>

#include "frontend/epi/load.hpp"
#include "model/compile/density.hpp"
#include "support/scratch.hpp"

namespace kermack::model {

/// The model may read the table as `d.csv`, and a second one as `e.csv`.
inline Definition written(const std::string& text, const std::string& table = "",
                          const std::string& second = "") {
  const Scratch folder;
  folder.write("d.csv", table);
  folder.write("e.csv", second);
  return epi::load(folder.write("model.epi", text));
}

inline double density_at(Density& density, const std::vector<double>& free) {
  std::vector<double> gradient(free.size());
  return density.log_density(free, gradient);
}

inline void expect_gradient_of_differences(Density& density, const std::vector<double>& free) {
  constexpr double step = 1e-5;
  std::vector<double> gradient(free.size());
  ASSERT_TRUE(std::isfinite(density.log_density(free, gradient)));
  for (std::size_t i = 0; i < free.size(); ++i) {
    std::vector<double> above = free;
    std::vector<double> below = free;
    above[i] += step;
    below[i] -= step;
    const double derivative =
        (density_at(density, above) - density_at(density, below)) / (2 * step);
    EXPECT_NEAR(gradient[i], derivative, 1e-5 * (1 + std::abs(derivative))) << "coordinate " << i;
  }
}

}  // namespace kermack::model
