// Estimates against the values that the data were simulated from.
#include <fmt/core.h>

#include <cmath>

#include "report/plot/numbers.hpp"
#include "report/sections/distributions.hpp"
#include "report/sections/sections.hpp"

namespace kermack::report {
namespace {

bool truth_within(const Subject& subject, double lower, double upper) {
  return subject.variable.truth >= lower && subject.variable.truth <= upper;
}

}  // namespace

Section recovery_section(const View& view) {
  Section section{"recovery", "Were the true values found?"};
  const Subjects all = subjects_where(view, has_truth);
  if (all.empty()) return section;
  Table table{"True values and estimates",
              "Even when all is well, about 1 true value in 20 lies outside its 95% interval."};
  table.columns = {{"quantity", Column::Kind::name},
                   {"true value"},
                   {"median"},
                   {"95% interval"},
                   {"error, in SDs"},
                   {"in the interval"}};
  Values errors;
  Values sizes;
  for (const Subject* subject : all) {
    errors.push_back((subject->summary->q50 - subject->variable.truth) / subject->summary->sd);
    sizes.push_back(std::abs(errors.back()));
  }
  for (const std::size_t i : greatest(sizes, view.room.limit(200))) {
    const results::SummaryRow& row = *all[i]->summary;
    const bool inside = truth_within(*all[i], row.q2_5, row.q97_5);
    table.rows.push_back({{row.variable},
                          {estimate_text(all[i]->variable.truth, row.q97_5 - row.q2_5)},
                          {estimate_text(row.q50, row.q97_5 - row.q2_5)},
                          {range_text(row.q2_5, row.q97_5)},
                          {fixed_text(errors[i], 1)},
                          {inside ? "yes" : "no", !inside}});
  }
  table.folded = table.rows.size() > 30;
  if (table.rows.size() < all.size()) {
    table.omitted =
        fmt::format("Showing the {} largest errors of {}.", table.rows.size(), all.size());
  }
  section.blocks = {distribution_figure(view,
                                        {"recovery", "Each posterior against its true value",
                                         "The data were simulated from the true values."},
                                        false),
                    table};
  return section;
}

std::vector<Card> recovery_cards(const View& view) {
  const Subjects all = subjects_where(view, has_truth);
  if (all.empty()) return {};
  std::size_t in_95 = 0;
  std::size_t in_50 = 0;
  for (const Subject* subject : all) {
    in_95 += truth_within(*subject, subject->summary->q2_5, subject->summary->q97_5) ? 1 : 0;
    in_50 += truth_within(*subject, subject->summary->q25, subject->summary->q75) ? 1 : 0;
  }
  return {{"True values in their 95% interval", fmt::format("{} of {}", in_95, all.size()),
           "about 19 in 20 should be"},
          {"True values in their 50% interval", fmt::format("{} of {}", in_50, all.size()),
           "about half should be"}};
}

}  // namespace kermack::report
