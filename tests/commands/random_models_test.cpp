// Random SEIRS models on default settings, against an independent solve of their logarithms.
#include <numbers>

#include "commands/predict/projector.hpp"
#include "commands/study.hpp"
#include "model/simulate/simulator.hpp"
#include "ode/log_scale.hpp"

namespace kermack::commands {
namespace {

using ode::LogState;

/// A hazard in the shape of a bell curve.
struct Bell {
  double centre;
  double width;
  double area;

  [[nodiscard]] double log_at(double time) const {
    return std::log(area / (width * std::sqrt(2 * std::numbers::pi))) -
           0.5 * std::pow((time - centre) / width, 2);
  }
  [[nodiscard]] std::string text() const {
    return fmt::format("{} * exp(-((t - {}) / {})^2 / 2) / ({} * sqrt(2 * pi))", area, centre,
                       width, width);
  }
};

/// The reference's states are the logarithms of the shares in S, E, I and R, and then the share
/// that has ever been infected by contact.
class RandomSeirs {
 public:
  explicit RandomSeirs(Random random) {
    const auto between = [&](double low, double high) {
      return low * std::pow(high / low, random.uniform());
    };
    const auto maybe = [&](double value) { return random.uniform() < 0.5 ? value : 0; };
    days = static_cast<int>(between(300, 3000));
    size = between(1, 1e9);
    seed_ = between(1e-9, 1e-3);
    onset_ = between(0.15, 1);
    recovery_ = between(0.1, 0.5);
    contact_ = recovery_ * between(1.5, 12);
    births_ = maybe(1 / (365 * between(10, 80)));
    waning_ = maybe(1 / (365 * between(2, 50)));
    season_ = maybe(between(0.05, 0.3));
    campaign_ = {days * random.uniform(), between(0.4, 20), maybe(between(0.1, 1))};
    imports_ = {days * random.uniform(), between(0.4, 20), maybe(between(1e-12, 1e-4))};
    arrival_day_ = 1 + static_cast<int>(random.below(days - 1));
    arrivals_ = maybe(between(1e-12, 1e-4));
  }

  /// The event's time is computed so that it may miss its day by a rounding error.
  [[nodiscard]] std::string text() const {
    return fmt::format(
        "N = {0}\nmu = {1}\ncompartment S = N * (1 - {2})\ncompartment E\ncompartment I = N * {2}\n"
        "compartment R\n"
        "flow infection: S -> E = {3} * (1 + {4} * cos(2 * pi * t / 365)) * S * I / N\n"
        "flow E -> I = {5} * E\nflow I -> R = {6} * I\nflow R -> S = {7} * R\n"
        "flow campaign: S -> R = S * {8}\nflow imports: S -> E = S * {9}\nflow -> S = mu * N\n"
        "flow S -> = mu * S\nflow E -> = mu * E\nflow I -> = mu * I\nflow R -> = mu * R\n"
        "event arrival at {10} * 0.1 * 10: I = I + {11} * N\n",
        size, births_, seed_, contact_, season_, onset_, recovery_, waning_, campaign_.text(),
        imports_.text(), arrival_day_, arrivals_);
  }

  [[nodiscard]] LogState advanced(const LogState& state, double from, double to) const {
    const auto rates = [this](double time, const LogState& x) {
      const double log_force =
          std::log(contact_ * (1 + season_ * std::cos(2 * std::numbers::pi * time / 365))) + x[2];
      const double campaign = campaign_.log_at(time);
      const double imports = imports_.log_at(time);
      return LogState{
          births_ * std::expm1(-x[0]) + waning_ * std::exp(x[3] - x[0]) - std::exp(log_force) -
              std::exp(campaign) - std::exp(imports),
          std::exp(log_force + x[0] - x[1]) + std::exp(imports + x[0] - x[1]) - onset_ - births_,
          onset_ * std::exp(x[1] - x[2]) - recovery_ - births_,
          recovery_ * std::exp(x[2] - x[3]) + std::exp(campaign + x[0] - x[3]) - waning_ - births_,
          std::exp(log_force + x[0])};
    };
    return ode::integrate_tightly(rates, state, from, to);
  }

