// A Stan program as it was written. The checker fills in the fields that are marked as its own.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "support/error.hpp"

namespace kermack::stan {

enum class Base : std::uint8_t { integer, real, vector, row_vector, matrix };

struct Type {
  Base base = Base::real;
  std::size_t rank = 0;  ///< array dimensions

  bool operator==(const Type&) const = default;
};

struct Builtin;
struct Function;

struct Expression {
  enum class Kind : std::uint8_t {
    absent,
    number,
    text,
    variable,
    call,         ///< operators too, by their symbols
    both,         ///< `&&`
    either,       ///< `||`
    conditional,  ///< `?:`
    index,        ///< what is indexed, then each index
    range,        ///< two ends, either of which may be absent
    array,        ///< `{...}`
    row,          ///< `[...]`
  };
  /// What becomes of the value: whether it is only a term of a sum that is added to the target,
  /// or of one that its function returns.
  enum class Use : std::uint8_t { other, added, returned };
  Kind kind = Kind::absent;
  Location where;
  std::string name;
  std::vector<Expression> operands;
  double number = 0;
  bool integer = false;  ///< whether its elements are; the checker's, except for a number

  // The checker's.
  bool data = false;    ///< whether Stan would know that no parameter enters it
  bool global = false;  ///< whether `slot` is among the blocks' variables, not a function's
  /// Whether it is a density that leaves out constants: that of a `~`, a `_lupdf` or a `_lupmf`.
  bool unnormalised = false;
  Use use = Use::other;
  std::size_t slot = 0;
  const Builtin* builtin = nullptr;
  std::vector<const Function*> overloads;  ///< of a call, or of a function passed by name

  [[nodiscard]] bool given() const { return kind != Kind::absent; }
};

enum class Structure : std::uint8_t {
  none,
  simplex,
  unit_vector,
  sum_to_zero,
  ordered,
  positive_ordered,
  cholesky_corr,
  cholesky_cov,
  corr_matrix,
  cov_matrix,
};

struct Declaration {
  std::string name;
  Location where;
  Type type;
  Structure structure = Structure::none;
  std::vector<Expression> sizes;  ///< of the array, then of the vector or matrix
  Expression lower;
  Expression upper;
  Expression offset;
  Expression multiplier;
  bool data_only = false;  ///< of a function's argument
  std::size_t slot = 0;    ///< the checker's
};

struct Statement {
  enum class Kind : std::uint8_t {
    declare,    ///< parts: the value, or absent
    assign,     ///< parts: the place and the value; `x += y` is held as `x = x + y`
    sample,     ///< parts: the density's call, the lower and upper truncation; see `tails`
    increment,  ///< parts: what is added to the target
    jacobian,   ///< parts: what is added to the log Jacobian; the checker's, from an `assign`
    call,
    block,
    branch,  ///< parts: the condition; body: one statement or two
    count,   ///< `variable` from parts[0] to parts[1]
    each,    ///< `variable` in parts[0]
    repeat,  ///< `while`
    leave,   ///< `break`
    next,    ///< `continue`
    give,    ///< `return`; parts: the value, or absent
    print,
    reject,
    fatal_error,
  };
  Kind kind = Kind::block;
  Location where;
  std::vector<Expression> parts;
  std::vector<Statement> body;
  std::vector<Declaration> variable;  ///< one, where the statement declares any
  /// The checker's, for a truncated `sample`: calls of its `_lcdf` and its `_lccdf`.
  std::vector<Expression> tails;
  /// The checker's, for a `for` loop: whether its last part may change from one round to the next.
  bool rereads = false;
};

struct Function {
  std::string name;
  Location where;
  std::optional<Type> result;
  std::vector<Declaration> arguments;
  Statement body;
  std::size_t slots = 0;  ///< the checker's
};

enum class Block : std::uint8_t {
  data,
  transformed_data,
  parameters,
  transformed_parameters,
  model,
  generated_quantities,
};

/// Once checked it points into itself, so it must not be copied.
struct Tree {
  std::vector<Function> functions;
  std::array<std::vector<Statement>, 6> blocks;
  std::size_t slots = 0;  ///< the checker's

  [[nodiscard]] const std::vector<Statement>& operator[](Block block) const {
    return blocks[static_cast<std::size_t>(block)];
  }
  /// The variables at the top of a block.
  [[nodiscard]] std::vector<const Declaration*> declared(Block block) const {
    std::vector<const Declaration*> found;
    for (const Statement& each : (*this)[block]) {
      if (each.kind == Statement::Kind::declare) found.push_back(each.variable.data());
    }
    return found;
  }
};

}  // namespace kermack::stan
