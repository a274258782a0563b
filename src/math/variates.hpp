// The random variates that the families' draws are made of. Arguments must be valid.
#pragma once

#include "support/random.hpp"

namespace kermack::math {

/// Draws from the gamma distribution with rate 1.
double gamma_variate(double shape, Random& random);
/// Draws the logarithm of such a variate, which does not underflow for a tiny shape.
double log_gamma_variate(double shape, Random& random);
double beta_variate(double a, double b, Random& random);
/// Counts are doubles, so that they may be of any size.
double poisson_variate(double mean, Random& random);
double binomial_variate(double trials, double probability, Random& random);

}  // namespace kermack::math