  /// On each day from 0. A logarithm cannot start from nothing, so an empty compartment gets a
  /// negligible share of I.
  [[nodiscard]] std::vector<LogState> course() const {
    const double log_seed = std::log(seed_);
    const double negligible = std::log(1e-7);
    std::vector<LogState> states{
        {std::log1p(-seed_), log_seed + negligible, log_seed, log_seed + negligible, 0}};
    for (int day = 1; day <= days; ++day) {
      LogState& now = states.emplace_back(advanced(states.back(), day - 1, day));
      if (day != arrival_day_ || arrivals_ == 0) continue;
      now[2] = std::log(std::exp(now[2]) + arrivals_);
      now[1] = std::max(now[1], now[2] + negligible);
    }
    return states;
  }

  int days;
  double size;

 private:
  double seed_, onset_, recovery_, contact_, births_, waning_, season_;
  Bell campaign_{};
  Bell imports_{};
  int arrival_day_;
  double arrivals_;
};

void expect_course(const engine::Model& model, const RandomSeirs& drawn,
                   const std::vector<LogState>& course, ode::Method method) {
  model::Definition definition = model.definition;
  model::Request request;
  for (const std::uint32_t state : {0, 2})
    request.curves.push_back(definition.graph.input(model::state_space, state));
  for (int day = 0; day <= drawn.days; ++day) request.times.push_back(day);
  model::Simulator simulator(definition, {.method = method}, request);
  ASSERT_TRUE(simulator.run({})) << simulator.failure();
  for (const std::size_t curve : {0, 1}) {
    for (std::size_t day = 0; day < course.size(); ++day) {
      const double wanted = course[day][2 * curve] + std::log(drawn.size);
      if (wanted < std::log(1e-240)) continue;  // a double does not hold much less
      ASSERT_NEAR(std::log(simulator.curve(curve)[day]), wanted, 2e-3)
          << (curve == 0 ? "S" : "I") << " on day " << day << " by method "
          << static_cast<int>(method);
    }
  }
}

/// A peak is right if the reference has its size at its time, and is no higher on any day, nor a
/// tenth of a day to either side.
void expect_outcomes(const engine::Model& model, const RandomSeirs& drawn,
                     const std::vector<LogState>& course) {
  const double end = drawn.days;
  const Projector projector(model.definition, {}, {0, end}, false);
  const Projected projected = projector.run(engine::Points(1), Random(1), {});
  const auto outcome = [&](const std::string& name, Measure measure) {
    const std::vector<Course>& courses = projector.courses();
    const auto found = std::ranges::find(courses, name, &Course::name);
    return projected.measure(found - courses.begin(), measure)[0];
  };
  const auto log_infectious = [&](double time) {
    const double day = std::floor(std::clamp(time + 1e-9, 0.0, end));
    return drawn.advanced(course[static_cast<std::size_t>(day)], day, std::min(time, end))[2];
  };
  const double time = outcome("I", Measure::peak_time);
  const double peak = log_infectious(time);
  EXPECT_NEAR(std::log(outcome("I", Measure::peak_size) / drawn.size), peak, 2e-3);
  EXPECT_LE(std::max(log_infectious(time - 0.1), log_infectious(time + 0.1)), peak + 1e-5);
  for (const LogState& state : course) ASSERT_LE(state[2], peak + 2e-3);
  EXPECT_NEAR(std::log(outcome("infection", Measure::total) / drawn.size),
              std::log(course.back()[4]), 2e-3);
  EXPECT_NEAR(std::log(outcome("S", Measure::final_value) / drawn.size), course.back()[0], 2e-3);
}

TEST(RandomModels, AgreeWithATightSolveOfTheirLogarithms) {
  constexpr int models = 16;
  for (int number = 0; number < models; ++number) {
    const RandomSeirs drawn(Random(2026).stream("model", number));
    SCOPED_TRACE(drawn.text());
    const engine::Model model = Study().plain(drawn.text());
    const std::vector<LogState> course = drawn.course();
    expect_course(model, drawn, course, ode::Method::automatic);
    expect_course(model, drawn, course, ode::Method::bdf);
    expect_outcomes(model, drawn, course);
  }
}

}  // namespace
}  // namespace kermack::commands
