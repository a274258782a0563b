#include "infer/approximate/approximate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "infer/approximate/pathfinder.hpp"
#include "infer/approximate/refine.hpp"
#include "infer/approximate/variational.hpp"
#include "infer/optimize/curvature.hpp"
#include "infer/optimize/search.hpp"
#include "support/error.hpp"

namespace kermack::infer {
namespace {

constexpr std::size_t usual_climbs = 8;

/// Returns the Laplace approximation at the optimum to which that approximation gives the most
/// mass.
Normal laplace_normal(Search& search, std::size_t climbs, std::vector<std::string>& notes) {
  constexpr double negligible_gap = 30;
  constexpr double same_height = 0.01;
  std::vector<Optimum> ends = search.optima(climbs, {.max_iterations = 2000, .tolerance = 1e-6});
  std::erase_if(ends, [top = ends[0].log_density](const Optimum& end) {
    return end.log_density < top - negligible_gap;
  });
  const auto alike = [](const Optimum& a, const Optimum& b) {
    return a.log_density - b.log_density < same_height;
  };
  ends.erase(std::unique(ends.begin(), ends.end(), alike), ends.end());

  std::vector<std::optional<Normal>> normals(ends.size());
  std::vector<std::pair<bool, double>> merits(ends.size(), {false, -HUGE_VAL});
  search.run("curvature", ends.size(), [&](std::size_t i, Target& target, Random&) {
    const std::vector<double> curvature = hessian(target, ends[i].x);
    if (curvature.empty()) return;
    const Spread spread = spread_of(curvature, ends[i].x);
    std::optional<Normal> normal = Normal::dense(view(std::span(ends[i].x)), spread.root);
    if (!normal) return;
    merits[i] = {spread.definite && ends[i].status == Optimum::Status::converged,
                 ends[i].log_density + normal->log_volume()};
    normals[i] = std::move(normal);
  });
  const auto best = std::max_element(merits.begin(), merits.end());
  const std::optional<Normal>& chosen = normals[best - merits.begin()];
  if (!chosen) {
    throw InputError("the density has no curvature at its highest point, so Laplace's method fails",
                     "fit with --method nuts, or with --method metropolis if the density jumps");
  }
  notes.push_back(fmt::format("The normal is centred on the best mode from {} starts.", climbs));
  if (!best->first) notes.emplace_back("The density does not fall in every direction from there.");
  return *chosen;
}

/// Returns the paths' normals, best first. A path whose ELBO is far below the best has found a mode
/// of negligible mass, and is dropped.
std::vector<Normal> path_normals(Search& search, std::size_t climbs) {
  constexpr double negligible_gap = 20;
  std::vector<std::optional<Scored>> paths(climbs);
  search.climb(
      climbs, [&](std::size_t i, Target& target, const std::vector<double>& start, Random& random) {
        paths[i] = find_path(target, start, random);
        return paths[i].has_value();
      });
  std::vector<Scored> found;
  for (std::optional<Scored>& path : paths) {
    if (path) found.push_back(std::move(*path));
  }
  std::stable_sort(found.begin(), found.end(),
                   [](const Scored& a, const Scored& b) { return a.elbo > b.elbo; });
  std::vector<Normal> normals;
  for (Scored& each : found) {
    if (each.elbo > found[0].elbo - negligible_gap) normals.push_back(std::move(each.normal));
  }
  return normals;
}

std::vector<Normal> fit_normals(Search& search, const Settings& settings,
                                std::vector<std::string>& notes) {
  constexpr std::size_t largest_full_rank = 300;
  const std::size_t climbs = settings.climbs.value_or(usual_climbs);
  const bool full_rank = settings.method == Method::full_rank;
  if (full_rank && search.dimension() > largest_full_rank) {
    throw InputError(fmt::format("full-rank ADVI takes at most {} parameters, not {}",
                                 largest_full_rank, search.dimension()),
                     "use --method laplace or pathfinder");
  }
  if (settings.method == Method::laplace) return {laplace_normal(search, climbs, notes)};
  std::vector<Normal> normals = path_normals(search, climbs);
  if (settings.method == Method::pathfinder) {
    notes.push_back(fmt::format("The draws come from {} of {} paths.", normals.size(), climbs));
    return normals;
  }
  Random random = Random(settings.seed).stream("elbo");
  const Variational best = fit_variational(search.target(), normals[0], full_rank, random);
  notes.push_back(fmt::format("From the best of {} Pathfinder paths, the ELBO {} {} iterations.",
                              climbs, best.converged ? "converged in" : "had not converged after",
                              best.iterations));
  return {best.normal};
}

/// Computes the target's log density at the columns from `begin` to `end`, and its gradient unless
/// `gradients` is empty. Both spans cover all the columns. A point whose ceiling is under `floor`
/// is rejected without being solved.
void evaluate(Search& search, double floor, const Matrix& x, std::size_t begin, std::size_t end,
              std::span<double> log_density, std::span<double> gradients = {}) {
  constexpr std::size_t batch = 100;
  const std::size_t size = search.dimension();
  const std::size_t batches = (end - begin + batch - 1) / batch;
  search.run("proposals", batches, [&](std::size_t index, Target& target, Random&) {
    std::vector<double> unwanted(size);
    const std::size_t first = begin + index * batch;
    for (std::size_t k = first; k < std::min(end, first + batch); ++k) {
      const std::span<double> gradient =
          gradients.empty() ? std::span(unwanted) : gradients.subspan(k * size, size);
      const bool hopeless = target.ceiling(column_of(x, k)) < floor;
      log_density[k] =
          hopeless ? -HUGE_VAL : checked_log_density(target, column_of(x, k), gradient);
      if (!std::isfinite(log_density[k])) std::ranges::fill(gradient, 0);
    }
  });
}

Mixture equal_mixture(const std::vector<Normal>& normals) {
  std::vector<Component> components;
  components.reserve(normals.size());
  for (const Normal& each : normals) components.push_back({each, 1.0 / normals.size()});
  return Mixture(std::move(components));
}

/// The first `own_components` of the mixture are the approximation itself.
void draw_proposals(Search& search, const Mixture& mixture, std::size_t own_components,
                    std::size_t count, double floor, Random random, Proposals& made) {
  const Matrix x = mixture.draw(count, random);
  const std::size_t unwidened = count / 2;
  double own_share = 0;
  for (std::size_t c = 0; c < own_components; ++c) own_share += mixture.components()[c].share;
  made.own = std::lround(own_share * static_cast<double>(unwidened));
  made.points.assign(x.data(), x.data() + x.size());
  made.gradients.resize(x.size());
  made.log_density.resize(count);
  const Vector log_proposal = mixture.log_density(x);
  made.log_proposal.assign(log_proposal.begin(), log_proposal.end());
  const std::size_t earlier_failures = search.effort().failures;
  evaluate(search, floor, x, 0, unwidened, made.log_density, made.gradients);
  made.failures = search.effort().failures - earlier_failures;
  evaluate(search, floor, x, unwidened, count, made.log_density, made.gradients);
}

}  // namespace

Proposals approximate(const TargetFactory& make_target, const PriorDraw& prior_draw,
                      const Settings& settings, std::size_t count,
                      const ProgressCallback& progress) {
  if (count == 0) throw InputError("the number of draws must be at least 1");
  Search search(make_target, prior_draw, settings, progress);
  Proposals made;
  const std::vector<Normal> normals = fit_normals(search, settings, made.notes);
  // A point this far below the centre can have no weight, even among the widest proposals.
  const Matrix centre = normals[0].mean;
  const double floor = checked_log_density(search.target(), column_of(centre, 0)) - 200 -
                       5 * static_cast<double>(search.dimension());
  const auto log_target = [&](const Matrix& x) {
    Vector values(x.cols());
    evaluate(search, floor, x, 0, x.cols(), {values.data(), static_cast<std::size_t>(x.cols())});
    return values;
  };
  const Random random(settings.seed);
  const Refined refined = refine(equal_mixture(normals), log_target, random.stream("pilot"));
  if (refined.rounds > 0) {
    made.notes.push_back(fmt::format("The proposals were refitted to their weights {} time{}.",
                                     refined.rounds, refined.rounds == 1 ? "" : "s"));
  }
  draw_proposals(search, refined.mixture, normals.size(), count, floor, random.stream("proposals"),
                 made);
  made.effort = search.effort();
  return made;
}

}  // namespace kermack::infer
