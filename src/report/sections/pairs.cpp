// Parameters two at a time: their joint draws, their correlations, and where divergences gather.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "diagnose/sample.hpp"
#include "report/parts/densities.hpp"
#include "report/plot/marks.hpp"
#include "report/plot/numbers.hpp"
#include "report/plot/text.hpp"
#include "report/sections/sections.hpp"

namespace kermack::report {
namespace {

constexpr std::size_t most_pair_points = 600;
constexpr Pen joint_pen{colour::blue, 2.2, 0.45};
constexpr Pen divergent_pen{colour::red, 5};

/// The parameters that a pairs plot may show.
class PairPool {
 public:
  PairPool(const View& view, Subjects subjects) : subjects_(std::move(subjects)) {
    const results::Draws& draws = view.report_data.draws;
    for (const Subject* subject : subjects_)
      columns_.push_back(pooled_column(draws, subject->in_draws));
    for (std::size_t i = 0; i < size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        correlations_.push_back(diagnose::correlation(columns_[i], columns_[j]));
      }
    }
    std::vector<std::size_t> divergent;
    std::size_t offset = 0;
    for (std::size_t chain = 0; chain < draws.chains.size(); ++chain) {
      const std::vector<results::Transition>& transitions = draws.chains[chain].transitions;
      for (std::size_t i = 0; i < std::min(transitions.size(), draw_count(draws, chain)); ++i) {
        if (transitions[i].divergent) divergent.push_back(offset + i);
      }
      offset += draw_count(draws, chain);
    }
    divergences_ = divergent.size();
    plain_ = spread(offset, most_pair_points);
    for (const std::size_t i : spread(divergent.size(), 200)) divergent_.push_back(divergent[i]);
  }

  [[nodiscard]] std::size_t size() const { return subjects_.size(); }
  [[nodiscard]] const std::string& name(std::size_t i) const { return subjects_[i]->variable.name; }

  [[nodiscard]] double correlation(std::size_t i, std::size_t j) const {
    if (i < j) std::swap(i, j);
    return correlations_[i * (i - 1) / 2 + j];
  }

  /// The ends of the two strongest pairs, then those named by a finding, then the rest.
  [[nodiscard]] std::vector<std::size_t> choose(const View& view, std::size_t count) const {
    Values strength(size());
    for (std::size_t i = 0; i < size(); ++i) {
      for (std::size_t j = 0; j < size(); ++j) {
        if (i != j) strength[i] = std::fmax(strength[i], std::abs(correlation(i, j)));
      }
    }
    Values scores = strength;
    for (std::size_t i = 0; i < size(); ++i) {
      scores[i] += (view.mentions(name(i)) ? 2 : 0) + (subjects_[i]->siblings == 1 ? 1 : 0);
    }
    for (const std::size_t i : greatest(strength, count > 4 ? 4 : 2)) scores[i] += 4;
    return greatest(scores, count);
  }

  [[nodiscard]] std::string sampling_note() const {
    std::string note;
    if (plain_.size() < columns_[0].size()) {
      note = fmt::format(" The dots are {} of the {}; correlations use them all.", plain_.size(),
                         count_text(columns_[0].size(), "draw"));
    }
    if (divergent_.size() < divergences_) {
      note += fmt::format(" The crosses are {} of the {} divergences.", divergent_.size(),
                          divergences_);
    }
    return note;
  }

  [[nodiscard]] bool has_divergences() const { return divergences_ > 0; }
  [[nodiscard]] Values plain(std::size_t i) const { return picked(i, plain_); }
  [[nodiscard]] Values divergent(std::size_t i) const { return picked(i, divergent_); }

  /// The density of one, on the axis that it has throughout the plot.
  [[nodiscard]] Chart margin(std::size_t i) const {
    const Sample sample(columns_[i]);
    Chart chart = density_chart({}, sample.wants_log_axis());
    add_density(chart, sample, subjects_[i]->variable, {colour::blue, 1.2}, 0.3);
    chart.marks.push_back(dot_mark(plain(i), {}, {}));
    chart.marks.push_back(dot_mark(divergent(i), {}, {}));
    return chart;
  }

 private:
  [[nodiscard]] Values picked(std::size_t i, const std::vector<std::size_t>& draws) const {
    Values values;
    for (const std::size_t draw : draws) values.push_back(columns_[i][draw]);
    return values;
  }

  Subjects subjects_;
  std::vector<Values> columns_;
  Values correlations_;  // the lower triangle, row by row
  std::vector<std::size_t> plain_;
  std::vector<std::size_t> divergent_;
  std::size_t divergences_ = 0;
};

std::string correlation_cell(const Box& cell, double correlation) {
  const double strength = std::isnan(correlation) ? 0 : std::abs(correlation);
  return fmt::format(
             R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}" fill-opacity="{:.2f}"/>)",
             cell.left, cell.top, cell.width, cell.height,
             correlation > 0 ? colour::sky : colour::orange, 0.55 * strength * strength) +
         text_element(cell.left + cell.width / 2, cell.top + cell.height / 2 + 5,
                      fixed_text(correlation, 2),
                      {12 + 4 * strength, Anchor::middle, colour::ink, strength >= 0.7});
}

