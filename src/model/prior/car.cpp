#include "model/prior/car.hpp"

#include <Eigen/Eigenvalues>
#include <cmath>

#include "math/number.hpp"

namespace kermack::model {

Car::Car(const JointPrior& prior) : neighbours_(prior.neighbours), degrees_(prior.members.size()) {
  for (const auto& [a, b] : neighbours_) {
    ++degrees_[a];
    ++degrees_[b];
  }
}

Car::Spectrum Car::decompose(bool with_vectors) const {
  const auto size = static_cast<Eigen::Index>(degrees_.size());
  Eigen::MatrixXd scaled = Eigen::MatrixXd::Zero(size, size);
  for (const auto& [a, b] : neighbours_) {
    scaled(a, b) = scaled(b, a) = 1 / std::sqrt(degrees_[a] * degrees_[b]);
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      scaled, with_vectors ? Eigen::ComputeEigenvectors : Eigen::EigenvaluesOnly);
  Spectrum spectrum{{solver.eigenvalues().data(), solver.eigenvalues().data() + size}};
  if (with_vectors) {
    const double* first = solver.eigenvectors().data();
    spectrum.vectors.assign(first, first + size * size);
  }
  return spectrum;
}

expr::Value Car::log_density(std::span<const expr::Value> x,
                             std::span<const expr::Value> arguments) const {
  const expr::Value mean = arguments[0];
  const expr::Value sd = arguments[1];
  const expr::Value dependence = arguments[2];
  std::vector<expr::Value> squares;
  std::vector<expr::Value> log_determinant;
  const std::vector<double> eigenvalues = decompose(false).values;
  for (std::size_t i = 0; i < x.size(); ++i) {
    squares.push_back(degrees_[i] * ((x[i] - mean) * (x[i] - mean)));
    log_determinant.push_back(log1p(-eigenvalues[i] * dependence));
    log_determinant.emplace_back(std::log(degrees_[i]));
  }
  std::vector<expr::Value> products;
  products.reserve(neighbours_.size());
  for (const auto& [a, b] : neighbours_) products.push_back((x[a] - mean) * (x[b] - mean));
  const expr::Value form = expr::sum(squares) - 2 * dependence * expr::sum(products);
  const auto count = static_cast<double>(x.size());
  return 0.5 * (expr::sum(log_determinant) - form / (sd * sd)) -
         count * (log(sd) + math::log_sqrt_two_pi) + math::log_indicator(abs(dependence) < 1);
}

std::vector<double> Car::draw(std::span<const double> arguments, Random& random) const {
  const double sd = arguments[1];
  const double dependence = arguments[2];
  const std::size_t size = degrees_.size();
  std::vector<double> x(size, sd > 0 && std::abs(dependence) < 1 ? 0 : NAN);
  std::call_once(decomposed_, [&] { for_draws_ = decompose(true); });
  for (std::size_t mode = 0; mode < size; ++mode) {
    const double weight = random.normal() / std::sqrt(1 - dependence * for_draws_.values[mode]);
    for (std::size_t i = 0; i < size; ++i) x[i] += weight * for_draws_.vectors[mode * size + i];
  }
  for (std::size_t i = 0; i < size; ++i) x[i] = arguments[0] + sd * x[i] / std::sqrt(degrees_[i]);
  return x;
}

}  // namespace kermack::model
