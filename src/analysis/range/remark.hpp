// What the checks of a model's range are given, and what they give.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "model/spec/definition.hpp"
#include "results/record.hpp"

namespace kermack::analysis {

/// Where the parameter values come from.
enum class Basis : std::uint8_t {
  given,      ///< the one point of a simulation
  medians,    ///< the prior medians
  prior,      ///< draws of the prior
  estimate,   ///< an optimum
  posterior,  ///< draws of a fit
};

/// The run of a model that is to be checked.
struct RangeScope {
  Basis basis = Basis::given;
  double end = 0;  ///< the last time that is computed
  /// Whether observed series go on to `end`, as they do in a forecast.
  bool forecast = false;
  /// Whether the model differs from the one that was fitted, so that the data do not judge it.
  bool scenario = false;

  [[nodiscard]] bool fitted() const { return basis >= Basis::estimate; }
};

/// A finding with its place in the source.
struct Remark {
  results::Finding finding;
  Location where;
  /// What it is about. Two remarks with one code and subject tell of the same fault.
  std::string subject;

  [[nodiscard]] bool is_note() const { return finding.severity == results::Severity::note; }
  /// For a command that keeps no run, and so shows the line of the source.
  [[nodiscard]] Problem as_problem() const;
  /// For a run, with the line's number added to the evidence.
  [[nodiscard]] results::Finding as_finding() const;
};
using Remarks = std::vector<Remark>;

/// The day in which a time falls, or "t = 57.1" in a model without dates.
std::string moment_text(const model::Definition& definition, double time);
/// "on 2020-03-13" or "at t = 57.1".
std::string at_moment(const model::Definition& definition, double time);
/// A sentence that says for which values something was found, with a space before it, such as
/// " This holds in 12% of 400 draws." It is empty if there is nothing to say.
std::string basis_text(const model::Definition& definition, Basis basis, std::size_t found,
                       std::size_t tried);

/// The upper of the two middle values, where their number is even. There must be one.
double middle_value(std::vector<double> values);

}  // namespace kermack::analysis
