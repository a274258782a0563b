#include "infer/optimize/mode.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "infer/optimize/curvature.hpp"

namespace kermack::infer {
namespace {

constexpr double fine_tolerance = 1e-10;
/// Log densities that differ by less are of one height.
constexpr double level = 1e-3;

Axes axes_of(const Matrix& root) {
  Axes axes;
  for (Eigen::Index j = 0; j < root.cols(); ++j) {
    axes.emplace_back(root.col(j).data(), root.col(j).data() + root.rows());
  }
  return axes;
}

class Surveyor {
 public:
  Surveyor(Target& target, const Optimum& optimum)
      : target_(target), held_(optimum.x.size()), made_{optimum.x, optimum.log_density} {}

  Mode run() && {
    for (std::size_t i = 0; i < held_.size(); ++i) look_for_edge(i);
    hessian_ = hessian(target_, made_.x);
    if (hessian_.empty() || !hold_ridges() || !measure()) return {made_.x, made_.log_density};
    made_.inner = made_.x;
    for (const std::size_t i : made_.edges) pull_in(i);
    made_.reached = true;
    return std::move(made_);
  }

 private:
  struct Probe {
    double value;
    double derivative;
  };

  Probe probe(std::vector<double> x, std::size_t i, double shift) {
    x[i] += shift;
    std::vector<double> gradient(x.size());
    const double value = checked_log_density(target_, x, gradient);
    return {value, std::isfinite(value) ? gradient[i] : NAN};
  }

  /// Towards a bound the derivative decays exponentially, whereas near an ordinary mode it is
  /// linear.
  void look_for_edge(std::size_t i) {
    constexpr double stride = 3;
    // Further out, a parameter between two bounds rounds to one of them, and its derivative is 0.
    constexpr double saturated = 25;
    double back = 0;
    if (std::abs(made_.x[i]) > saturated) {
      back = std::copysign(saturated, made_.x[i]) - made_.x[i];
      if (!(probe(made_.x, i, back).value > made_.log_density - 1e-6)) back = 0;
    }
    const Probe here = probe(made_.x, i, back);
    if (!(std::abs(here.derivative) < level) || here.derivative == 0) return;
    const double side = std::copysign(1.0, here.derivative);
    const double outer = probe(made_.x, i, back + side * stride).derivative / here.derivative;
    const double inner = probe(made_.x, i, back - side * stride).derivative / here.derivative;
    if (!(outer >= 0 && outer < 0.3 && inner > 3)) return;
    made_.x[i] += back;
    made_.log_density = here.value;
    made_.edges.push_back(i);
    inwards_.resize(held_.size());
    inwards_[i] = -side;
    held_[i] = true;
  }

  void pull_in(std::size_t i) {
    constexpr double drop = 0.05;
    constexpr int most_steps = 200;
    const double floor = probe(made_.inner, i, 0).value - drop;
    const double step = 0.5 * inwards_[i];
    for (int k = 0; k < most_steps && probe(made_.inner, i, step).value > floor; ++k) {
      made_.inner[i] += step;
    }
  }

  /// The coordinate that the curvature pins down least, if that is suspiciously little.
  [[nodiscard]] std::optional<std::size_t> suspect(const Matrix& root,
                                                   const std::vector<bool>& cleared) const {
    std::optional<std::size_t> worst;
    double worst_score = 1;
    for (std::size_t i = 0; i < held_.size(); ++i) {
      const double variance = root.row(i).squaredNorm();
      const double inflation = variance * std::abs(hessian_[i * held_.size() + i]);
      const double score = std::max(inflation / 1e3, variance / 9 / (1 + made_.x[i] * made_.x[i]));
      if (held_[i] || cleared[i] || score <= worst_score) continue;
      worst = i;
      worst_score = score;
    }
    return worst;
  }

