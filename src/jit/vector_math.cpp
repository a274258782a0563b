#include "jit/vector_math.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <numbers>

namespace kermack::jit {
namespace {

// log 2 in two parts; the first has enough trailing zeros for its multiples to be exact.
constexpr double ln2_high = 0x1.62e42fefa38p-1;
constexpr double ln2_low = 0x1.ef35793c7673p-45;
/// Adding this rounds to a whole number, which then stands in the low bits.
constexpr double rounder = 0x1.8p52;
/// From here on Stirling's series is exact to rounding; smaller arguments are shifted by as much.
constexpr int stirling_from = 8;

Reg bits_like(const Reg& like, std::int64_t value) {
  return like.ir->integer(value, like.width);
}

/// Estrin's scheme, whose chain of dependent operations is short. Lowest power first.
Reg polynomial(Reg x, std::span<const double> coefficients) {
  std::vector<Reg> terms;
  for (const double coefficient : coefficients) terms.push_back(same(x, coefficient));
  while (terms.size() > 1) {
    std::vector<Reg> pairs;
    for (std::size_t i = 0; i < terms.size(); i += 2) {
      pairs.push_back(i + 1 < terms.size() ? terms[i] + terms[i + 1] * x : terms[i]);
    }
    terms = std::move(pairs);
    if (terms.size() > 1) x = x * x;
  }
  return terms.front();
}

Reg vector_exp(const Reg& x) {
  const Reg least = same(x, -707);
  const Reg most = same(x, 710);
  const Reg vanishes = compare("olt", x, least);
  const Reg capped = select(compare("ogt", x, most), most, select(vanishes, least, x));
  const Reg rounded = capped * same(x, std::numbers::log2e) + same(x, rounder);
  const Reg k = rounded - same(x, rounder);
  const Reg r = capped - k * same(x, ln2_high) - k * same(x, ln2_low);
  // Twice the Taylor series, times 2^(k - 1), which is finite for the largest k.
  std::array<double, 14> series{2};
  for (std::size_t i = 1; i < series.size(); ++i)
    series[i] = series[i - 1] / static_cast<double>(i);
  const Reg scale = binary("shl", reinterpret(rounded) + bits_like(x, 1022), bits_like(x, 52));
  return select(vanishes, same(x, 0), polynomial(r, series) * reinterpret(scale));
}

/// log(x). If `excess` is given, it is x - 1 before rounding.
Reg vector_log(const Reg& x, const Reg* excess = nullptr) {
  const Reg tiny = compare("olt", x, same(x, 0x1p-1022));
  const Reg normal = excess != nullptr ? x : select(tiny, x * same(x, 0x1p54), x);
  // x = 2^k m, with m between the square roots of 1/2 and 2.
  const auto least_m = std::bit_cast<std::int64_t>(std::numbers::sqrt2 / 2);
  const Reg moved = reinterpret(normal) + bits_like(x, std::bit_cast<std::int64_t>(1.0) - least_m);
  const Reg exponent = binary("lshr", moved, bits_like(x, 52));
  const Reg m =
      reinterpret(binary("and", moved, bits_like(x, (1LL << 52) - 1)) + bits_like(x, least_m));
  Reg k = reinterpret(exponent + bits_like(x, std::bit_cast<std::int64_t>(rounder))) -
          same(x, rounder + 1023);
  Reg f = m - same(x, 1);
  if (excess != nullptr) {
    f = select(compare("oeq", k, same(x, 0)), *excess, f);
  } else {
    k = select(tiny, k - same(x, 54), k);
  }
  // log(1 + f) = 2 atanh(s) = f - s (f - 2 s^2/3 - 2 s^4/5 - ...), since 2 s = f - s f.
  const Reg s = f / (same(x, 2) + f);
  const Reg z = s * s;
  std::array<double, 10> series{};
  for (std::size_t i = 0; i < series.size(); ++i) series[i] = 2 / (2 * static_cast<double>(i) + 3);
  const Reg log_m = f - s * (f - z * polynomial(z, series));
  const Reg value = k * same(x, ln2_high) + (k * same(x, ln2_low) + log_m);
  const Reg outside = select(compare("oeq", x, same(x, 0)), same(x, -HUGE_VAL), same(x, NAN));
  return select(compare("ogt", x, same(x, 0)),
                select(compare("olt", x, same(x, HUGE_VAL)), value, x), outside);
}

/// B(2k) / (2k (2k - 1)), the coefficient of x^(1 - 2k) in Stirling's series.
constexpr std::array<double, 8> stirling_series{1.0 / 12,    -1.0 / 360,      1.0 / 1260,
                                                -1.0 / 1680, 1.0 / 1188,      -691.0 / 360360,
                                                1.0 / 156,   -3617.0 / 122400};

/// With z = x + 8 and P = x (x + 1) ... (x + 7), the remainder c satisfies
/// c(x) = c(z) + (x - 1/2) log(z / x) + log(z^8 / P) - 8. This gives it or its derivative.
Reg vector_stirling(const Reg& x, bool derivative) {
  const Reg small = compare("ult", x, same(x, stirling_from));
  const Reg z = select(small, x + same(x, stirling_from), x);
  const Reg inverse = same(x, 1) / z;
  const Reg square = inverse * inverse;
  std::array<double, stirling_series.size()> series = stirling_series;
  for (std::size_t i = 0; derivative && i < series.size(); ++i)
    series[i] *= -(2 * static_cast<double>(i) + 1);
  const Reg at_z = polynomial(square, series) * (derivative ? square : inverse);
  const auto shifted_back = [&] {
    // P / x, in pairs: (x + i)(x + 8 - i) = x z + i (8 - i).
    const Reg u = x * z;
    const Reg middle = x + same(x, 4);
    const Reg pairs = polynomial(u, std::array{1260.0, 369.0, 34.0, 1.0});
    const Reg rest = pairs * middle;
    const Reg log_ratio = vector_log(select(compare("ogt", x, same(x, 0)), z / x, same(x, NAN)));
    if (!derivative) {
      const Reg z2 = z * z;
      const Reg z7 = z2 * z2 * (z2 * z);
      return at_z + (x + same(x, 0.5)) * log_ratio +
             (vector_log(z7 / rest) - same(x, stirling_from));
    }
    const Reg rest_derivative =
        pairs + polynomial(u, std::array{369.0, 68.0, 3.0}) * (same(x, 2) * middle * middle);
    return at_z + log_ratio + (same(x, 7) - (x + same(x, 0.5)) * same(x, 8) / x) * inverse -
           rest_derivative / rest;
  };
  return x.ir->where_any(small, shifted_back, at_z);
}

}  // namespace

bool has_vector_code(expr::Op op) {
  using enum expr::Op;
  return op == exp || op == log || op == log1p || op == lgamma || op == digamma ||
         op == stirling_remainder || op == stirling_remainder_derivative;
}

Reg vector_function(expr::Op op, const Reg& x) {
  switch (op) {
    case expr::Op::exp:
      return vector_exp(x);
    case expr::Op::log:
      return vector_log(x);
    case expr::Op::log1p:
      return vector_log(same(x, 1) + x, &x);
    case expr::Op::lgamma:
      return vector_stirling(x, false) + (x - same(x, 0.5)) * (vector_log(x) - same(x, 1)) +
             same(x, 0.5 * std::log(2 * std::numbers::pi) - 0.5);
    case expr::Op::digamma:
      return vector_stirling(x, true) + vector_log(x) - same(x, 0.5) / x;
    default:
      return vector_stirling(x, op == expr::Op::stirling_remainder_derivative);
  }
}

}  // namespace kermack::jit
