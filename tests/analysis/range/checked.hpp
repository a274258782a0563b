// Small models with made-up tables, and what the checks of their range say of them.
#pragma once

#include <functional>

#include "analysis/range/range.hpp"
#include "commands/study.hpp"
#include "engine/engine.hpp"

namespace kermack::analysis {

/// Passes if the text holds every part.
inline testing::AssertionResult holds_all(const std::string& text,
                                          const std::vector<std::string>& parts) {
  for (const std::string& part : parts) {
    testing::AssertionResult found = mentions(text, part);
    if (!found) return found;
  }
  return testing::AssertionSuccess();
}

inline std::string text_of(const results::Finding& finding) {
  return fmt::format("{} {}: {} {} {}\n", results::name(finding.severity), finding.code,
                     finding.message, finding.evidence, finding.advice);
}

class RangeStudy : public testing::Test, public Study {
 protected:
  /// Writes `NAME.csv` with the columns `time` and `y`, and returns its `data` statement.
  std::string table(const std::string& name, int first, int last, int step,
                    const std::function<double(int)>& value,
                    const std::string& options = "") const {
    std::string text = "time,y\n";
    for (int time = first; time <= last; time += step) {
      text += fmt::format("{},{}\n", time, value(time));
    }
    write(name + ".csv", text);
    return fmt::format("data {0} = \"{0}.csv\"{1}\n", name, options);
  }

  /// Every finding of a simulation to `end` at the prior medians, a line each.
  static std::string said(const engine::Model& from, double end, const std::string& code = "") {
    std::string text;
    for (const Remark& remark : check_range(
             from, {engine::engine_of(from)->start_points()->median()}, {Basis::given, end})) {
      if (code.empty() || remark.finding.code == code) text += text_of(remark.as_finding());
    }
    return text;
  }

  [[nodiscard]] std::string said(const std::string& text, double end,
                                 const std::string& code = "") const {
    return said(plain(text), end, code);
  }

  /// A Vensim model with these equations, which takes steps of 0.25 from 0 to 100.
  [[nodiscard]] engine::Model drawn(const std::vector<std::string>& equations,
                                    engine::ModelSource source = {}) const {
    std::string text;
    for (const std::string& each : equations) text += each + " ~ ~ |\n";
    text += "INITIAL TIME = 0 ~ ~ |\nFINAL TIME = 100 ~ ~ |\nTIME STEP = 0.25 ~ ~ |\n";
    source.path = write("model.mdl", text + "SAVEPER = 1 ~ ~ |\n");
    return engine::load_model(source);
  }

  /// A Stan program that solves `rates`, a vector of `y` and `beta`, from 0 to 60.
  [[nodiscard]] engine::Model program(const std::string& rates, const std::string& initial) const {
    return engine::load_model({write("model.stan", fmt::format(R"(
functions {{ vector rates(real t, vector y, real beta) {{ return [{}]'; }} }}
parameters {{ real<lower=0.49, upper=0.51> beta; }}
model {{ target += -1e-9 * sum(ode_rk45(rates, [{}]', 0, {{60.0}}, beta)[1]); }})",
                                                               rates, initial))});
  }
};

/// An SIR model in a million people, with R0 = 2 and the flow `infection`.
inline std::string million(double seed, const std::string& contact = "1") {
  return fmt::format(R"(
compartment S = 1e6 - {0}
compartment I = {0}
compartment R
flow infection: S -> I = {1} * 0.5 * S * I / 1e6
flow recovery: I -> R = 0.25 * I
)",
                     seed, contact);
}

}  // namespace kermack::analysis
