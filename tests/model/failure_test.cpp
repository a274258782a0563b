// A solve that blows up says which expression did, and when.
#include "model/simulate/simulator.hpp"
#include "model/written.hpp"

namespace kermack::model {
namespace {

TEST(BlowUp, NamesTheExpressionAndTheTime) {
  const std::vector<std::vector<std::string>> cases{
      {"compartment x = 1\nderivative x = x^2", "at t = 1", "`x^2`"},
      {"compartment x = 1\nflow x -> = sqrt(2 - t)", "at t = 2", "`sqrt(2 - t)`"},
      {"compartment x = log(-a)\nflow x -> = x", "at t = 0", "initial value `log(-a)`"},
      {"compartment x = 2\nflow x -> = x\nevent e at 1: x = log(-x)", "at t = 1", "event `e`"},
      {"steps 1\ncompartment x = 2\nupdate x = x^99", "at t = 1", "`x^99`"}};
  for (const std::vector<std::string>& each : cases) {
    Definition definition = written("param a ~ normal(0, 1)\nreport a\n" + each[0]);
    const expr::Id state = definition.graph.input(state_space, 0);
    Simulator simulator(definition, {}, {.curves = {state}, .times = {5}});
    ASSERT_FALSE(simulator.run(std::vector{1.0})) << each[0];
    for (const std::string& part : {each[1], each[2]}) {
      EXPECT_NE(simulator.failure().find(part), std::string::npos) << simulator.failure();
    }
  }
}

}  // namespace
}  // namespace kermack::model
