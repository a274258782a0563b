// The compartment diagram's layout, and the equations beneath it.
#include "report/diagram/diagram.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "report/diagram/layout.hpp"
#include "report/made_up.hpp"

namespace kermack::report {
namespace {

using Lines = std::vector<std::string>;

TEST(Equations, AreInflowsLessOutflows) {
  EXPECT_EQ(equations(collapse_strata(made_up::report_data("calibrate").model)),
            (Lines{"dS/dt = − beta * S * I / N", "dI/dt = beta * S * I / N − gamma * I",
                   "dR/dt = gamma * I"}));
}

TEST(Equations, ASignCoversTheWholeFormula) {
  results::Model model = made_up::model({{"A", ""}, {"A", ""}, {"A", ""}});
  model.flows[0].formula = "a * A -  # the rest\n   b";
  model.flows[1].formula = "(1 - p) * A";
  model.flows[2].formula = R"(k["0-4 #("] + 1)";
  EXPECT_EQ(equations(collapse_strata(model)),
            Lines{R"(dA/dt = − (a * A - b) − (1 - p) * A − (k["0-4 #("] + 1))"});
}

TEST(Equations, StrataCollapse) {
  const Network network = collapse_strata(made_up::report_data("calibrate", {9}).model);
  ASSERT_EQ(network.stocks.size(), 3U);
  EXPECT_EQ(network.stocks[0].strata, 9U);
  EXPECT_EQ(network.links.size(), 2U);
  EXPECT_EQ(equations(network)[2], "dR[·]/dt = gamma * I");
}

TEST(Equations, SayWhereStrataDiffer) {
  results::Model model = made_up::model({{"S[1]", "S[2]"}, {"S[1]", "D"}, {"S[2]", "D"}});
  model.flows[2].group = model.flows[1].group;
  model.flows[2].formula = model.flows[1].formula;
  EXPECT_EQ(equations(collapse_strata(model)),
            (Lines{"dS[·]/dt = rate_f1 {from other strata, in some strata} − rate_f1 {in some "
                   "strata} − rate_f2",
                   "dD/dt = Σ rate_f2"}));
}

TEST(Diagram, AChainIsStraightEvenWithBirthsDeathsAndWaning) {
  Layout layout{{{40, 40}, {40, 40}, {40, 40}, {10, 10, 1e-3}, {10, 10, 1e-3}}};
  for (const auto& ends : {std::pair(0U, 1U), {1, 2}, {2, 0}, {3, 0}, {1, 4}}) {
    layout.routes.push_back({ends.first, ends.second, {50, 30}});
  }
  lay_out(layout, 10);
  EXPECT_LT(layout.nodes[3].along, layout.nodes[0].along);
  for (const std::size_t i : {1, 2}) {
    EXPECT_LT(layout.nodes[i - 1].along, layout.nodes[i].along);
    EXPECT_NEAR(layout.nodes[i].across, layout.nodes[0].across, 1);
  }
}

TEST(Diagram, NothingOverlapsInAnyGraph) {
  std::mt19937 engine(2);
  for (int trial = 0; trial < 100; ++trial) {
    Layout layout;
    layout.nodes.assign(1 + engine() % 10, {40, 30});
    for (std::size_t i = engine() % 16; i > 0; --i) {
      layout.routes.push_back(
          {engine() % layout.nodes.size(), engine() % layout.nodes.size(), {60, 25}});
    }
    lay_out(layout, 10);
    std::vector<Place> all = layout.nodes;
    for (const Route& route : layout.routes)
      all.insert(all.end(), route.stops.begin(), route.stops.end());
    for (std::size_t i = 0; i < all.size(); ++i) {
      ASSERT_LE(std::abs(2 * all[i].along - layout.length), layout.length - all[i].length + 1e-6);
      ASSERT_LE(std::abs(2 * all[i].across - layout.breadth),
                layout.breadth - all[i].breadth + 1e-6);
      for (std::size_t j = 0; j < i; ++j) {
        ASSERT_TRUE(2 * std::abs(all[i].along - all[j].along) > all[i].length + all[j].length ||
                    2 * std::abs(all[i].across - all[j].across) > all[i].breadth + all[j].breadth)
            << "trial " << trial;
      }
    }
  }
}

TEST(Diagram, TurnsDownwardsOnAPhone) {
  const Network network = collapse_strata(made_up::model({{"S", "E"}, {"E", "I"}, {"I", "R"}}));
  const Drawing wide = draw_diagram(network, 1000);
  const Drawing narrow = draw_diagram(network, 365);
  EXPECT_GT(wide.width, wide.height);
  EXPECT_GT(narrow.height, narrow.width);
  EXPECT_LE(narrow.width, 365);
}

}  // namespace
}  // namespace kermack::report
