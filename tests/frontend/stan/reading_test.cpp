// Programs as people type them, and programs past a limit.
#include "frontend/stan/limits.hpp"
#include "frontend/stan/loaded.hpp"
#include "support/capped.hpp"
#include "support/scratch.hpp"

namespace kermack::stan {
namespace {

TEST(StanText, TypographyAndEncodingsChangeNothing) {
  const Scratch folder;
  folder.write("part.stan", "real twice(real x) { return 2 × x; }");
  const LoadOptions options{folder.write("data.json", "{“y”:\u00A0[−1.5, 2e−1]}")};
  const model::Definition pasted = load(folder.write("m.stan", R"(// Don’t mind the "quote – here.
functions {
#include “part.stan”
}
data { vector[2] y; }
transformed data { print(“a – b”, " and “c”"); }
generated quantities { real x = y’ * [1, 10]’ – twice(1e−1); x −= 1; })"),
                                        options);
  EXPECT_NEAR(reported(pasted)["x"], -0.7, 1e-12);
  EXPECT_EQ(pasted.program->printed, "a – b and “c”\n");

  const std::string windows = "generated quantities {\r\n real\xA0x = 3 \x96 1; // \xE9\r}";
  EXPECT_EQ(reported(load(folder.write("w.stan", windows), {}))["x"], 2);
  std::string wide = "\xFF\xFE";
  for (const char letter : std::string("generated quantities { real x = 4; }")) wide += {letter, 0};
  EXPECT_EQ(reported(load(folder.write("u.stan", wide), {}))["x"], 4);
  expect_error([] { loaded("model { target += −1 − z; }"); }, {"test.stan:1:24", "`z`"});
}

TEST(StanLimits, AreMetWithinCaps) {
  const auto in_data = [](const std::string& text) { return "transformed data {" + text + "}"; };
  const auto recursive = [&](const std::string& body) {
    return "functions { real f(int n) { if (n == 0) return 1; " + body + "}}" +
           in_data("real x = f(190);");
  };
  const std::string chain = copies("+1", 1900);
  const std::vector<std::pair<std::string, std::string>> cases{
      {std::string(max_program_bytes + 1, ' '), "limit of 16000000 bytes"},
      {in_data(copies("{", 20'000)), "limit of 400"},
      {in_data("real x = " + copies("(", 20) + "1" + copies(chain + ")", 20) + ";"),
       "limit of 2500"},
      {recursive("return f(n + 1);"), "more than 200 deep"},
      {recursive("return f(n - 1)" + chain + ";"), "limit of 4000"},
      {recursive(copies("{", 350) + "return f(n - 1);" + copies("}", 350)), "limit of 4000"},
      {in_data("matrix[100000, 100000] m;"), "limit of 20000000"},
      {in_data("while (1) {}"), "limit of 10000000 rounds"},
      {in_data("real x = 0; for (i in 1:2000000000) x += i;"), "limit of 200000000 statements"}};
  for (const auto& each : cases) expect_limit([&] { loaded(each.first); }, each.second);
  EXPECT_EQ(reported(loaded("generated quantities { real x = 1" + chain + "; }"))["x"], 1901);
  EXPECT_NO_THROW(loaded(in_data("for (i in 1:2000000000) if (i > 3) break;")));
}

TEST(StanLimits, HoldForIncludesAndData) {
  const Scratch folder;
  folder.write("0.stan", "");
  for (int level = 1; level <= 25; ++level) {
    const std::string line = "#include " + std::to_string(level - 1) + ".stan\n";
    folder.write(std::to_string(level) + ".stan", copies(line, 10));
  }
  expect_limit([&] { load(folder.path("25.stan"), {}); }, "limit of 20 levels");
  expect_limit([&] { load(folder.path("15.stan"), {}); }, "10000 includes");
  const auto with_data = [&](const std::string& text) { loaded("", {folder.write("d", text)}); };
  expect_limit([&] { with_data("{\"x\": " + copies("[", 20'000)); }, "limit of 64");
  expect_limit([&] { with_data("x <- 1:1e6\ny <- 1:2e7"); }, "limit of 20000000");
}

}  // namespace
}  // namespace kermack::stan
