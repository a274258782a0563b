#include "engine/simulate.hpp"

#include <cmath>

#include "commands/study.hpp"
#include "diagnose/sample.hpp"
#include "model/simulate/simulator.hpp"

namespace kermack::engine {
namespace {

const std::string dated_decay = R"(
start 2020-03-01
param k ~ uniform(0.1, 0.3)
compartment X = 100
flow loss: X -> = k * X
report share = X / 100
)";

TEST(Simulate, FollowsTheClosedFormAtThePriorMedian) {
  const Study study;
  const Model model = study.plain(dated_decay);
  const Trajectory found = simulate(model, point_or_medians(model, {}),
                                    time_grid(0, horizon(model.definition, "2020-03-11"), 1));
  ASSERT_EQ(found.names, (std::vector<std::string>{"X", "loss", "share"}));
  ASSERT_EQ(found.times.size(), 11U);
  EXPECT_NEAR(found.columns[0][10], 100 * std::exp(-2), 1e-3);
  EXPECT_NEAR(found.columns[1][10], 20 * std::exp(-2), 1e-3);
  EXPECT_NEAR(found.columns[2][10], std::exp(-2), 1e-5);
  EXPECT_TRUE(trajectory_csv(model, found, false).starts_with("time,X,loss,share\n0,100,20,1\n1,"));
  EXPECT_TRUE(mentions(trajectory_csv(model, found, true), "\n2020-03-11,"));
}

TEST(Simulate, TimesAreTidyAndChecked) {
  EXPECT_EQ(time_grid(0, 0.3, 0.1), (std::vector<double>{0, 0.1, 0.2, 0.3}));
  EXPECT_EQ(time_grid(2, 4.5, 1), (std::vector<double>{2, 3, 4}));
  EXPECT_TRUE(mentions(refusal([] { time_grid(0, 1, 0); }), "positive"));
  EXPECT_TRUE(mentions(refusal([] { time_grid(0, 1e300, 1); }), "limit"));
  const Study study;
  const model::Definition dated = study.plain(dated_decay).definition;
  EXPECT_TRUE(mentions(refusal([&] { horizon(dated, ""); }), "--until"));
  EXPECT_TRUE(mentions(refusal([&] { horizon(dated, "2020-02-01"); }), "before the model's start"));
  EXPECT_TRUE(mentions(refusal([&] { horizon(dated, "soon"); }), "a number or a date"));
  const model::Definition undated = study.model(mean_model, {1}).definition;
  EXPECT_TRUE(mentions(refusal([&] { horizon(undated, "2020-02-01"); }), "has no dates"));
}

TEST(Simulate, NoiseHasTheModelsDistribution) {
  const Study study;
  const Model model = study.model(mean_model, std::vector<double>(2000));
  const std::vector<double> cells = simulate_cells(model, std::vector{5.0}, Random(1));
  EXPECT_NEAR(diagnose::mean(cells), 5, 0.09);  // four standard errors
  EXPECT_NEAR(diagnose::sd(cells), 1, 0.07);
}

TEST(Simulate, TablesKeepTheirShapeAndReadBack) {
  const Study study;
  study.write(
      "w.csv",
      "day;age;level;remark\n2;old;1,5;\"a, \"\"b\"\"\"\n1;old;NA;\n1;-5;2,5;x\n2;-5;3,5;\n");
  const Model model = study.plain(R"(
data w = "w.csv", decimal = ","
index age = w.age
param mu ~ normal(0, 1)
observe w.level[a in age] ~ normal(mu, 1)
)");
  const std::vector<double> cells{10.25, 20.5, 30};
  const std::string table = simulated_tables(model, cells).at("w");
  EXPECT_EQ(table,
            "day,age,level,remark\n2,old,\"10,25\",\"a, \"\"b\"\"\"\n1,old,,\n1,-5,\"20,5\",x\n"
            "2,-5,30,\n");
}

TEST(Simulate, RefusesTablesWhoseValuesAreDerived) {
  const Study study;
  const std::string rest = R"(
param k ~ lognormal(0, 1)
compartment X
flow arrival: -> X = k
observe c.n ~ poisson(incidence(arrival))
)";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"cumulative = n", "day,n\n1,1\n2,3\n3,7\n"},
      {"duplicates = sum", "day,n\n1,1\n2,3\n2,1\n3,7\n"},
      {"negative = merge", "day,n\n1,1\n2,5\n3,-1\n4,2\n"},
      {"count = n, time = day", "day\n1\n2\n2\n3\n"}};
  for (const auto& [option, table] : cases) {
    study.write("c.csv", table);
    const Model model = study.plain(fmt::format("data c = \"c.csv\", {}{}", option, rest));
    const std::vector<double> cells(model::observed_cells(model.definition).size(), 4);
    EXPECT_TRUE(mentions(refusal([&] { simulated_tables(model, cells); }), "in the shape of `c`"))
        << option;
    EXPECT_FALSE(commands::recover(model, {}, {.draws = 20}).files.contains("simulated/c.csv"));
  }
  study.write("c.csv", "day,place,n\n1,a,1\n1,b,2\n2,b,3\n");
  const Model filtered = study.plain("data c = \"c.csv\", filter = place == \"b\"" + rest);
  EXPECT_EQ(simulated_tables(filtered, std::vector{8.0, 9.0}).at("c"),
            "day,place,n\n1,a,\n1,b,8\n2,b,9\n");
}

}  // namespace
}  // namespace kermack::engine
