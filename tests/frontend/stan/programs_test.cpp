// Today's syntax, data files, and what is said of programs that are wrong or unsupported.
#include "frontend/stan/loaded.hpp"
#include "support/scratch.hpp"

namespace kermack::stan {
namespace {

TEST(StanSyntax, TodaysFormsRun) {
  auto found = reported(loaded(R"(functions {
      real twice(real x) { return 2 * x; }
      int twice(int x) { return 3 * x; }
      real part(array[] real slice, int from, int to, real k) { return k * sum(slice) + to - from; }
      int count_rng(real p) { int n = 0; while (bernoulli_rng(p) == 1 && n < 5) n += 1; return n; } }
    generated quantities {
      real a = twice(1.0), b = twice(1);
      array[2] vector[2] v = {[1, 2]', [3, 4]'};
      int q = -7 %/% 2;
      real r = reduce_sum(part, {1.0, 2.0, 4.0}, 1, 10);
      int n = count_rng(1);
      profile("x") { v[2] .*= v[1] .^ 2; v[1, {2, 1}] = v[1]; }
      array[5] int spaced = linspaced_int_array(5, 1, 9);
      real middle = quantile([4, 1, 2, 3], 0.5) + 1_000; })"));
  expect_close({found["a"], found["b"], found["q"], found["r"], found["n"], found["v[2,2]"],
                found["v[1,1]"], found["spaced[4]"], found["middle"]},
               {2, 3, -3, 72, 5, 16, 2, 7, 1002.5});
}

TEST(StanSyntax, IncludesAreFoundBesideTheProgram) {
  const Scratch folder;
  folder.write("parts/inner.stan", "real f() { return 3; }");
  folder.write("parts/outer.stan", "#include \"inner.stan\"\n");
  const std::string path = folder.write(
      "m.stan", "functions {\n#include parts/outer.stan\n} generated quantities { real x = f(); }");
  const model::Definition definition = load(path, {});
  EXPECT_EQ(reported(definition)["x"], 3);
  EXPECT_EQ(definition.program->includes.size(), 2);
  expect_error([&] { load(folder.write("loop.stan", "#include loop.stan\n"), {}); },
               {"without end"});
}

TEST(StanData, JsonAndDumpGiveTheSameValues) {
  const Scratch folder;
  const std::string text =
      R"(data { int n; array[2] vector[n] x; array[0] real none; array[n] int k; real top; }
      generated quantities { real y = x[2, 1] + 10 * x[1, 3] + 100 * k[2] + is_inf(top); })";
  for (const std::string& path :
       {folder.write("a.json",
                     "\xEF\xBB\xBF{\"n\": 3, \"x\": [[1, 2, 3],\r\n[4, 5, 6]], \"k\": [7, 8, 9], "
                     "\"top\": \"Inf\", \"note\": {\"a\": null}}"),
        folder.write("a.R",
                     "\"n\" <- 3L\nx <-\nstructure(c(1, 4, 2, 5, 3, 6), .Dim = c(2, 3))\nnone <- "
                     "double(0)\nk <- 7:9 # c\ntop <- Inf\n")}) {
    EXPECT_EQ(reported(loaded(text, {path}))["y"], 835) << path;
    EXPECT_EQ(reported(loaded(text, {path, {{"top", "1"}}}))["y"], 834) << path;
  }
}

TEST(StanData, EveryFaultIsNamedInOneMessage) {
  const Scratch folder;
  const std::string path =
      folder.write("a.json", R"({"a": [1, 2, 3], "b": [1.5, 2], "c": [0, -1], "d": [1, "NA"]})");
  expect_error(
      [&] {
        loaded("data { vector[2] a; array[2] int b; vector<lower=0>[2] c; vector[2] d; real e; }",
               {path});
      },
      {"`a` is declared as vector[2], but the data have the sizes [3]", "`b[1]` is 1.5",
       "`c[2]` is -1, but it must be at least 0", "`NA` is not a number", "no `e`"});
}

TEST(StanErrors, AllThatIsUnsupportedIsInOneMessage) {
  expect_error(
      [] {
        loaded(
            "parameters { real x; complex z; }\nmodel { x ~ wiener(1, 1, 1, 1);\ntarget += "
            "owens_t(x, 1); }");
      },
      {"test.stan:1:", "`complex`", "test.stan:2:", "`wiener`", "test.stan:3:", "`owens_t`"});
}

TEST(StanErrors, NameTheirLineAndCause) {
  const std::map<std::string, std::string> cases{
      {"target += x[4];", "index 4 is out of range: it must be from 1 to 3"},
      {"target += x[0:1];", "index 0 is out of range"},
      {"int k = 1.5;", "real cannot be assigned to int"},
      {"vector[2] y = x;", "vector[3] cannot be assigned to vector[2]"},
      {"target += 1 / 0;", "divided by 0"},
      {"x ~ normal([1, 2]', 1);", "the sizes differ"},
      {"x[1] = 2;", "cannot be assigned here"},
      {"target += normal_rng(0, 1);", "belongs in transformed data"},
      {"target += y;", "`y` is not declared"},
      {"real y = 1 real z;", "expected `;`"},
      {"for (i in 1:(x[1] > 0)) target += 1;", "a loop's bound that depends on a parameter"},
      {"real y = x[1]; while (y > 1) y /= 2;", "`while` loop"},
      {"int n = 2; for (i in 1:n) if (x[i] > 0) n = 3;", "a loop's bound that depends on a"},
      {"x ~ normal(0, -1);", "in `normal_lpdf`, the scale is -1, but it must be positive"}};
  for (const auto& entry : cases) {
    expect_error([&] { loaded("parameters { vector[3] x; } model {\n" + entry.first + "}"); },
                 {entry.second, "test.stan:2:"});
  }
}

TEST(StanErrors, ARejectedPointHasNoDensityAndSaysWhy) {
  const model::Definition definition =
      loaded(R"(parameters { real x; } transformed parameters { real<upper=5> y = 2 * x; }
      model { print("x = ", x); if (x < 0) reject("negative: ", x); })");
  model::Density density = density_of(definition, {});
  std::vector<double> gradient(1);
  EXPECT_EQ(density.log_density(std::vector{1.0}, gradient), 0);
  EXPECT_EQ(density.log_density(std::vector{-1.0}, gradient), -HUGE_VAL);
  EXPECT_EQ(density.log_density(std::vector{3.0}, gradient), -HUGE_VAL);
  expect_error([&] { model::program_gradient(definition, {}, std::vector{-1.0}); },
               {"negative: -1", ":2:"});
  expect_error([&] { model::program_gradient(definition, {}, std::vector{3.0}); }, {"`y` is 6"});
  EXPECT_EQ(model::program_gradient(definition, {}, std::vector{1.0}).printed, "x = 1\n");
}

TEST(StanPredictivePairs, AreFoundByNameOrByDistribution) {
  const model::Definition definition = loaded(R"(transformed data { array[3] int y = {1, 2, 3};
        array[2, 3] real z = {{1, 2, 3}, {4, 5, 6}}; vector[3] unused = [1, 2, 3]'; }
      parameters { real<lower=0> m; } model { y[2:3] ~ poisson(m); for (i in 1:2) z[i] ~ normal(m, 1); }
      generated quantities { array[2] int pred_y = poisson_rng({m, m}); array[2, 3] real other;
        for (i in 1:2) other[i] = normal_rng(rep_vector(m, 3), 1); })");
  const std::vector<model::PredictivePair>& predictive_pairs = definition.program->predictive_pairs;
  ASSERT_EQ(predictive_pairs.size(), 3);
  EXPECT_EQ(predictive_pairs[0].observed, (std::vector<double>{2, 3}));
  EXPECT_EQ(predictive_pairs[2].stratum, "2,:");
  EXPECT_EQ(predictive_pairs[2].observed, (std::vector<double>{4, 5, 6}));
  EXPECT_EQ(definition.numbers[predictive_pairs[2].numbers[0]].name, "other[2,1]");
}

}  // namespace
}  // namespace kermack::stan
