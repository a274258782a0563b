// The checks of a model's range that solve it: negative compartments, small numbers and delays.
#include <cmath>

#include "analysis/range/checked.hpp"
#include "analysis/range/earlier_flow.hpp"

namespace kermack::analysis {
namespace {

using NegativeCompartments = RangeStudy;
using SmallOutbreaks = RangeStudy;
using Delays = RangeStudy;

/// With 40 doses a day, S is 1000 - 40 t.
const std::string thousand = "compartment S = 1000\ncompartment V\n";

TEST_F(NegativeCompartments, AreNamedWithTheirTimeAndCause) {
  const std::string doses = thousand + "flow doses: S -> V = 40";
  EXPECT_EQ(said(doses, 25), "");
  EXPECT_TRUE(holds_all(said(doses, 30), {"warning negative_compartment", "`S` falls", "t = 25,",
                                          "reaches -200", "flow `doses`", "line 3"}));
  EXPECT_TRUE(mentions(said("start 2021-01-01\n" + doses, 30), "on 2021-01-26"));
  EXPECT_TRUE(holds_all(said(thousand + "flow back: S -> V = -2", 30),
                        {"`V` falls", "`back` into it has a negative rate"}));
  EXPECT_TRUE(holds_all(said("param seed ~ uniform(1100, 1300)\ncompartment S = 1000 - seed\n"
                             "flow S -> = S",
                             30),
                        {"`S` starts below zero", "-200", "`1000 - seed`"}));
  // The compartment is full again 0.001 after the event.
  EXPECT_TRUE(holds_all(said(thousand + "flow V -> S = 1e4 * V\nevent campaign at 10.3: S = S - "
                                        "1500, V = V + 1500",
                             30),
                        {"t = 10.3,", "reaches -500", "event `campaign`"}));
}

TEST_F(NegativeCompartments, GetOneFindingForAllStrata) {
  const std::string text =
      said("index k = 1..50\ncompartment S[k] = 1000\nflow [i in k]: S[i] -> = i", 100);
  EXPECT_TRUE(holds_all(text, {"`S[50]` falls below zero at t = 20,", "40 strata of `S`"}));
  EXPECT_EQ(std::count(text.begin(), text.end(), '\n'), 1);
}

TEST_F(NegativeCompartments, AreAWarningFromOneDrawInAHundred) {
  const engine::Model doses = plain(thousand + "param rate ~ uniform(0, 50)\nflow S -> V = rate");
  const auto finding_with = [&](std::size_t negative) {
    engine::Points points(400, {10.0});
    std::fill_n(points.begin(), negative, std::vector{40.0});
    return text_of(check_range(doses, points, {Basis::posterior, 30}).at(0).finding);
  };
  EXPECT_TRUE(holds_all(finding_with(3), {"note negative", "t = 25,"}));
  EXPECT_TRUE(holds_all(finding_with(4), {"warning negative", "1.0% of 400 draws"}));
}

TEST_F(NegativeCompartments, AreNotSolverErrorNorSignedStates) {
  for (const char* rate : {"if(S > 0, 40, 0)", "min(40, S)", "50 * S", "40 * S / (S + 1)"}) {
    for (const ode::Method method : {ode::Method::rk45, ode::Method::bdf}) {
      const engine::ModelSource source{.solver = {.rtol = 1e-2, .method = method}};
      EXPECT_EQ(said(plain(thousand + "flow S -> V = " + rate, source), 200), "") << rate;
    }
  }
  EXPECT_EQ(said("compartment x\nderivative x = -1", 10), "");
  EXPECT_EQ(said("compartment x\nflow -> x = -1 - x", 10), "");
  EXPECT_EQ(
      said(drawn({"balance = INTEG(income - costs, 10)", "income = 1 + 0 * Time", "costs = Time"}),
           100),
      "");
  EXPECT_EQ(said(program("y[2], -beta * y[1]", "1, 0"), 60), "");
}

TEST_F(NegativeCompartments, AreToldFromTheEquationsOfDrawingsAndPrograms) {
  // With hardly any infection, those waiting are 1000 - 40 t.
  EXPECT_TRUE(
      holds_all(said(drawn({"waiting = INTEG(-doses - infection, 1000)", "doses = 40",
                            "ill = INTEG(infection, 30)", "infection = 1e-9 * waiting * ill"}),
                     100),
                {"`waiting` falls", "t = 25,"}));
  const std::string infection = "beta * (y[1] + 1e4 - 3) * (y[2] + 3) / 1e4";
  const std::string changes =
      said(program(fmt::format("-{0}, {0} - 0.2 * (y[2] + 3)", infection), "0, 0"), 60);
  EXPECT_TRUE(mentions(changes, "(`y[2] + offset`) is 3 at"));
  EXPECT_EQ(changes.find("negative"), std::string::npos) << "the states are changes from the start";
  EXPECT_TRUE(mentions(said(program("-beta * y[1] * y[2] / 1e4 - 400, "
                                    "(beta * y[1] / 1e4 - 0.2) * y[2]",
                                    "1e4, 100"),
                            60),
                       "`y[1]` falls below zero"));
}

TEST_F(SmallOutbreaks, GetANoteIfTheyGrowFromAFew) {
  EXPECT_TRUE(holds_all(said(million(3), 100), {"note small_outbreak", "(`I`) is 3 at t = 0",
                                                "A stochastic model is called for"}));
  EXPECT_EQ(said(million(20), 400), "") << "a tail that dies out is no bottleneck";
  EXPECT_TRUE(mentions(said(million(0) + "event e at 20: I = 2", 100), "is 2 at t = 20"));
  EXPECT_EQ(said(million(0) + "event e at 20: I = 2000", 100), "");
  EXPECT_EQ(said(million(0) + "flow imports: -> I = 300", 100), "");
  EXPECT_TRUE(mentions(said(million(8, "0.2"), 100), "peaks at 8 at t = 0"));
  EXPECT_EQ(said("compartment X = 5\ncompartment Y\nflow X -> Y = X", 10), "");
}

TEST_F(SmallOutbreaks, CountAllWhoAreInfectedAndNobodyElse) {
  const auto seir = [](double exposed) {
    return fmt::format(R"(compartment S = 1e5, E = {}, I = 1, R = 5e4, water
flow S -> E = 0.8 * S * water / (S + E + I + R)
flow E -> I = E / 2
flow I -> R = I / 4
flow R -> S = R / 300
derivative water = I - water)",
                       exposed);
  };
  EXPECT_TRUE(mentions(said(seir(4), 60), "(`E` and `I`) is 5 at"));
  EXPECT_EQ(said(seir(500), 60), "");
  EXPECT_TRUE(mentions(
      said(program("-beta * y[1] * y[2] / 1e4, beta * y[1] * y[2] / 1e4 - 0.2 * y[2]", "1e4, 2"),
           60),
      "(`y[2]`) is 2 at"));
}

TEST_F(SmallOutbreaks, IncludeATroughBetweenWaves) {
  // Without transmission, I is 1000 exp(-t / 4), which is 0.045 at t = 40.
  EXPECT_TRUE(mentions(said(million(1000, "(t > 40)"), 120), "falls to 0.045 at t = 40"));
  EXPECT_EQ(said(million(1000, "(t > 10)"), 120), "");
  EXPECT_EQ(said(million(1000, "(t > 40)"), 45), "") << "nothing rests on the trough yet";
}

TEST_F(SmallOutbreaks, AreScaledToPeopleInAModelOfFractions) {
  const std::string fractions =
      "compartment s = 0.999, i = 0.001\nflow f: s -> i = 0.5 * s * i\nflow i -> = i / 4\n";
  const std::string data = table("d", 7, 70, 7, [](int) { return 9; });
  EXPECT_EQ(said(fractions, 70), "");
  EXPECT_EQ(said(fractions + data + "observe d.y ~ poisson(1e6 * incidence(f))", 70), "");
  EXPECT_TRUE(holds_all(said(fractions + data + "observe d.y ~ poisson(2000 * incidence(f))", 70),
                        {"is 2 at t = 0", "2000 people"}));
}

TEST_F(Delays, MissWhatAnExponentialHistoryGives) {
  // A flow exp(g t) with delays of rate k leaves exp(-k t) / (g + k) to be counted after t.
  const double growth = 0.1;
  const double rate = 0.25;
  const Lags lags = Lags::of(math::Family::gamma, std::vector{1.0, rate});
  std::vector<double> rates;
  for (int i = 0; i <= 400; ++i) rates.push_back(std::exp(growth * 0.05 * i));
  const EarlierFlow flow(rates, 0.05, lags);
  EXPECT_NEAR(flow.missed(0, HUGE_VAL), 1 / (growth + rate), 0.01);
  EXPECT_NEAR(flow.missed(3, HUGE_VAL), std::exp(-3 * rate) / (growth + rate), 0.01);
  EXPECT_NEAR(flow.missed(0, 7) + flow.counted(0, 7),
              rate / (growth + rate) * std::expm1(7 * growth) / growth, 0.02);
}

TEST_F(Delays, AreAWarningWhereTheFirstRowsShowEarlierCases) {
  write("lags.csv", "lag,share\n0,0\n1,0\n2,0\n3,0\n4,1\n");
  const auto steady = [&](const std::string& delay, int step, const std::string& start = "0") {
    return said(table("d", step, 42, step, [&](int) { return 100 * step; }) + "start " + start +
                    "\ndata lags = \"lags.csv\"\ncompartment C\nflow f: -> C = 100\n"
                    "observe d.y ~ poisson(incidence(f, delay = " +
                    delay + "))",
                42);
  };
  // Four of the first week's seven days lie before the start.
  EXPECT_TRUE(holds_all(steady("lags.share", 7), {"warning delay_before_start", "`d.y`",
                                                  "57% of the value at t = 7", "`start -4`"}));
  EXPECT_TRUE(mentions(steady("gamma(2, 0.4)", 1), "warning delay_before_start"));
  EXPECT_TRUE(mentions(steady("lognormal(1.5, 0.5)", 7), "warning delay_before_start"));
  EXPECT_EQ(steady("gamma(2, 0.4)", 1, "-40"), "");
  EXPECT_EQ(steady("gamma(2, 10)", 7), "") << "the first week lacks 3%";
}

TEST_F(Delays, AreLeftAloneWhereTheOutbreakBeginsAtTheStart) {
  const std::string deaths = "report deaths = incidence(infection, delay = gamma(4, 0.2))";
  EXPECT_EQ(said(million(5) + deaths, 100, "delay_before_start"), "");
  EXPECT_TRUE(mentions(said(million(5000) + deaths, 100), "warning delay_before_start"));
  EXPECT_EQ(said(million(0) + "event e at 2: I = 5000\n" + deaths, 100), "");
  // These are the counts of a flow that is switched on at the start.
  const auto ramp = [](int t) {
    return std::round(100 * (1 - 4 * (std::exp((1 - t) / 4.0) - std::exp(-t / 4.0))));
  };
  EXPECT_TRUE(mentions(said(table("d", 1, 40, 1, ramp) +
                                "compartment C\nflow f: -> C = 100\n"
                                "observe d.y ~ poisson(incidence(f, delay = gamma(1, 0.25)))",
                            40),
                       "note delay_before_start"));
}

}  // namespace
}  // namespace kermack::analysis
