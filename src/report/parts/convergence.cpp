#include "report/parts/convergence.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "report/parts/view.hpp"

namespace kermack::report {

void add_convergence(Figure& figure, const std::vector<ConvergenceRow>& rows) {
  constexpr std::size_t per_chart = 40;
  constexpr Pen limit_pen{colour::red, 1.4, 1, 1};
  constexpr Pen bulk_pen{colour::blue, 7};
  constexpr Pen tail_pen{colour::ink, 6};
  figure.size = PanelSize::half;
  figure.legend = {
      {Shape::dots, bulk_pen, "R-hat, or bulk ESS"},
      {Shape::crosses, tail_pen, "tail ESS"},
      {Shape::line, limit_pen, fmt::format("limit ({} and {})", threshold::rhat, threshold::ess)}};
  for (std::size_t first = 0; first < rows.size(); first += per_chart) {
    Chart rhat{"R-hat", {}, {}, {Axis::Kind::names}};
    rhat.y.row_height = 16;
    rhat.marks = {vertical_rule(threshold::rhat, limit_pen), {Shape::dots, bulk_pen}};
    Chart ess{"Effective sample size (ESS)"};
    ess.x.with_zero = true;
    ess.marks = {vertical_rule(threshold::ess, limit_pen),
                 {Shape::dots, bulk_pen},
                 {Shape::crosses, tail_pen}};
    Values places;
    for (std::size_t i = first; i < std::min(first + per_chart, rows.size()); ++i) {
      places.push_back(static_cast<double>(i - first));
      rhat.y.names.push_back(rows[i].label);
      rhat.marks[1].x.push_back(rows[i].summary.rhat);
      ess.marks[1].x.push_back(rows[i].summary.ess_bulk);
      ess.marks[2].x.push_back(rows[i].summary.ess_tail);
    }
    ess.y = rhat.y;
    rhat.marks[1].y = ess.marks[1].y = ess.marks[2].y = places;
    figure.charts.push_back(std::move(rhat));
    figure.charts.push_back(std::move(ess));
  }
}

}  // namespace kermack::report
