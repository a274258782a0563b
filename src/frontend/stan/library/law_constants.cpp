// The terms that Stan 2.39 leaves out of `~`, `_lupdf` and `_lupmf`, for each distribution of one
// number. They depend on how Stan groups each formula, so not every constant term is among them.
#include <numbers>

#include "frontend/stan/library/law.hpp"
#include "math/discrete.hpp"

namespace kermack::stan {
namespace {

/// The variate `v[0]` and the arguments `v[1]`, ... of one element.
using Numbers = Law::Arguments;
using Constant = Real (*)(Numbers v, const Call& c);

constexpr double ln2 = std::numbers::ln2;
using math::log_sqrt_two_pi;

/// The log of the binomial coefficient in a negative binomial probability.
Real log_arrangements(Real count, Real shape) {
  return lgamma(count + shape) - lgamma(shape) - lgamma(count + 1);
}

Real normal_constant(Numbers v, const Call& c) {
  return -log_sqrt_two_pi - c.dropped({2}, log(v[2]));
}

Real scale_constant(Numbers v, const Call& c) {
  return -c.dropped({2}, log(v[2]));
}

Real trials_constant(Numbers v, const Call& /*c*/) {
  return math::log_choose<Real>(v[1], v[0]);
}

Real factorial_constant(Numbers v, const Call& /*c*/) {
  return -lgamma(v[0] + 1);
}

Real no_constant(Numbers /*v*/, const Call& /*c*/) {
  return 0;
}

const std::map<std::string, Constant>& law_constants() {
  static const std::map<std::string, Constant> table{
      {"normal", normal_constant},
      {"skew_normal",
       [](Numbers v, const Call& c) {
         const Real z = (v[0] - v[1]) / v[2];
         return normal_constant(v, c) - c.dropped({0, 1, 2}, z * z / 2);
       }},
      {"std_normal", [](Numbers, const Call&) -> Real { return -log_sqrt_two_pi; }},
      {"lognormal",
       [](Numbers v, const Call& c) {
         return -c.dropped({2}, log(v[2])) - c.dropped({0}, select(v[0] > 0, log(v[0]), 0));
       }},
      {"exponential", [](Numbers v, const Call& c) { return c.dropped({1}, log(v[1])); }},
      {"gamma",
       [](Numbers v, const Call& c) {
         return c.dropped({1, 2}, v[1] * log(v[2])) - c.dropped({1}, lgamma(v[1])) +
                c.dropped({0, 1}, (v[1] - 1) * log(v[0])) - c.dropped({0, 2}, v[2] * v[0]);
       }},
      {"inv_gamma",
       [](Numbers v, const Call& c) {
         return c.dropped({1, 2}, v[1] * log(v[2])) - c.dropped({1}, lgamma(v[1])) -
                c.dropped({0, 1}, (v[1] + 1) * log(v[0])) - c.dropped({0, 2}, v[2] / v[0]);
       }},
      {"chi_square",
       [](Numbers v, const Call& c) {
         return -c.dropped({1}, v[1] * ln2 / 2 + lgamma(v[1] / 2)) - c.dropped({0}, v[0] / 2);
       }},
      {"inv_chi_square",
       [](Numbers v, const Call& c) {
         return -c.dropped({1}, v[1] * ln2 / 2 + lgamma(v[1] / 2)) - c.dropped({0}, 0.5 / v[0]);
       }},
      {"scaled_inv_chi_square",
       [](Numbers v, const Call& c) {
         const Real half = v[1] / 2;
         return c.dropped({1}, half * log(half) - lgamma(half)) +
                c.dropped({1, 2}, v[1] * log(v[2])) - c.dropped({0, 1}, (half + 1) * log(v[0]));
       }},
      {"beta",
       [](Numbers v, const Call& c) {
         return c.dropped({1, 2}, lgamma(v[1] + v[2])) - c.dropped({1}, lgamma(v[1])) -
                c.dropped({2}, lgamma(v[2])) + c.dropped({0, 1}, (v[1] - 1) * log(v[0])) +
                c.dropped({0, 2}, (v[2] - 1) * log1p(-v[0]));
       }},
      {"beta_proportion",
       [](Numbers v, const Call& c) {
         return c.dropped({2}, lgamma(v[2])) -
                c.dropped({1, 2}, lgamma(v[1] * v[2]) + lgamma((1 - v[1]) * v[2]));
       }},
      {"uniform",
       [](Numbers v, const Call& c) {
         return -c.dropped({1, 2}, log(v[2] - v[1]));
       }},
      {"cauchy",
       [](Numbers v, const Call& c) { return scale_constant(v, c) - std::log(std::numbers::pi); }},
      {"student_t",
       [](Numbers v, const Call& c) {
         return c.dropped({1}, lgamma((v[1] + 1) / 2) - lgamma(v[1] / 2) - log(v[1]) / 2) -
                c.dropped({3}, log(v[3])) - std::log(std::numbers::pi) / 2;
       }},
      {"weibull",
       [](Numbers v, const Call& c) {
         return c.dropped({1}, log(v[1])) + c.dropped({0, 1}, (v[1] - 1) * log(v[0])) -
                c.dropped({1, 2}, v[1] * log(v[2]));
       }},
      {"frechet",
       [](Numbers v, const Call& c) {
         return c.dropped({1}, log(v[1])) - c.dropped({0, 1}, (v[1] + 1) * log(v[0])) +
                c.dropped({1, 2}, v[1] * log(v[2]));
       }},
      {"rayleigh",
       [](Numbers v, const Call& c) {
         return c.dropped({0}, log(v[0])) - c.dropped({1}, 2 * log(v[1]));
       }},
      {"logistic", scale_constant},
      {"gumbel", scale_constant},
      {"double_exponential", [](Numbers v, const Call& c) { return scale_constant(v, c) - ln2; }},
      {"loglogistic",
       [](Numbers v, const Call& c) {
         return c.dropped({1, 2}, log(v[2]) - v[2] * log(v[1]));
       }},
      {"pareto",
       [](Numbers v, const Call& c) {
         return c.dropped({2}, log(v[2])) - c.dropped({0, 2}, (v[2] + 1) * log(v[0])) +
                c.dropped({1, 2}, v[2] * log(v[1]));
       }},
      {"pareto_type_2",
       [](Numbers v, const Call& c) { return c.dropped({3}, log(v[3])) + scale_constant(v, c); }},
      {"exp_mod_normal", [](Numbers v, const Call& c) { return c.dropped({3}, log(v[3])) - ln2; }},
      {"bernoulli", no_constant},
      {"bernoulli_logit", no_constant},
      {"binomial", trials_constant},
      {"binomial_logit", trials_constant},
      {"beta_binomial", trials_constant},
      {"poisson", factorial_constant},
      {"poisson_log", factorial_constant},
      {"neg_binomial",
       [](Numbers v, const Call& c) { return c.dropped({1}, log_arrangements(v[0], v[1])); }},
      {"neg_binomial_2",
       [](Numbers v, const Call& c) {
         return c.dropped({2}, log_arrangements(v[0], v[2])) + c.dropped({1}, v[0] * log(v[1]));
       }},
      {"neg_binomial_2_log", [](Numbers v, const Call& c) {
         return c.dropped({2}, log_arrangements(v[0], v[2])) + c.dropped({1}, v[0] * v[1]);
       }}};
  return table;
}

}  // namespace

Real dropped_constant(const Law& law, Law::Arguments values, const Call& call) {
  return law_constants().at(law.name)(values, call);
}

}  // namespace kermack::stan
