// What must be known before the run: its times, and the numbers that shape built-ins.
#include <fmt/core.h>

#include <cmath>

#include "frontend/sd/expand/expander.hpp"
#include "frontend/sd/limits.hpp"
#include "ode/equations.hpp"

namespace kermack::sd {

std::optional<double> Expander::known(const Term& value, Moment moment, double time) {
  const Descent level(open_);
  require_shallow(drawing_.where);
  if (value.kind() == Term::Kind::number) return value.number();
  if (value.kind() == Term::Kind::element) return known_element(value.element(), moment, time);
  if (value.kind() == Term::Kind::time) {
    if (moment == Moment::always) return std::nullopt;
    return moment == Moment::start ? system_.start : time;
  }
  const std::vector<Term>& operands = value.operands();
  if (value.name() == "initial") return known(operands[0], Moment::start);
  if (value.name() == "active_initial") {
    return known(operands[moment == Moment::start ? 1 : 0], moment, time);
  }
  std::vector<double> numbers;
  for (const Term& operand : operands) {
    const std::optional<double> number = known(operand, moment, time);
    if (!number) return std::nullopt;
    if (value.name() == "if") return known(operands[*number != 0 ? 1 : 2], moment, time);
    numbers.push_back(*number);
  }
  return compute(value.name(), numbers);
}

std::optional<double> Expander::known_element(std::size_t element, Moment moment, double time) {
  constexpr std::size_t deepest = 200;
  const std::pair key(element, moment);
  if (const auto found = known_.find(key); found != known_.end()) return found->second;
  if (known_depth_ > deepest) return std::nullopt;
  /// The entry is set first, so that a circular definition comes out as unknown.
  known_[key] = std::nullopt;
  const Descent level(known_depth_);
  expand(element);
  const Element& found = system_.elements[element];
  const bool state = found.kind != Element::Kind::auxiliary;
  std::optional<double> result;
  if (origins_[element].progress == Progress::done && (!state || moment == Moment::start)) {
    const Replacement* replaced = replacement(element);
    result = replaced != nullptr ? replaced->value
                                 : known(state ? found.initial : found.value, moment, time);
  }
  return known_[key] = result;
}

double Expander::required(const Term& value, Moment moment, const Location& where,
                          const std::string& what) {
  const std::optional<double> number = known(value, moment);
  if (number && std::isfinite(*number)) return *number;
  throw InputError(where, fmt::format("{} must be a number that is known before the run", what),
                   "no parameter, scenario or lookup can decide it");
}

void Expander::settle_times() {
  const Context top{&instances_.front(), 0};
  const auto settle = [&](const Node& node, const char* what) {
    return required(term(node, top), Moment::start, node.where, what);
  };
  system_.method = options_.method.value_or(drawing_.method);
  system_.time_units = drawing_.time_units;
  system_.start = options_.start ? *options_.start : settle(drawing_.start, "the start time");
  known_.clear();
  const double step = options_.step ? *options_.step : settle(drawing_.step, "the time step");
  if (!(step > 0)) throw InputError(drawing_.step.where, "the time step must be positive");
  system_.step = step / options_.refinement;
  system_.stop = settle(drawing_.stop, "the stop time");
  if (system_.stop < system_.start) {
    throw InputError(drawing_.stop.where, "the run stops before it starts");
  }
  timed_ = true;
  const Term each_step = options_.step ? Term(step) : term(drawing_.step, top);
  list_saved_times(term(drawing_.stop, top), each_step,
                   drawing_.save_step ? term(*drawing_.save_step, top) : each_step);

  // Vensim's equations read the settings as variables, which must follow any change.
  const auto follow = [&](const char* setting, double value) {
    const Array* array = find(top.instance, setting);
    if (array == nullptr || array->cells.size() != 1 || !drawing_.truncates) return;
    if (const std::optional<std::size_t> element = array->cells.begin()->second.element) {
      expand(*element);
      system_.elements[*element].value = value;
    }
  };
  if (options_.start) follow("INITIAL TIME", system_.start);
  if (options_.step || options_.refinement != 1) follow("TIME STEP", system_.step);
  known_.clear();
}

/// Vensim reads all three settings again at every step.
void Expander::list_saved_times(const Term& stop, const Term& step, const Term& save_step) {
  const bool fixed = known(stop, Moment::always) && known(step, Moment::always) &&
                     known(save_step, Moment::always);
  double time = system_.start;
  const auto now = [&](const Term& setting) {
    if (const std::optional<double> value =
            known(setting, fixed ? Moment::always : Moment::at_time, time))
      return *value;
    throw InputError(
        drawing_.stop.where,
        "a stop time, time step or saving interval that depends on a stock is not supported");
  };
  ode::FixedSteps steps{system_.method, now(step)};
  system_.save_step = std::max(now(save_step), steps.size);
  const double ratio = system_.save_step / steps.size;
  system_.even = fixed && std::abs(ratio - std::round(ratio)) < 1e-6;
  double origin = time;
  double taken = 0;
  double due = time;
  for (std::size_t count = 0;; ++count) {
    if (!fixed)
      std::erase_if(known_,
                    [](const auto& entry) { return entry.first.second == Moment::at_time; });
    if (now(step) != steps.size) {
      steps.size = now(step);
      origin = time;
      taken = 0;
    }
    const double needed = fixed && count == 0 ? (now(stop) - time) / steps.size : count;
    if (!(steps.size > 0) || needed > max_steps) {
      throw InputError(drawing_.step.where,
                       fmt::format("the run takes more steps than the limit of {}", max_steps));
    }
    if (time > now(stop) + 1e-6 * steps.size) return;
    if (time + steps.size / 2 > due) {
      system_.saved_times.push_back(time);
      due += std::max(now(save_step), steps.size);
    }
    time = steps.time_of(origin, ++taken);
  }
}

}  // namespace kermack::sd
