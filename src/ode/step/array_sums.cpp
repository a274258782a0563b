#include "ode/step/array_sums.hpp"

#include <algorithm>
#include <array>
#include <cmath>

// The loader picks the version for the processor at hand, so the binary stays portable.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define KERMACK_FOR_EACH_WIDTH [[gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")]]
#else
#define KERMACK_FOR_EACH_WIDTH
#endif

namespace kermack::ode {
namespace {

template <std::size_t Most>
[[gnu::always_inline]] inline void combine_rows(double* out, const double* base, double scale,
                                                const double* weights, const double* const* rows,
                                                std::size_t count, std::size_t first,
                                                std::size_t length) {
  if constexpr (Most > 1) {
    if (count < Most)
      return combine_rows<Most - 1>(out, base, scale, weights, rows, count, first, length);
  }
  std::array<double, Most> scaled{};
  std::array<const double*, Most> from{};
  for (std::size_t row = 0; row < Most; ++row) {
    scaled[row] = scale * weights[row];
    from[row] = rows[row] + first;
  }
  const auto sum_onto = [&](double total, std::size_t i) __attribute__((always_inline)) {
#pragma GCC unroll 8
    for (std::size_t row = 0; row < Most; ++row) total += scaled[row] * from[row][i];
    return total;
  };
  if (base == nullptr) {  // NOLINT(bugprone-branch-clone): the check cannot see into `omp simd`
#pragma omp simd
    for (std::size_t i = 0; i < length; ++i) out[i] = sum_onto(0, i);
  } else {
#pragma omp simd
    for (std::size_t i = 0; i < length; ++i) out[i] = sum_onto(base[i], i);
  }
}

template <std::size_t Lanes>
[[gnu::always_inline]] inline void add_lanes(double* total, const double* weights,
                                             const double* wide, std::size_t count,
                                             std::size_t lanes) {
  if constexpr (Lanes > 2) {
    if (lanes < Lanes) return add_lanes<Lanes / 2>(total, weights, wide, count, lanes);
  }
  // Several sums side by side, so that none waits for its own last addition.
  constexpr std::size_t together = 4;
  std::array<std::array<double, Lanes>, together> sums{};
  const auto add = [&](std::array<double, Lanes> & sum, std::size_t i)
      __attribute__((always_inline)) {
#pragma omp simd
    for (std::size_t lane = 0; lane < Lanes; ++lane)
      sum[lane] += weights[i] * wide[i * Lanes + lane];
  };
  std::size_t i = 0;
  for (; i + together <= count; i += together) {
#pragma GCC unroll 4
    for (std::size_t k = 0; k < together; ++k) add(sums[k], i + k);
  }
  for (; i < count; ++i) add(sums[0], i);
  for (const std::array<double, Lanes>& sum : sums) {
    for (std::size_t lane = 0; lane < Lanes; ++lane) total[lane] += sum[lane];
  }
}

}  // namespace

KERMACK_FOR_EACH_WIDTH
void combine(double* out, const double* base, double scale, const double* weights,
             const double* const* rows, std::size_t count, std::size_t first, std::size_t length) {
  combine_rows<7>(out, base, scale, weights, rows, count, first, length);
}

KERMACK_FOR_EACH_WIDTH
void relate_errors(double* errors, const double* before, const double* after, double scale,
                   const double* floors, std::size_t length, double* summary) {
  double largest = summary[0];
  double total = summary[1];
#pragma omp simd reduction(max : largest) reduction(+ : total)
  for (std::size_t i = 0; i < length; ++i) {
    const double from = std::abs(before[i]);
    const double to = std::abs(after[i]);
    const double size = scale * (from > to ? from : to);
    const double floor = floors[i];
    const double error = std::abs(errors[i]) / (size > floor ? size : floor);
    errors[i] = error;
    largest = error > largest ? error : largest;
    total += error;
  }
  summary[0] = largest;
  summary[1] = total;
}

KERMACK_FOR_EACH_WIDTH
void add_weighted_lanes(double* total, const double* weights, const double* wide, std::size_t count,
                        std::size_t lanes) {
  add_lanes<16>(total, weights, wide, count, lanes);
}

KERMACK_FOR_EACH_WIDTH
void add_product(double* out, double scale, const double* left, const double* right,
                 std::size_t order) {
  for (std::size_t row = 0; row < order; ++row) {
    for (std::size_t inner = 0; inner < order; ++inner) {
      const double weight = scale * left[row * order + inner];
      if (weight == 0) continue;
#pragma omp simd
      for (std::size_t column = 0; column < order; ++column) {
        out[row * order + column] += weight * right[inner * order + column];
      }
    }
  }
}

}  // namespace kermack::ode
