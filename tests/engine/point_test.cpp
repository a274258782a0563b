#include "engine/point.hpp"

#include <cmath>
#include <numbers>

#include "commands/check.hpp"
#include "commands/gradient.hpp"
#include "commands/study.hpp"

namespace kermack::engine {
namespace {

const std::string matrix_model = R"(
index age = [young, old]
index place = [a, b, c]
param m[age, place] ~ normal(0, 1)
param k ~ normal(0, 1)
observe d.y ~ normal(k + sum(i in age, sum(j in place, m[i, j])), 1)
)";

Point point_from(const Model& model, const std::string& text) {
  return {model, results::Json::parse("p.json", text), "p.json"};
}

TEST(Point, EveryShapeGivesTheSameValues) {
  const Study study;
  const Model model = study.model(matrix_model, {0});
  for (const char* text : {
           R"({"m": [1, 2, 3, 4, 5, 6], "k": 7})",
           R"({"k": 7, "m": [[1, 2, 3], [4, 5, 6]]})",
           R"({"m": {"old": {"c": 6, "a": 4, "b": 5}, "young": [1, 2, 3]}, "k": 7.0})",
           R"({"m": {"young": [1, 2, 3], "old,a": 4, "old,b": 5}, "m[old,c]": 6, "k": 7})",
       }) {
    EXPECT_EQ(point_from(model, text).complete(), (std::vector<double>{1, 2, 3, 4, 5, 6, 7}))
        << text;
  }
}

TEST(Point, FaultsAreNamed) {
  const Study study;
  const Model model = study.model(matrix_model, {0});
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"({"m": [[1, 2], [3, 4], [5, 6]]})", "`m` has 3 values, but the model has 2"},
      {R"({"m": [1, 2, 3]})", "`m` has 3 values, but the model has 6"},
      {R"({"m": 1})", "`m` is one number"},
      {R"({"m": {"yong": [1, 2, 3]}})", "did you mean `young`?"},
      {R"({"k": "1"})", "`k` is not a number"},
      {R"({"k": 1, "k": 2})", "gives `k` twice"},
      {R"({"m": [1, 2, 3, 4, 5, 6], "m[old,a]": 0})", "`m[old,a]` is given twice"},
      {R"({"N": 1})", "`N` is not a parameter"},
      {R"({"m": [1, 2, 3, 4, 5, 6]})", "has no value for `k`"},
      {R"({"k": 1e999})", "cannot be read"},
      {"{\n\"k\": 1,\n}", "p.json:3:1"},
      {"[1]", "not a JSON object"},
      {std::string(1000, '['), "nested"}};
  for (const auto& each : cases) {
    EXPECT_TRUE(
        mentions(refusal([&] { return point_from(model, each.first).complete(); }), each.second));
  }
}

TEST(Point, WhatIsSetWinsAndListsKeepTheirLength) {
  const Study study;
  const Model model = study.model(matrix_model, {0}, {.set = {{"m[young,b]", "9"}, {"k", "0"}}});
  const Point point = point_from(model, R"({"m": [1, 2, 3, 4, 5, 6], "k": 7})");
  EXPECT_EQ(point.complete(), (std::vector<double>{1, 3, 4, 5, 6}));
  const results::Json shaped = point.shaped(point.complete());
  EXPECT_EQ(shaped["m"].items()[1].kind(), results::Json::Kind::null);
  EXPECT_EQ(shaped["m"].items()[2].number(), 3);
}

TEST(Gradient, MatchesTheClosedFormInTheShapeOfThePoint) {
  const Study study;
  const Model model = study.model(matrix_model, {30});
  const results::Json found = commands::gradient(
      model, point_from(model, R"({"k": 7, "m": {"old": [4, 5, 6], "young": [1, 2, 3]}})"), 3);
  const double log_root = std::log(2 * std::numbers::pi) / 2;
  EXPECT_NEAR(found["log_prior"].number(), -70 - 7 * log_root, 1e-10);
  EXPECT_NEAR(found["log_likelihood"].number(), -2 - log_root, 1e-10);
  EXPECT_NEAR(found["gradient"]["k"].number(), 2 - 7, 1e-10);
  EXPECT_NEAR(found["gradient"]["m"]["old"].items()[0].number(), 2 - 4, 1e-10);
  EXPECT_GT(found["seconds_per_gradient"].number(), 0);
}

TEST(Check, SaysWhenNoPriorDrawCanProduceTheData) {
  const Study study;
  const commands::Checked sound = commands::check(study.model(sir_model, boys_in_bed));
  EXPECT_EQ(sound.verdict, results::Verdict::ok);
  EXPECT_EQ(sound.compilation.dropped_states, std::vector<std::string>{"R"});
  const commands::Checked broken =
      commands::check(study.model("param a ~ beta(2, 2)\nobserve d.y ~ uniform(0, a)", {5}));
  EXPECT_EQ(broken.verdict, results::Verdict::unreliable);
  EXPECT_TRUE(mentions(broken.obstacle.value_or(Problem{}).cause, "d.y"));
}

}  // namespace
}  // namespace kermack::engine
