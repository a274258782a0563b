#include "infer/approximate/refine.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "infer/approximate/approximate.hpp"

namespace kermack::infer {
namespace {

/// Weights that add up to 1, from their logs. They are all 0 if no log is finite.
Vector normalised(const Vector& logs) {
  const double top = logs.maxCoeff();
  Vector weights = Vector::Zero(logs.size());
  if (!std::isfinite(top)) return weights;
  for (Eigen::Index k = 0; k < logs.size(); ++k) weights[k] = std::exp(logs[k] - top);
  return weights / weights.sum();
}

double effective_size(const Vector& weights) {
  return weights.sum() > 0 ? std::pow(weights.sum(), 2) / weights.squaredNorm() : 0;
}

/// Clips the largest weights until the effective size reaches `wanted`, so that a fit to them
/// moves towards the target without collapsing onto a few points.
Vector clipped(Vector weights, double wanted) {
  constexpr int most_halvings = 200;
  for (int k = 0; k < most_halvings && effective_size(weights) < wanted; ++k) {
    weights = weights.cwiseMin(weights.maxCoeff() / 2);
  }
  return weights / weights.sum();
}

std::optional<Component> fitted_component(const Matrix& x, const Vector& weights) {
  const double share = weights.sum();
  const double size = effective_size(weights);
  const auto dimension = static_cast<double>(x.rows());
  if (!(share > 1e-4 && size > dimension + 3)) return std::nullopt;
  const Vector mean = product(x, weights) / share;
  const Matrix root = (x.colwise() - mean) * (weights / share).cwiseSqrt().asDiagonal();
  // A covariance from few points is too narrow in some directions.
  std::optional<Normal> normal = Normal::dense(mean, root * std::sqrt(1 + dimension / size));
  if (!normal) return std::nullopt;
  return Component{std::move(*normal), share};
}

/// One component for each row of `memberships` that has enough weight.
std::vector<Component> fitted_components(const Matrix& x, const Vector& weights,
                                         const Matrix& memberships) {
  std::vector<Component> components;
  for (Eigen::Index c = 0; c < memberships.rows(); ++c) {
    const Vector own = weights.cwiseProduct(memberships.row(c).transpose());
    if (auto component = fitted_component(x, own)) components.push_back(std::move(*component));
  }
  return components;
}

Matrix memberships_in(const std::vector<Component>& components, const Matrix& x) {
  Matrix logs(components.size(), x.cols());
  for (std::size_t c = 0; c < components.size(); ++c) {
    const Normal& normal = components[c].normal;
    logs.row(c) = -0.5 * normal.standardised(x).colwise().squaredNorm();
    logs.row(c).array() += std::log(components[c].share) - normal.log_volume();
  }
  for (Eigen::Index k = 0; k < x.cols(); ++k) logs.col(k) = normalised(logs.col(k));
  return logs;
}

/// Slices of equal weight along the most skewed coordinate. A funnel or a curved ridge is close to
/// normal within such a slice.
Matrix slices(const Matrix& x, const Vector& weights, Eigen::Index count) {
  const Matrix centred = x.colwise() - Vector(product(x, weights));
  const Vector variances = product(centred.cwiseAbs2(), weights);
  const Matrix z = variances.cwiseSqrt().cwiseInverse().asDiagonal() * centred;
  // A coordinate's skewness, together with its effect on the spread of the others.
  const Matrix third = product(z * weights.asDiagonal(), z.cwiseAbs2().transpose());
  Eigen::Index axis = 0;
  third.rowwise().squaredNorm().maxCoeff(&axis);
  std::vector<Eigen::Index> order(x.cols());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](auto a, auto b) { return x(axis, a) < x(axis, b); });
  Matrix memberships = Matrix::Zero(count, x.cols());
  double reached = 0;
  for (const Eigen::Index k : order) {
    memberships(std::min(static_cast<Eigen::Index>(reached * count), count - 1), k) = 1;
    reached += weights[k];
  }
  return memberships;
}

/// Components for what the others cover worst: the heaviest points, and the furthest ones. From
/// round to round, the second follows a heavy tail outwards.
std::vector<Component> outer_components(const Matrix& x, const Vector& weights, double points) {
  constexpr double share = 0.05;
  const std::optional<Component> whole = fitted_component(x, clipped(weights, points));
  if (!whole) return {};
  const Vector squares = whole->normal.standardised(x).colwise().squaredNorm().transpose();
  std::vector<Component> components;
  for (const Vector& emphasis : {weights, Vector(squares.cwiseAbs2())}) {
    const Vector own = clipped(weights.cwiseProduct(emphasis), points / 2);
    if (auto component = fitted_component(x, share * own)) components.push_back(*component);
  }
  return components;
}