/// Labels along the bottom of a column, and up the side of a row. Both read along their axis.
std::string pair_labels(const Scale& scale, const Box& cell, const std::string& name, bool bottom) {
  std::string text;
  Path marks;
  const double base = cell.top + cell.height;
  double taken = -endless;
  for (const Tick& tick : scale.ticks()) {
    const double offset = scale.pixel(tick.value);
    const double half = text_width(tick.label, 10) / 2;
    const double centre = std::max(std::min(offset, cell.width - half - 2), half + 2);
    if (2 * half > cell.width || std::abs(centre - offset) > 10 || centre - half < taken) continue;
    taken = centre + half + 2;
    if (bottom) {
      marks.move(cell.left + offset, base);
      marks.line(cell.left + offset, base + 3);
      text += text_element(cell.left + centre, base + 14, tick.label, {10, Anchor::middle});
    } else {
      marks.move(cell.left, base - offset);
      marks.line(cell.left - 3, base - offset);
      text += text_element(cell.left - 6, base - centre, tick.label,
                           {10, Anchor::middle, colour::slate, false, true});
    }
  }
  const Lettering lettering{11, Anchor::middle, colour::ink, false, !bottom};
  text += bottom ? text_element(cell.left + cell.width / 2, base + 29, name, lettering, cell.width)
                 : text_element(12, cell.top + cell.height / 2, name, lettering, cell.height);
  return text + fine_layer({0, 0, cell.left + cell.width, base + 4}, marks.stroked({colour::grey}));
}

Drawing draw_pairs(const PairPool& pool, const std::vector<std::size_t>& shown, double width,
                   const std::string& footnote) {
  constexpr double side = 34;
  constexpr double gap = 5;
  const auto count = static_cast<double>(shown.size());
  const double pitch = std::floor(std::min((width - side) / count, 190.0));
  Drawing drawing{side + count * pitch,
                  count * pitch + side + (footnote.empty() ? 0 : 18),
                  {},
                  "Joint draws and correlations of each pair of parameters"};
  std::vector<Chart> margins;
  margins.reserve(shown.size());
  for (const std::size_t i : shown) margins.push_back(pool.margin(i));
  std::vector<Scale> scales;
  scales.reserve(shown.size());
  for (const Chart& margin : margins) scales.emplace_back(margin, true);

  for (std::size_t row = 0; row < shown.size(); ++row) {
    for (std::size_t column = 0; column < shown.size(); ++column) {
      const Box cell{side + static_cast<double>(column) * pitch,
                     1 + static_cast<double>(row) * pitch, pitch - gap, pitch - gap};
      if (column > row) {
        drawing.body += correlation_cell(cell, pool.correlation(shown[row], shown[column]));
      }
      Scale x = scales[column];
      Scale y = row == column ? Scale(margins[row], false) : scales[row];
      x.place(cell.left, cell.left + cell.width);
      y.place(cell.top + cell.height, cell.top);
      Path frame;
      frame.box(cell.left, cell.top, cell.left + cell.width, cell.top + cell.height);
      std::string paths = frame.stroked({colour::grey, 1, 0.6});
      if (column == row) {
        for (const Mark& mark : margins[row].marks) paths += draw_mark(mark, x, y);
      } else if (column < row) {
        paths +=
            draw_mark(dot_mark(pool.plain(shown[column]), pool.plain(shown[row]), joint_pen), x, y);
        paths += draw_mark({Shape::crosses, divergent_pen, pool.divergent(shown[column]),
                            pool.divergent(shown[row])},
                           x, y);
      }
      drawing.body += fine_layer(cell, paths);
      Scale along = scales[column];
      along.place(0, cell.width);
      if (row + 1 == shown.size())
        drawing.body += pair_labels(along, cell, pool.name(shown[column]), true);
      along = scales[row];
      along.place(0, cell.height);
      if (column == 0) {
        drawing.body +=
            row > 0 ? pair_labels(along, cell, pool.name(shown[row]), false)
                    : text_element(12, cell.top + cell.height / 2, pool.name(shown[0]),
                                   {11, Anchor::middle, colour::ink, false, true}, cell.height);
      }
    }
  }
  drawing.body += text_element(2, drawing.height - 4, footnote, {}, drawing.width - 4);
  return drawing;
}

}  // namespace

Section pairs_section(const View& view) {
  Section section{"pairs", "Parameters in pairs"};
  Subjects all = view.varying();
  std::erase_if(all, [](const Subject* subject) { return subject->variable.reported; });
  if (all.size() < 2) return section;
  const PairPool pool(view, view.most_telling(all, 60));
  const std::vector<std::size_t> shown =
      pool.choose(view, std::clamp<std::size_t>(view.room.limit(10), 2, 10));

  Figure figure{
      "pairs", "Joint draws and correlations",
      "Below the diagonal are the joint draws of each pair, and above it their "
      "Pearson correlation. A narrow ridge, or a correlation near 1 or −1, means that the data "
      "cannot tell the two parameters apart." +
          pool.sampling_note()};
  figure.legend = {{Shape::dots, {colour::blue, 4}, "draw"}};
  if (pool.has_divergences())
    figure.legend.push_back({Shape::crosses, divergent_pen, "divergence"});
  if (shown.size() < all.size()) {
    figure.omitted = fmt::format(
        "Showing {} of {} parameters: strongly correlated ones, those in doubt, then those without "
        "strata.",
        shown.size(), all.size());
  }
  figure.picture = draw_pairs(pool, shown, 1000, {});
  if (view.room.is_page()) {
    const std::vector<std::size_t> few = pool.choose(view, std::min<std::size_t>(shown.size(), 4));
    figure.narrow_picture = draw_pairs(
        pool, few, 365,
        few.size() < shown.size() ? fmt::format("Only {} fit on a narrow screen.", few.size())
                                  : "");
  }
  section.blocks.emplace_back(std::move(figure));
  return section;
}

}  // namespace kermack::report
