// Plausible points of a program, which has no prior to draw from.
#pragma once

#include "expr/evaluator.hpp"
#include "model/prior/start_points.hpp"
#include "model/spec/program.hpp"

namespace kermack::model {

/// Free coordinates lie between -2 and 2, as in Stan, except for parameters with a known prior.
class ProgramStarts final : public StartPoints {
 public:
  explicit ProgramStarts(const Definition& definition);

  /// One draw in four passes over the priors, which may be too vague to start from.
  [[nodiscard]] std::vector<double> draw(Random& random) const override;
  [[nodiscard]] std::vector<double> median(
      std::span<const std::optional<double>> given) const override;

 private:
  struct Guide {
    KnownPrior prior;
    double lower;
    double upper;
  };
  /// `uniform` gives each number from 0 to 1 that picks a value.
  std::vector<double> point(const std::function<double()>& uniform, bool guided,
                            std::span<const std::optional<double>> given) const;

  std::vector<Guide> guides_;
  std::size_t parameters_;
  std::size_t dimension_;
  expr::Evaluator constrain_;
  expr::Evaluator unconstrain_;
};

}  // namespace kermack::model
