// Automatic differentiation variational inference (Kucukelbir et al. 2017), with the ELBO's draws
// held fixed (Giordano, Ingram and Broderick 2024). The ELBO is then deterministic, so L-BFGS can
// maximise it and test for convergence.
#pragma once

#include "infer/approximate/normal.hpp"
#include "infer/target.hpp"

namespace kermack::infer {

struct Variational {
  Normal normal;
  bool converged;
  std::size_t iterations;
};

/// Returns the mean-field normal with the highest ELBO, or the full-rank one if `full_rank`. The
/// search starts from `guess`.
Variational fit_variational(Target& target, const Normal& guess, bool full_rank, Random& random);

}  // namespace kermack::infer