/// By expectation maximisation, with as many components as the weights can support.
std::vector<Component> fitted_mixture(const Matrix& x, const Vector& raw_weights) {
  constexpr int iterations = 6;
  constexpr Eigen::Index most_components = 6;
  const double points_a_component = 10.0 * static_cast<double>(x.rows() + 2);
  const Vector weights = clipped(raw_weights, points_a_component);
  const auto count = static_cast<Eigen::Index>(effective_size(weights) / points_a_component);
  std::vector<Component> components = fitted_components(
      x, weights, slices(x, weights, std::clamp<Eigen::Index>(count, 1, most_components)));
  for (int k = 0; k < iterations && components.size() > 1; ++k) {
    components = fitted_components(x, weights, memberships_in(components, x));
  }
  std::ranges::move(outer_components(x, raw_weights, points_a_component),
                    std::back_inserter(components));
  return components;
}

/// Blends the fitted components with the first mixture. A light component is a tail, and gets more
/// than its share, since the limits of intervals lie there.
Mixture blended(const Mixture& first, const std::vector<Component>& fitted) {
  constexpr double kept_share = 0.2;
  std::vector<Component> all = first.components();
  for (Component& each : all) each.share *= kept_share;
  double total = 0;
  for (const Component& each : fitted) total += std::sqrt(each.share);
  for (const Component& each : fitted) {
    all.push_back({each.normal, (1 - kept_share) * std::sqrt(each.share) / total});
  }
  return Mixture(std::move(all));
}

/// Whether the weights are even, and the outermost draws reach past the target's tails.
bool covers_target(const Vector& weights, const Vector& log_proposal) {
  constexpr double least_outer_weight = 5e-4;
  std::vector<Eigen::Index> order(weights.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order,
                           [&](auto a, auto b) { return log_proposal[a] < log_proposal[b]; });
  double outer = 0;
  for (std::size_t k = 0; k < order.size() / 100; ++k) outer += weights[order[k]];
  return outer < least_outer_weight && weights.maxCoeff() * weights.size() < even_weight;
}

/// The draws of all rounds, taken as draws of the mean of the rounds' mixtures.
class Pilot {
 public:
  void add(const Mixture& mixture, const Matrix& x, const Vector& log_target) {
    const Eigen::Index earlier = points_.cols();
    const Eigen::Index count = earlier + x.cols();
    points_.conservativeResize(x.rows(), count);
    points_.rightCols(x.cols()) = x;
    log_target_.conservativeResize(count);
    log_target_.tail(x.cols()) = log_target;
    log_proposals_.conservativeResize(static_cast<Eigen::Index>(mixtures_.size()) + 1, count);
    for (std::size_t m = 0; m < mixtures_.size(); ++m) {
      log_proposals_.row(m).tail(x.cols()) = mixtures_[m].log_density(x).transpose();
    }
    log_proposals_.bottomRows(1) = mixture.log_density(points_).transpose();
    mixtures_.push_back(mixture);
  }

  [[nodiscard]] const Matrix& points() const { return points_; }
  [[nodiscard]] Vector weights() const {
    return normalised(log_target_ - log_column_sums(log_proposals_));
  }

 private:
  Matrix points_;
  Vector log_target_;
  Matrix log_proposals_;  // a row for each mixture
  std::vector<Mixture> mixtures_;
};

}  // namespace

Refined refine(const Mixture& first, const std::function<Vector(const Matrix&)>& log_target,
               Random random) {
  constexpr Eigen::Index largest_refined = 30;
  constexpr std::size_t draws_a_round = 1000;
  constexpr std::size_t usual_rounds = 6;
  constexpr std::size_t most_rounds = 12;
  constexpr double good_efficiency = 0.1;
  constexpr double fewest_effective = 20;
  Refined latest{first};
  if (first.components()[0].normal.mean.size() > largest_refined) return latest;
  Pilot pilot;
  for (;; ++latest.rounds) {
    const Matrix x = latest.mixture.draw(draws_a_round, random);
    const Vector heights = log_target(x);
    const Vector log_proposal = latest.mixture.log_density(x);
    const Vector weights = normalised(heights - log_proposal);
    if (effective_size(weights) == 0) return {first};
    if (covers_target(weights, log_proposal)) return latest;
    pilot.add(latest.mixture, x, heights);
    const Vector pooled = pilot.weights();
    // A mixture that began far from the bulk, as one at a hierarchy's mode does, needs longer.
    const bool efficient = effective_size(weights) > good_efficiency * draws_a_round;
    const bool last = latest.rounds + 1 >= (efficient ? usual_rounds : most_rounds);
    const std::vector<Component> fitted = fitted_mixture(pilot.points(), pooled);
    if (fitted.empty() || (last && effective_size(pooled) < fewest_effective)) return {first};
    latest.mixture = blended(first, fitted);
    if (last) return {latest.mixture, latest.rounds + 1};
  }
}

}  // namespace kermack::infer
