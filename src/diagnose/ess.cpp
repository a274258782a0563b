// Geyer's initial monotone sequence, over several chains as in Vehtari, Gelman, Simpson, Carpenter
// and Bürkner (2021).
#include "diagnose/ess.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <stdexcept>
#include <unsupported/Eigen/FFT>
#include <utility>
#include <vector>

#include "diagnose/sample.hpp"

namespace kermack::diagnose {
namespace {

/// The mean autocovariance of centred chains (columns). Chains that mix need only a few lags, which
/// are quicker summed directly; the first long lag computes them all by a Fourier transform.
class Autocovariance {
 public:
  explicit Autocovariance(Eigen::MatrixXd centred) : chains_(std::move(centred)) {}

  double operator()(Eigen::Index lag) {
    const auto count = static_cast<double>(chains_.size());
    if (lag >= 100) {
      if (sums_.empty()) transform();
      return sums_[lag] / count;
    }
    const Eigen::Index overlap = chains_.rows() - lag;
    double total = 0;
    for (Eigen::Index c = 0; c < chains_.cols(); ++c) {
      total += chains_.col(c).head(overlap).dot(chains_.col(c).tail(overlap));
    }
    return total / count;
  }

 private:
  void transform() {
    thread_local Eigen::FFT<double> fft;  // keeps its plans
    fft.SetFlag(Eigen::FFT<double>::HalfSpectrum);
    std::vector<double> padded(std::bit_ceil(static_cast<std::size_t>(2 * chains_.rows())));
    std::vector<std::complex<double>> spectrum;
    std::vector<std::complex<double>> power(padded.size() / 2 + 1);
    for (Eigen::Index c = 0; c < chains_.cols(); ++c) {
      std::copy_n(chains_.col(c).data(), chains_.rows(), padded.begin());
      fft.fwd(spectrum, padded);
      for (std::size_t i = 0; i < power.size(); ++i) power[i] += std::norm(spectrum[i]);
    }
    fft.inv(sums_, power);
  }

  Eigen::MatrixXd chains_;
  std::vector<double> sums_;
};

/// Sums pairs of autocorrelations while they stay positive, each held below the one before.
template <class Rho>
double autocorrelation_time(Eigen::Index length, const Rho& rho) {
  double total = 0;
  double bound = HUGE_VAL;
  double even = 1;
  double pair = even + rho(1);
  Eigen::Index lag = 0;
  while (lag < length - 5 && pair > 0) {
    bound = std::min(bound, pair);
    total += bound;
    lag += 2;
    even = rho(lag);
    pair = even + rho(lag + 1);
  }
  // There is no pair of lags to judge by, so this is the cautious value of R's posterior package.
  if (lag == 0) return 2;
  return -1 + 2 * total + (even > 0 || pair >= 0 ? even : 0);
}

}  // namespace

std::size_t chain_length(std::span<const double> draws, std::size_t chains) {
  if (chains == 0 || draws.size() % chains != 0) {
    throw std::invalid_argument("the draws do not divide into chains of equal length");
  }
  return draws.size() / chains;
}

double effective_size(std::span<const double> draws, std::size_t chains) {
  const auto length = static_cast<Eigen::Index>(chain_length(draws, chains));
  if (length < 3) return NAN;
  const Eigen::Map<const Eigen::MatrixXd> raw(draws.data(), length,
                                              static_cast<Eigen::Index>(chains));
  const double range = raw.maxCoeff() - raw.minCoeff();
  if (!(range > 0) || !std::isfinite(range)) return NAN;
  Eigen::MatrixXd scaled = (raw.array() - draws[0]) * (1 / std::max(range, 1e-300));
  std::vector<double> means(chains);
  for (Eigen::Index c = 0; c < scaled.cols(); ++c) {
    means[c] = scaled.col(c).mean();
    if (std::isnan(means[c])) return NAN;
    scaled.col(c).array() -= means[c];
  }
  Autocovariance autocovariance(std::move(scaled));
  const double variance = autocovariance(0);
  const double within = variance * static_cast<double>(length) / static_cast<double>(length - 1);
  const double pooled = variance + (chains > 1 ? std::pow(sd(means), 2) : 0);
  const double time = autocorrelation_time(
      length, [&](Eigen::Index lag) { return 1 - (within - autocovariance(lag)) / pooled; });
  const auto count = static_cast<double>(draws.size());
  return count / std::max(time, 1 / std::log10(count));
}

}  // namespace kermack::diagnose
