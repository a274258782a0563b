#include "ode/readout.hpp"

#include <algorithm>
#include <cmath>

namespace kermack::ode {
namespace {

/// One channel's coefficients, which lie `stride` apart in a dense output.
struct Quartic {
  double c0 = 0, c1 = 0, c2 = 0, c3 = 0, c4 = 0;

  static Quartic load(const double* from, std::size_t stride) {
    return {from[0], from[stride], from[2 * stride], from[3 * stride], from[4 * stride]};
  }
  void store(double* to, std::size_t stride) const {
    to[0] = c0;
    to[stride] = c1;
    to[2 * stride] = c2;
    to[3 * stride] = c3;
    to[4 * stride] = c4;
  }
  /// Returns the polynomial's change from 0 to `theta`.
  [[nodiscard]] double rise(double theta) const {
    return theta * (c1 + theta * (c2 + theta * (c3 + theta * c4)));
  }
  /// The adjoint of `rise`.
  void add_powers(double weight, double theta) {
    c1 += weight *= theta;
    c2 += weight *= theta;
    c3 += weight *= theta;
    c4 += weight * theta;
  }
};

}  // namespace

Readout::Marks::Marks(const std::vector<double>& given)
    : count(given.size()), times(given), thetas(given.size()) {
  times.push_back(HUGE_VAL);
}

inline void Readout::Marks::pass(double from, double to, double per_size) {
  std::uint32_t at = next;
  for (; times[at] < to; ++at) thetas[at] = (times[at] - from) * per_size;
  next = at;
}

Readout::Readout(const Lowered& system)
    : sizes_(system.sizes),
      points_(system.times),
      edges_(system.edges),
      intervals_(std::max(edges_.count, 1U) - 1),
      integrals_at_(sizes_.read_states * points_.count) {}

void Readout::begin(double* results) {
  results_ = results;
  points_.next = edges_.next = 0;
  std::fill_n(results + integrals_at_, sizes_.integrands * intervals_, 0.0);
}

inline void Readout::read_points(const Share& share, const double* dense) {
  double* results = results_;
  for (std::size_t c = 0; c < sizes_.read_states; ++c, results += points_.count) {
    const Quartic state = Quartic::load(dense + c, sizes_.channels());
    for (std::size_t point = share.first_point; point < share.end_point; ++point) {
      results[point] = state.c0 + state.rise(points_.thetas[point]);
    }
  }
}

inline void Readout::read_integrals(const Share& share, const double* dense) {
  double* results = results_ + integrals_at_;
  for (std::size_t c = sizes_.read_states; c < sizes_.channels(); ++c, results += intervals_) {
    const Quartic integral = Quartic::load(dense + c, sizes_.channels());
    double before = 0;
    for (std::size_t edge = share.first_edge; edge < share.end_edge; ++edge) {
      const double here = integral.rise(edges_.thetas[edge]);
      if (edge > 0) results[edge - 1] += here - before;
      before = here;
    }
    if (share.end_edge <= intervals_) results[share.end_edge - 1] += integral.rise(1) - before;
  }
}

Readout::Share Readout::read_step(double from, double to, double instant, const double* dense) {
  const double per_size = 1 / (to - from);
  const std::uint32_t first_point = points_.next;
  const std::uint32_t first_edge = edges_.next;
  points_.pass(from, to - instant, per_size);
  edges_.pass(from, to, per_size);
  const Share share{first_point, points_.next, first_edge, edges_.next,
                    edges_.next > 0 && first_edge <= intervals_};
  if (share.end_point > first_point) read_points(share, dense);
  if (share.integrates) read_integrals(share, dense);
  return share;
}

Readout::Share Readout::read_jump(double time) const {
  const std::uint32_t edge = edges_.next + (edges_.times[edges_.next] <= time ? 1 : 0);
  return {0, 0, edge, edge, edge > 0 && edge <= intervals_, true};
}

Readout::Share Readout::finish(const double* dense, double noise) {
  const Share share{points_.next, points_.count};
  std::fill(points_.thetas.begin() + points_.next, points_.thetas.end(), 0.0);
  read_points(share, dense);
  for (double& result : std::span(results_, results())) {
    if (result < 0 && result > -noise) result = 0;
  }
  return share;
}

inline void Readout::pull_back_integrals(const Share& share, const double* adjoints,
                                         double* dense) const {
  for (std::size_t c = sizes_.read_states; c < sizes_.channels(); ++c, adjoints += intervals_) {
    const auto of_interval_before = [&](std::size_t edge) {
      return edge - 1 < intervals_ ? adjoints[edge - 1] : 0;
    };
    const double last = of_interval_before(share.end_edge);
    Quartic sums = share.jump ? Quartic{last} : Quartic{0, last, last, last, last};
    double before = of_interval_before(share.first_edge);
    for (std::size_t edge = share.first_edge; edge < share.end_edge; ++edge) {
      const double after = of_interval_before(edge + 1);
      sums.add_powers(before - after, edges_.thetas[edge]);
      before = after;
    }
    sums.store(dense + c, sizes_.channels());
  }
}

void Readout::pull_back(const Share& share, const double* adjoints, double* dense) const {
  for (std::size_t c = 0; c < sizes_.read_states; ++c, adjoints += points_.count) {
    Quartic sums;
    for (std::size_t point = share.first_point; point < share.end_point; ++point) {
      sums.c0 += adjoints[point];
      sums.add_powers(adjoints[point], points_.thetas[point]);
    }
    sums.store(dense + c, sizes_.channels());
  }
  pull_back_integrals(share, adjoints, dense);
}

}  // namespace kermack::ode
