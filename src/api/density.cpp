// The public face of a compiled model.
#include "model/compile/density.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "api/execute.hpp"
#include "engine/engine.hpp"
#include "execution/flags.hpp"

namespace kermack {
inline namespace v1 {
namespace {

/// Nothing audits the solver's error after another sampler, so the tolerance that suits the data
/// is taken only where it is the tighter one.
ode::Settings unaudited_settings(const engine::Model& model) {
  ode::Settings settings = engine::sampling_settings(model);
  settings.rtol = std::min(settings.rtol, model.source.solver.settings().rtol);
  return settings;
}

void require_length(const char* what, std::size_t given, std::size_t wanted) {
  if (given == wanted) return;
  throw BadInput(fmt::format("error: {} must have length {}, not {}", what, wanted, given));
}

}  // namespace

struct Density::Parts {
  model::Density density;
  std::vector<std::string> names;
  std::string warnings;
};

Density::Density(const CheckRequest& request) {
  api::LibraryCaller caller({});
  parts_ = caller.guard([&] {
    execution::validate(request);
    const engine::Model loaded =
        api::load_and_warn(execution::model_source(request.model, request.solver), caller);
    model::Density density =
        engine::engine_of(loaded)->density(unaudited_settings(loaded), model::Aim::sampling,
                                           request.options.threads.value_or(available_threads()));
    auto parts = std::make_unique<Parts>(Parts{std::move(density), {}, std::move(caller.warnings)});
    for (const auto& each : loaded.definition.parameters) parts->names.push_back(each.name);
    return parts;
  });
}

Density::Density(const Density& other) : parts_(std::make_unique<Parts>(*other.parts_)) {}

Density& Density::operator=(const Density& other) {
  if (this != &other) parts_ = std::make_unique<Parts>(*other.parts_);
  return *this;
}

Density::~Density() = default;

std::size_t Density::dimension() const {
  return parts_->density.dimension();
}

const std::vector<std::string>& Density::names() const {
  return parts_->names;
}

const std::string& Density::warnings() const {
  return parts_->warnings;
}

double Density::log_density(std::span<const double> free, std::span<double> gradient) {
  require_length("the free coordinates", free.size(), dimension());
  require_length("the gradient", gradient.size(), dimension());
  const double value = parts_->density.log_density(free, gradient);
  if (!std::isfinite(value)) std::fill(gradient.begin(), gradient.end(), NAN);
  return value;
}

std::vector<double> Density::constrain(std::span<const double> free) {
  require_length("the free coordinates", free.size(), dimension());
  return parts_->density.constrain(free);
}

std::vector<double> Density::unconstrain(std::span<const double> parameters) {
  require_length("the parameters", parameters.size(), names().size());
  std::vector<double> free = parts_->density.unconstrain(parameters);
  // The way back also shows what no one coordinate can, such as a simplex that does not sum to 1.
  const std::vector<double> again = parts_->density.constrain(free);
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (std::abs(again[i] - parameters[i]) <= 1e-6 * (1 + std::abs(parameters[i]))) continue;
    throw BadInput(
        fmt::format("error: `{}` = {} is outside the model's range", names()[i], parameters[i]));
  }
  if (std::all_of(free.begin(), free.end(), [](double x) { return std::isfinite(x); })) return free;
  throw BadInput("error: a parameter is on the edge of its range");
}

}  // namespace v1
}  // namespace kermack
