// Censored values on the page.
#include <gtest/gtest.h>

#include <cmath>

#include "report/made_up.hpp"
#include "report/report.hpp"

namespace kermack::report {
namespace {

TEST(Page, DrawsAndExplainsCensoredValues) {
  results::ReportData report_data = made_up::report_data("fit");
  EXPECT_EQ(html_page(report_data).find("censored"), std::string::npos);
  results::Stream& stream = report_data.streams.at(0);
  stream.censored_low.assign(stream.times.size(), NAN);
  stream.censored_high = stream.censored_low;
  stream.observed[1] = NAN;
  stream.censored_low[1] = 0;
  stream.censored_high[1] = 4;
  const std::string closed = html_page(report_data);
  EXPECT_NE(closed.find("range of a censored value"), std::string::npos);
  EXPECT_NE(closed.find("MASE leaves it out"), std::string::npos);
  stream.censored_high[1] = HUGE_VAL;
  EXPECT_NE(html_page(report_data), closed);
}

}  // namespace
}  // namespace kermack::report
