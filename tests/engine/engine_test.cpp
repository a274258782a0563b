#include "engine/engine.hpp"

#include <cmath>
#include <numbers>

#include "commands/study.hpp"

namespace kermack::engine {
namespace {

/// The model of `mean_model` with the observations 1 and 2, as a program.
Model mean_program(const Study& study, const model::LoweringRequest& request = {}) {
  return load_model({study.write("mean.stan", R"(
transformed data { vector[2] y = [1, 2]'; print("loaded"); }
parameters { real mu; }
model { target += normal_lpdf(mu | 0, 2); target += normal_lpdf(y | mu, 1); }
generated quantities { real twice = 2 * mu; })")},
                    request);
}

Model mean_equations(const Study& study) {
  return study.model(mean_model + "report twice = 2 * mu\n", {1, 2});
}

TEST(Engines, AgreeWithTheClosedFormOfOneModel) {
  const Study study;
  const std::vector<double> point{0.5};
  const double expected =
      -1.5 * std::log(2 * std::numbers::pi) - std::log(2) - 0.25 / 8 - 0.125 - 1.125;
  for (const Model& each : {mean_equations(study), mean_program(study)}) {
    const auto made = engine_of(each);
    for (const std::size_t threads : {1, 2}) {
      std::vector<double> gradient(1);
      EXPECT_NEAR(made->density({}, model::Aim::sampling, threads).log_density(point, gradient),
                  expected, 1e-12);
      EXPECT_NEAR(gradient[0], 1.875, 1e-12);
    }
    EXPECT_NEAR(made->gradient({}, point).gradient[0], 1.875, 1e-12);
    EXPECT_NEAR(made->start_points()->median()[0], 0, 1e-9);
    EXPECT_EQ(made->reported({point}), Points{{1.0}});
  }
}

TEST(Engines, SayWhatTheyCannotDo) {
  const Study study;
  const Model equations = mean_equations(study);
  const Model program = mean_program(study);
  for (const Ability ability : {Ability::simulate, Ability::simulate_data, Ability::forecast,
                                Ability::separate_prior, Ability::timed_observations}) {
    EXPECT_TRUE(engine_of(equations)->can(ability));
    EXPECT_TRUE(mentions(refusal([&] { engine_of(program)->require(ability, "this"); }),
                         "`this` does not apply to a Stan program, which "));
  }
  EXPECT_TRUE(
      mentions(refusal([&] { mean_program(study, {.scenario = "late"}); }), "no scenarios"));
}

TEST(Engines, TellFormulasFromGeneratedNumbers) {
  const Study study;
  const Model equations = mean_equations(study);
  const Model program = mean_program(study);
  EXPECT_EQ(engine_of(equations)->formulas().size(), 1U);
  EXPECT_TRUE(engine_of(program)->formulas().empty());
  EXPECT_EQ(engine_of(program)->printed_on_loading(), "loaded\n");
}

}  // namespace
}  // namespace kermack::engine
