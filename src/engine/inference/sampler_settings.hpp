// The settings of inference: their names, which go together, and how a run keeps them.
#pragma once

#include <string>

#include "infer/sample.hpp"
#include "model/compile/density.hpp"
#include "results/record.hpp"

namespace kermack::engine {

/// From `auto`, `diagonal` or `dense`.
infer::Metric metric_named(const std::string& name);
/// From `nuts`, `metropolis`, `laplace`, `pathfinder`, `advi` or `advi-fullrank`, and back.
infer::Method method_named(const std::string& name);
std::string method_name(infer::Method method);

/// Throws InputError for a setting that its method would ignore.
void require_applicable(const infer::Settings& sampler);
/// What the method needs of a density.
model::Aim aim_of(const infer::Settings& sampler);

/// What the user chose, in a run's settings and back.
void record_sampler(const infer::Settings& sampler, results::Settings& settings);
infer::Settings sampler_of(const results::Record& record);

}  // namespace kermack::engine
