// Text, numbers, ticks and the geometry of charts.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "report/parts/densities.hpp"
#include "report/plot/marks.hpp"
#include "report/plot/numbers.hpp"
#include "report/plot/text.hpp"
#include "report/plot/ticks.hpp"
#include "table/date.hpp"

namespace kermack::report {
namespace {

std::string labels_of(const std::vector<Tick>& ticks) {
  std::string text;
  for (const Tick& tick : ticks) {
    text += (text.empty() ? "" : "|") + tick.label;
    if (!tick.second_line.empty()) text += "/" + tick.second_line;
  }
  return text;
}

double day_number(const char* date) {
  return table::parse_iso_date(date).value_or(no_value);
}

/// The number that a label reads as.
double read_label(std::string label) {
  std::erase(label, ',');
  for (std::size_t at = 0; (at = label.find("−")) != std::string::npos;) label.replace(at, 3, "-");
  return std::stod(label) * (label.ends_with('M') ? 1e6 : 1);
}

TEST(Text, MarkupIsEscapedAndOtherScriptsAreKept) {
  EXPECT_EQ(escape(R"(<b a="1">&amp;)"), "&lt;b a=&quot;1&quot;&gt;&amp;amp;");
  EXPECT_EQ(escape("β₀ 北京 😷"), "β₀ 北京 😷");
}

TEST(Text, WhatXmlForbidsIsReplaced) {
  EXPECT_EQ(escape(std::string("a\0b\x1B", 4)), "a�b�");
  EXPECT_EQ(escape("Z\xFCrich \xE2\x82"), "Z�rich ��");
  EXPECT_EQ(escape("\xEF\xBF\xBF"), "�");
  EXPECT_EQ(escape(std::string{'\xE2', '\x80', '\xAE', '1'}), "�1");
}

TEST(Text, ShorteningKeepsBothEndsAndWholeCharacters) {
  EXPECT_EQ(shorten("beta", 11, 100), "beta");
  const std::string cut = shorten("ββββββββββββββββββββββββ[80+]", 11, 120);
  EXPECT_TRUE(cut.starts_with("βββ") && cut.ends_with("[80+]")) << cut;
  EXPECT_LE(text_width(cut, 11), 120);
  EXPECT_EQ(escape(cut), cut);
}

TEST(Numbers, AreRoundedForReading) {
  EXPECT_EQ(number_text(3.14159), "3.14");
  EXPECT_EQ(number_text(-0.00123456), "−0.00123");
  EXPECT_EQ(number_text(1234567.8), "1,234,568");
  EXPECT_EQ(number_text(1.234e-9), "1.23e−9");
  EXPECT_EQ(number_text(-5.678e20), "−5.68e20");
  EXPECT_EQ(number_text(no_value), "–");
  EXPECT_EQ(number_text(-endless), "−∞");
  EXPECT_EQ(fixed_text(-0.001, 1), "0.0");
  EXPECT_EQ(exact_text(0.5), "0.5");
  EXPECT_EQ(exact_text(100), "100");
  EXPECT_EQ(exact_text(1e-10), "1e−10");
  EXPECT_EQ(count_text(4000, "draw"), "4,000 draws");
  EXPECT_EQ(count_text(1, "draw"), "1 draw");
}

TEST(Numbers, AnIntervalsEndsDiffer) {
  EXPECT_EQ(range_text(1.6312, 1.8449), "1.63 to 1.84");
  EXPECT_EQ(range_text(1000.012, 1000.034), "1,000.012 to 1,000.034");
  EXPECT_EQ(range_text(123456, 234567), "123,000 to 235,000");
  EXPECT_EQ(range_text(0.0012, 5000), "0.00120 to 5,000");
}

TEST(Numbers, OnlyNoneAndAllReadAsSuch) {
  EXPECT_EQ(percent_text(0), "0%");
  EXPECT_EQ(percent_text(0.0002), "<0.1%");
  EXPECT_EQ(percent_text(0.034), "3.4%");
  EXPECT_EQ(percent_text(0.996), "99.6%");
  EXPECT_EQ(percent_text(0.9999), ">99.9%");
  EXPECT_EQ(percent_text(1), "100%");
}

TEST(Ticks, AreRound) {
  EXPECT_EQ(labels_of(linear_ticks(-10, 420, {150, false})), "0|100|200|300|400");
  EXPECT_EQ(labels_of(linear_ticks(0.08, 0.33, {200, true})), "0.10|0.15|0.20|0.25|0.30");
  EXPECT_EQ(labels_of(linear_ticks(0, 8.57e6, {150, false})), "0|2M|4M|6M|8M");
  EXPECT_EQ(labels_of(linear_ticks(0.9, 3.1, {800, true}, true)), "1|2|3");
  EXPECT_EQ(labels_of(log_ticks(0.08, 1200, {250, true})), "0.1|1|10|100|1,000");
}

TEST(Ticks, LabelsReadAsTheirValuesAtEveryMagnitude) {
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int i = 0; i < 2000; ++i) {
    const double from = uniform(engine) * std::pow(10, 20 * uniform(engine));
    const double width = std::abs(from) * std::pow(10, 6 * uniform(engine) - 4);
    const std::vector<Tick> ticks = linear_ticks(from, from + width, {300, i % 2 == 0});
    ASSERT_FALSE(ticks.empty()) << from << " + " << width;
    for (const Tick& tick : ticks) {
      ASSERT_NEAR(read_label(tick.label), tick.value, 1e-4 * width) << tick.label;
      ASSERT_NEAR(tick.value, from + width / 2, 0.5001 * width);
    }
  }
}

TEST(Ticks, DatesFollowTheCalendar) {
  const auto dates = [](const char* from, const char* to, double length) {
    return labels_of(date_ticks(day_number(from), day_number(to), {length, true}));
  };
  // 23 September 1918 was a Monday.
  EXPECT_EQ(dates("1918-09-22", "1918-10-20", 300), "23 Sep/1918|30 Sep|7 Oct|14 Oct");
  EXPECT_EQ(dates("2019-10-15", "2020-03-10", 300), "1 Nov/2019|1 Dec|1 Jan/2020|1 Feb|1 Mar");
  EXPECT_EQ(dates("1948-06-01", "1966-01-01", 300), "1950|1955|1960|1965");
  EXPECT_EQ(dates("2020-02-28T17:00", "2020-02-29T07:00", 250),
            "18:00/28 Feb 2020|00:00/29 Feb 2020|06:00");
  EXPECT_TRUE(date_ticks(0, 1e9, {300, true}).empty());
  EXPECT_EQ(date_text(day_number("2020-02-29") + 0.5), "29 Feb 2020");
}

TEST(Density, ALongTailDoesNotFlattenTheBulk) {
  // The reciprocal of a standard exponential has the density exp(-1 / x) / x^2, which peaks at 1/2.
  Values draws;
  for (int i = 0; i < 20000; ++i) draws.push_back(-1 / std::log((i + 0.5) / 20000));
  const diagnose::DensityCurve curve = Sample(draws).density({}, false);
  const auto exact = [](double x) { return std::exp(-1 / x) / (x * x); };
  ASSERT_LT(curve.x[1], 0.2);
  EXPECT_LT(curve.density[0], 0.7);
  for (std::size_t i = 0; curve.x[i] < 5; ++i) {
    // Smoothing lowers the sharp peak by about a fifth, and the rest is scaled to it.
    if (curve.x[i] < 1.5) continue;
    EXPECT_NEAR(curve.density[i] / (exact(curve.x[i]) / exact(0.5)), 1.2, 0.15) << curve.x[i];
  }
}

/// One pixel for each unit from 0 to 100, with y upwards.
std::string drawn_mark(const Mark& mark) {
  Chart chart;
  chart.x = chart.y = {Axis::Kind::linear, "", 0, 100};
  Scale x(chart, true);
  Scale y(chart, false);
  x.place(-2.5, 102.5);
  y.place(104, -4);
  const std::string path = draw_mark(mark, x, y);
  const std::size_t start = path.find(" d=\"");
  return start == std::string::npos ? "" : path.substr(start + 4, path.rfind('"') - start - 4);
}

TEST(Marks, LandWhereTheirValuesAre) {
  EXPECT_EQ(drawn_mark(line_mark({0, 10, 30}, {0, 50, 20}, {})), "m0 1000 100-500 200 300");
  EXPECT_EQ(drawn_mark(dot_mark({25, 50}, {75, no_value}, {})), "m250 250h1");
  EXPECT_EQ(drawn_mark(ribbon_mark({0, 10}, {0, 10}, {20, 40}, {})),
            "m0 1000 100-100 0-300-100 200z");
}

TEST(Marks, AMissingValueLeavesAGap) {
  EXPECT_EQ(drawn_mark(line_mark({0, 10, 20, 30, 40}, {0, 0, no_value, 0, 0}, {})),
            "m0 1000 100 0m200 0 100 0");
}

TEST(Marks, ARuleBeyondTheRangeIsNotDrawnOnItsEdge) {
  EXPECT_EQ(drawn_mark(vertical_rule(50, {})), "m500 1040 0-1080");
  EXPECT_EQ(drawn_mark(vertical_rule(500, {})), "");
  EXPECT_EQ(drawn_mark(vertical_rule(endless, {})), "");
}

TEST(Marks, ALongLineIsThinnedButKeepsASpike) {
  Mark line = line_mark({}, Values(100000), {});
  for (int i = 0; i < 100000; ++i) line.x.push_back(i / 1000.0);
  line.y[54321] = 100;
  const std::string path = drawn_mark(line);
  EXPECT_LT(path.size(), 1000U);
  EXPECT_NE(path.find("-1000"), std::string::npos);
}

}  // namespace
}  // namespace kermack::report
