// Small models, most with closed forms, and a folder to keep them and their runs in.
#pragma once

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "commands/fit/fit.hpp"
#include "support/random.hpp"
#include "support/scratch.hpp"

namespace kermack {

/// The boarding-school counts of the British Medical Journal, 4 March 1978.
inline const std::vector<double> boys_in_bed{3,   8,   26,  76, 225, 298, 258,
                                             233, 189, 128, 68, 29,  14,  4};

inline const std::string sir_dynamics = R"(
param beta ~ normal(2, 1), lower = 0
param gamma ~ normal(0.4, 0.5), lower = 0
compartment S = 762
compartment I = 1
compartment R = 0
flow infection: S -> I = beta * S * I / 763
flow recovery: I -> R = gamma * I
report R0 = beta / gamma
)";
inline const std::string sir_model =
    sir_dynamics + "param phi_inv ~ exponential(5)\nobserve d.y ~ neg_binomial(I, 1 / phi_inv)\n";

/// After n values with sum s, `mu` is normal with mean s / (n + 1/4) and variance 1 / (n + 1/4).
inline const std::string mean_model = "param mu ~ normal(0, 2)\nobserve d.y ~ normal(mu, 1)\n";

inline std::vector<double> normal_values(std::size_t count, double mean, double sd = 1) {
  Random random(7);
  std::vector<double> values(count);
  for (double& value : values) value = mean + sd * random.normal();
  return values;
}

class Study : public Scratch {
 public:
  /// The model is given the table `d`, with `values` in its column `y` at the times 1, 2, ...
  [[nodiscard]] engine::Model model(const std::string& text, const std::vector<double>& values,
                                    engine::ModelSource source = {}) const {
    std::string table = "time,y\n";
    for (std::size_t i = 0; i < values.size(); ++i)
      table += fmt::format("{},{}\n", i + 1, values[i]);
    write("d.csv", table);
    return plain("data d = \"d.csv\"\n" + text, std::move(source));
  }

  [[nodiscard]] engine::Model plain(const std::string& text,
                                    engine::ModelSource source = {}) const {
    source.path = write("model.epi", text);
    return engine::load_model(source);
  }

  /// Returns the run's folder.
  [[nodiscard]] std::string keep(const std::string& name, const engine::Model& from,
                                 commands::CommandResult result) const {
    run::Claim(path(name), engine::inputs_of(from), false)
        .commit(commands::as_run(std::move(result)));
    return path(name);
  }
};

inline std::vector<std::string> codes_of(const results::Record& record) {
  std::vector<std::string> codes;
  codes.reserve(record.findings.size());
  for (const results::Finding& finding : record.findings) codes.push_back(finding.code);
  return codes;
}

inline bool has_finding(const results::Record& record, const std::string& code) {
  const std::vector<std::string> codes = codes_of(record);
  return std::find(codes.begin(), codes.end(), code) != codes.end();
}

inline results::Finding finding_of(const results::Record& record, const std::string& code) {
  for (const results::Finding& finding : record.findings) {
    if (finding.code == code) return finding;
  }
  ADD_FAILURE() << "no `" << code << "` among " << testing::PrintToString(codes_of(record));
  return {};
}

inline testing::AssertionResult mentions(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "`" << part << "` is not in: " << text;
}

template <class Work>
std::string refusal(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "nothing was refused";
}

}  // namespace kermack
