#include "infer/approximate/pathfinder.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <vector>

#include "infer/optimize/optimize.hpp"

namespace kermack::infer {
namespace {

/// The inverse curvature as L-BFGS estimates it, on top of a diagonal that is learned as well.
class InverseCurvature {
 public:
  explicit InverseCurvature(Eigen::Index dimension)
      : capacity_(std::clamp<std::size_t>(2 * dimension, 6, 40)),
        diagonal_(Vector::Ones(dimension)) {}

  void add(const Vector& step, const Vector& fall) {
    const double curvature = step.dot(fall);
    if (!(curvature > 1e-12 * step.norm() * fall.norm())) return;
    // The diagonal update of Gilbert and Lemaréchal (1989).
    const double a = fall.dot(diagonal_.cwiseProduct(fall));
    const double c = step.dot(step.cwiseQuotient(diagonal_));
    for (Eigen::Index i = 0; i < step.size(); ++i) {
      const double share = step[i] * step[i] / (c * diagonal_[i]);
      const double precision = (a / diagonal_[i] * (1 - share) + fall[i] * fall[i]) / curvature;
      if (precision > 0 && std::isfinite(precision)) diagonal_[i] = 1 / precision;
    }
    if (pairs_.size() == capacity_) pairs_.pop_front();
    pairs_.push_back({step, fall, curvature});
  }

  /// The normal whose log density has this curvature, and that gradient at `x`.
  [[nodiscard]] std::optional<Normal> normal_at(const Vector& x, const Vector& gradient) const {
    const Vector scales = diagonal_.cwiseSqrt();
    const Matrix basis = subspace(scales);
    Matrix image(x.size(), basis.cols());
    for (Eigen::Index j = 0; j < basis.cols(); ++j) {
      image.col(j) = times(basis.col(j).cwiseQuotient(scales)).cwiseQuotient(scales);
    }
    std::optional<Root> core = cholesky_root(product(basis.transpose(), image));
    if (!core) return std::nullopt;
    return Normal{x + times(gradient), scales, basis, std::move(*core)};
  }

 private:
  struct Pair {
    Vector step;
    Vector fall;
    double curvature;
  };

  /// The two-loop recursion.
  [[nodiscard]] Vector times(Vector values) const {
    std::vector<double> shares(pairs_.size());
    for (std::size_t k = pairs_.size(); k-- > 0;) {
      shares[k] = pairs_[k].step.dot(values) / pairs_[k].curvature;
      values -= shares[k] * pairs_[k].fall;
    }
    values = values.cwiseProduct(diagonal_);
    for (std::size_t k = 0; k < pairs_.size(); ++k) {
      values += (shares[k] - pairs_[k].fall.dot(values) / pairs_[k].curvature) * pairs_[k].step;
    }
    return values;
  }

  /// Returns a basis of the subspace in which the estimate differs from its diagonal, after scaling
  /// by that diagonal.
  [[nodiscard]] Matrix subspace(const Vector& scales) const {
    Matrix basis(scales.size(), std::min<Eigen::Index>(scales.size(), 2 * pairs_.size()));
    Eigen::Index rank = 0;
    const auto extend = [&](Vector direction) {
      direction /= direction.norm();
      // Gram-Schmidt needs a second pass to stay orthogonal.
      for (int pass = 0; pass < 2; ++pass) {
        for (Eigen::Index j = 0; j < rank; ++j) {
          direction -= basis.col(j).dot(direction) * basis.col(j);
        }
      }
      const double left = direction.norm();
      if (rank < basis.cols() && left > 1e-8) basis.col(rank++) = direction / left;
    };
    for (const Pair& pair : pairs_) {
      extend(pair.step.cwiseQuotient(scales));
      extend(pair.fall.cwiseProduct(scales));
    }
    return basis.leftCols(rank);
  }

  std::size_t capacity_;
  Vector diagonal_;
  std::deque<Pair> pairs_;
};

struct Candidate {
  Normal normal;
  /// This is the iterate at which the normal was formed.
  Vector x;
  double log_density;

  /// Whether this candidate is so unlikely to beat an ELBO of `best` that its draws, which would be
  /// slow to solve, can be skipped.
  [[nodiscard]] bool is_far_below(double best) const {
    const Vector reach = (normal.mean - x).cwiseAbs() + normal.scales;
    const bool wild = ((reach - 3 * x.cwiseAbs()).array() > 3).any();
    const double optimistic =
        log_density + normal.log_volume() + 20 + static_cast<double>(x.size());
    return std::isfinite(best) && (wild || optimistic < best);
  }
};

/// Estimates the ELBO, but returns -infinity as soon as it is clear that it will be far below
/// `best`.
double estimated_elbo(Target& target, const Normal& normal, const Matrix& z, double best) {
  constexpr double hopeless = 1000;
  const Matrix points = normal.points(z);
  const auto count = static_cast<double>(z.cols());
  double sum = 0;
  double accepted = count;
  for (Eigen::Index k = 0; k < z.cols(); ++k) {
    // With the draw's own log density in it, a term has no noise where the normal is exact.
    const double term = checked_log_density(target, column_of(points, k)) + normal.log_volume() +
                        0.5 * z.col(k).squaredNorm();
    if (std::isfinite(term) ? term < best - hopeless : --accepted < count / 2) return -HUGE_VAL;
    if (std::isfinite(term)) sum += term;
  }
  return sum / accepted + std::log(accepted / count);
}

}  // namespace

std::optional<Scored> find_path(Target& target, std::span<const double> start, Random& random) {
  constexpr Eigen::Index elbo_draws = 25;
  constexpr std::size_t every_one_until = 16;
  const auto dimension = static_cast<Eigen::Index>(start.size());
  InverseCurvature curvature(dimension);
  std::vector<Candidate> candidates;
  double last_log_density = 0;
  Vector last_x;
  Vector last_gradient;
  const auto add_candidate = [&] {
    if (auto normal = curvature.normal_at(last_x, last_gradient)) {
      candidates.push_back({std::move(*normal), last_x, last_log_density});
    }
  };
  std::size_t due = 0;
  OptimizeSettings settings{.tolerance = 1e-5};
  settings.observe = [&](std::size_t iteration, std::span<const double> x, double log_density,
                         std::span<const double> gradient) {
    if (iteration > 0) curvature.add(view(x) - last_x, last_gradient - view(gradient));
    last_log_density = log_density;
    last_x = view(x);
    last_gradient = view(gradient);
    if (iteration < due) return;
    due += 1 + iteration / every_one_until;
    add_candidate();
  };
  if (maximize(target, start, settings).status == Optimum::Status::rejected_start) return {};
  add_candidate();

  // Candidates are tried last first, since late normals are usually the best and early ones are
  // slow to solve.
  const Matrix z = standard_normals(dimension, elbo_draws, random);
  std::optional<Scored> best;
  for (auto each = candidates.rbegin(); each != candidates.rend(); ++each) {
    const double to_beat = best ? best->elbo : -HUGE_VAL;
    if (each->is_far_below(to_beat)) continue;
    const double elbo = estimated_elbo(target, each->normal, z, to_beat);
    if (elbo > to_beat) best = Scored{std::move(each->normal), elbo};
  }
  return best;
}

}  // namespace kermack::infer