  /// Finite differences cannot tell a very narrow ridge from a flat one, so this follows the ridge:
  /// it moves one coordinate and optimises the others. Returns the end point if that is about as
  /// high as the mode.
  std::optional<Optimum> walk_ridge(const Matrix& root, std::size_t i) {
    const double sd = root.row(i).norm();
    const double step = std::min(sd, std::max(1.0, std::abs(made_.x[i])));
    const double expected_drop = 0.5 * (step / sd) * (step / sd);
    const Vector along = product(root, root.row(i).transpose()) * (step / (sd * sd));
    std::vector<bool> held = held_;
    held[i] = true;
    const Axes others = axes_of(spread_of(hessian_, made_.x, held).root);
    for (const double side : {1.0, -1.0}) {
      std::vector<double> start = made_.x;
      add_scaled(start, side, {along.data(), start.size()});
      Optimum end = Slice(target_, start, others).climb(fine_tolerance);
      const double drop = made_.log_density - end.log_density;
      if (drop < std::clamp(0.1 * expected_drop, 1e-7, level)) return end;
    }
    return std::nullopt;
  }

  /// Holds one coordinate fixed for each flat ridge. Returns false if a ridge leads to higher
  /// density.
  bool hold_ridges() {
    constexpr std::size_t most_cleared = 20;
    std::vector<bool> cleared(held_.size());
    Matrix root = spread_of(hessian_, made_.x, held_).root;
    for (std::size_t count = 0; count < most_cleared;) {
      const std::optional<std::size_t> i = suspect(root, cleared);
      if (!i) break;
      std::optional<Optimum> end = walk_ridge(root, *i);
      if (!end) {
        cleared[*i] = true;
        ++count;
        continue;
      }
      if (end->log_density > made_.log_density + 10 * level) return false;
      made_.ridge_points.push_back(std::move(end->x));
      held_[*i] = true;
      root = spread_of(hessian_, made_.x, held_).root;
    }
    made_.axes = axes_of(root);
    return true;
  }

  /// Takes the curvature again along the first estimate's axes, where differences are accurate.
  /// False unless the density falls in every direction, and Newton's step promises no more.
  bool measure() {
    if (made_.axes.empty()) return true;
    Slice slice(target_, made_.x, made_.axes);
    const std::vector<double> origin(made_.axes.size());
    const std::vector<double> curvature = hessian(slice, origin);
    if (curvature.empty()) return false;
    const Spread spread = spread_of(curvature, origin);
    const Slice directions(target_, std::vector<double>(made_.x.size()), made_.axes);
    Axes axes = axes_of(spread.root);
    for (std::vector<double>& axis : axes) axis = directions.point(axis);
    made_.axes = std::move(axes);
    std::vector<double> derivatives(origin.size());
    Slice(target_, made_.x, made_.axes).log_density(origin, derivatives);
    return spread.definite && 0.5 * dot(derivatives, derivatives) < 10 * level;
  }

  Target& target_;
  std::vector<bool> held_;
  std::vector<double> inwards_;
  std::vector<double> hessian_;
  Mode made_;
};

bool valley_between(Target& target, const Peak& high, const Optimum& low) {
  const Axes line{high.x, low.x};
  Slice slice(target, std::vector<double>(low.x.size()), line);
  const std::initializer_list<double> shares{0.5, 0.1, 0.25, 0.75, 0.9};
  return std::any_of(shares.begin(), shares.end(), [&](double share) {
    return checked_log_density(slice, std::vector{share, 1 - share}) < low.log_density - 10 * level;
  });
}

}  // namespace

Mode survey(Target& target, const Optimum& optimum) {
  return Surveyor(target, optimum).run();
}

std::vector<Peak> distinct_peaks(Target& target, std::span<const Optimum> ends, bool ridged) {
  // This far below the best, ends of equal density lie on a plateau, such as that where no outbreak
  // takes off.
  constexpr double far_down = 10;
  std::vector<Peak> peaks;
  for (const Optimum& end : ends) {
    const bool flat = ridged || end.log_density < ends[0].log_density - far_down;
    const auto same = std::find_if(peaks.begin(), peaks.end(), [&](const Peak& peak) {
      return (flat && peak.log_density - end.log_density < level) ||
             !valley_between(target, peak, end);
    });
    if (same == peaks.end()) {
      peaks.push_back({end.x, end.log_density, 1});
    } else {
      ++same->climbs;
    }
  }
  return peaks;
}

}  // namespace kermack::infer
