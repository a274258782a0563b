// Loading a program from text, and asking it for numbers.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <map>

#include "frontend/stan/load.hpp"
#include "model/compile/program/program_density.hpp"
#include "model/spec/program.hpp"

namespace kermack::stan {

inline const ode::Settings exact_solves{.rtol = 1e-10};

inline model::Definition loaded(const std::string& text, const LoadOptions& options = {}) {
  return load(std::make_shared<const Source>(Source{"test.stan", text}), options);
}

inline model::Density density_of(const model::Definition& definition, const ode::Settings& settings,
                                 model::Aim aim = model::Aim::sampling) {
  return {definition, *definition.program, settings, aim, 1};
}

/// The transformed parameters and generated quantities, by name.
inline std::map<std::string, double> reported(const model::Definition& definition,
                                              const std::vector<double>& point = {}) {
  std::vector<double> numbers(definition.numbers.size());
  const auto problem =
      definition.program->make_runner(exact_solves)->report(point, Random(1), numbers);
  if (problem) throw InputError({*problem});
  std::map<std::string, double> named;
  for (std::size_t i = 0; i < numbers.size(); ++i) named[definition.numbers[i].name] = numbers[i];
  return named;
}

/// The target, then its gradient by the parameters as declared.
inline std::vector<double> target_at(const std::string& text, const std::vector<double>& point) {
  model::DeclaredGradient found = model::program_gradient(loaded(text), exact_solves, point);
  found.gradient.insert(found.gradient.begin(), found.log_prior + found.log_likelihood);
  return found.gradient;
}

inline void expect_close(const std::vector<double>& found, const std::vector<double>& wanted) {
  ASSERT_EQ(found.size(), wanted.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    EXPECT_NEAR(found[i], wanted[i], 1e-7 * (1 + std::abs(wanted[i]))) << "number " << i;
  }
}

inline void expect_error(const std::function<void()>& action,
                         const std::vector<std::string>& parts) {
  try {
    action();
    ADD_FAILURE() << "no error with: " << parts[0];
  } catch (const InputError& error) {
    for (const std::string& part : parts) {
      EXPECT_NE(std::string(error.what()).find(part), std::string::npos)
          << part << " in " << error.what();
    }
  }
}

}  // namespace kermack::stan
