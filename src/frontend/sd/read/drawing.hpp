// A Stella or Vensim model as its file states it, with no name looked up yet.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ode/settings.hpp"
#include "support/error.hpp"

namespace kermack::sd {

enum class Dialect : std::uint8_t { xmile, vensim };

/// A graphical function, or lookup.
struct Curve {
  enum class Kind : std::uint8_t { continuous, extrapolate, discrete };
  Kind kind = Kind::continuous;
  /// The points are sorted by x, and there is at least one.
  std::vector<std::pair<double, double>> points;
};

struct Node {
  enum class Kind : std::uint8_t {
    number,
    /// The node is written `text[subscripts]`.
    name,
    /// The node is written `text[subscripts](operands)`.
    call,
    /// `text` is the operator, spelt as in `Term`, or is `if` or `mod`.
    operation,
    curve,
    /// The node is a list, whose `operands` give one number for each element of an array.
    numbers,
    /// The node is the subscript `*`, `*:text` or `text!`, or the range between its two operands.
    all,
    text,
  };

  Kind kind = Kind::number;
  Location where;
  std::string text;
  double number = 0;
  std::vector<Node> operands;
  std::vector<Node> subscripts;
  std::shared_ptr<const Curve> curve;
};

struct Mapping {
  std::string target;
  /// This gives the target's element or subrange for each element. It is empty if they correspond
  /// in order.
  std::vector<std::string> order;
};

struct DimensionDeclaration {
  std::string name;
  Location where;
  /// The members are elements, and in Vensim may also be subranges.
  std::vector<std::string> members;
  std::vector<Mapping> mappings;
};

/// An equation defines some or all elements of a variable. With a curve and no value, it declares a
/// lookup function.
struct Equation {
  Location where;
  std::vector<Node> subscripts;
  std::vector<std::vector<Node>> exceptions;
  std::optional<Node> value;
  /// If this is set, it takes the place of `value` while initial values are computed.
  std::optional<Node> initial;
  std::shared_ptr<const Curve> curve;
  /// This is set if the equation could not be parsed, which is an error only if it is needed.
  std::optional<Problem> unreadable;
};

struct Declaration {
  enum class Kind : std::uint8_t { auxiliary, flow, stock };

  std::string name;
  Location where;
  /// Vensim does not declare kinds, so there the equation determines it.
  Kind kind = Kind::auxiliary;
  std::vector<std::string> axes;
  std::vector<Equation> equations;
  std::vector<std::string> inflows;
  /// Outflows are in order of priority.
  std::vector<std::string> outflows;
  bool non_negative = false;
  std::string units;
  std::string comment;
};

struct ModuleUse {
  std::string name;
  std::string sheet;
  Location where;
  /// Each pair names the variable that receives a value, and then its source.
  std::vector<std::pair<std::string, std::string>> connections;
};

/// The top-level model, a module's model or a macro's body.
struct Sheet {
  std::string name;
  std::vector<Declaration> variables;
  std::vector<ModuleUse> modules;
  /// Only a macro has parameters. Its result is the variable that has the macro's own name.
  std::vector<std::string> parameters;
};

struct Drawing {
  Dialect dialect = Dialect::xmile;
  /// Whether `INT` and `MOD` round towards zero, as they do in what Vensim exports.
  bool truncates = false;
  Location where;
  ode::FixedMethod method = ode::FixedMethod::euler;
  Node start;
  Node stop;
  Node step;
  std::optional<Node> save_step;
  std::string time_units;
  std::vector<DimensionDeclaration> dimensions;
  /// The first sheet is the top-level model.
  std::vector<Sheet> sheets;
  std::vector<Sheet> macros;
  std::vector<Problem> warnings;
  /// Variables to which Stella's interface has given a value of its own.
  std::vector<std::pair<std::string, Location>> controlled;
};

/// Throws InputError if all dimensions together may not have so many elements.
void require_few_levels(std::size_t count, const Location& where);

/// Both throw InputError.
Drawing read_xmile(const std::shared_ptr<const Source>& source);
Drawing read_vensim(const std::shared_ptr<const Source>& source);

}  // namespace kermack::sd
