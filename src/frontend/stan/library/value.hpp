// The values of a running program. Each element is a plain number or a node of a graph.
#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "expr/value.hpp"
#include "frontend/stan/syntax/tree.hpp"

namespace kermack::stan {

using Real = expr::Value;
using Reals = std::vector<Real>;
using Sizes = std::vector<std::size_t>;

/// What stops a run. The interpreter adds the place, where the thrower did not know it.
class Fault : public std::runtime_error {
 public:
  /// `refusal` marks a limit of Kermack's; any other fault would stop Stan too.
  explicit Fault(const std::string& cause, bool refusal = false)
      : std::runtime_error(cause), refused(refusal) {}

  Location where;
  bool refused;
};

struct Value {
  Type type;
  Sizes sizes;  ///< of the array, then of the vector or matrix
  Reals cells;  ///< with the last index running fastest

  [[nodiscard]] bool is_scalar() const { return sizes.empty(); }
  [[nodiscard]] bool is_integer() const { return type.base == Base::integer; }
  [[nodiscard]] bool is(Base base) const { return type == Type{base, 0}; }
  /// These three throw Fault unless it is a vector, a row vector or a matrix.
  [[nodiscard]] std::size_t rows() const;
  [[nodiscard]] std::size_t columns() const;
  [[nodiscard]] const Real& at(std::size_t row, std::size_t column) const {
    return cells[row * columns() + column];
  }
  Real& at(std::size_t row, std::size_t column) { return cells[row * columns() + column]; }
  /// Throws Fault unless it is one number.
  [[nodiscard]] const Real& scalar() const;
  /// Whether no element depends on an unknown.
  [[nodiscard]] bool is_known() const;
  /// Element `i` of a container, or a scalar itself.
  [[nodiscard]] const Real& spread(std::size_t i) const { return cells[is_scalar() ? 0 : i]; }
};

Value real_value(Real x);
Value integer_value(Real x);
Value vector_value(Reals cells, Base base = Base::vector);
Value array_value(Reals cells, Base base = Base::real);
/// Throws Fault if it would be too large to hold.
Value filled(Type type, Sizes sizes, Real fill);
Value matrix_value(std::size_t rows, std::size_t columns, Real fill = 0);
/// `{items...}`; they must have one shape.
Value array_of(std::span<const Value> items);

/// The number, which must not depend on an unknown; `what` names it in the refusal.
double known(const Real& x, std::string_view what);
long known_integer(const Value& value, std::string_view what);
std::size_t known_size(const Value& value);
inline bool is_zero(const Real& x) {
  return x.constant() == 0.0;
}
/// `both` and `either`, for conditions that are already 1 or 0.
inline Real conjunction(const Real& a, const Real& b) {
  return b.constant() ? select(b, a, 0) : select(a, b, 0);
}
inline Real disjunction(const Real& a, const Real& b) {
  return b.constant() ? select(b, 1, a) : select(a, 1, b);
}
/// Whether they are one number or one node.
bool identical(const Real& a, const Real& b);
/// The length of the containers among `values`, which must agree; 1 if all are scalars.
std::size_t common_length(std::span<const Value> values);

/// `array[3] vector[2]`, and without sizes `array[] vector`.
std::string shape_text(const Value& value);
std::string type_text(Type type);
/// As `print` shows it.
std::string value_text(const Value& value);
/// `name[2,1]`, for an element's place among the cells.
std::string element_name(const std::string& name, const Sizes& sizes, std::size_t cell);

/// One index: positions from 0, of which a `single` index has one and drops its dimension.
struct Index {
  bool single;
  Sizes positions;
};
/// Throws Fault unless `position`, which counts from 1, is within `size`.
std::size_t checked_position(long position, std::size_t size);
/// The type and sizes that indexes leave, without cells, and the places of those cells in `value`.
Value select_places(const Value& value, std::span<const Index> indexes, Sizes& places);
Value indexed(const Value& value, std::span<const Index> indexes);
/// `value[i + 1]`.
Value item_of(const Value& value, std::size_t i);
/// `count` positions from `first` on, which counts from 1.
Index index_range(long first, long count, std::size_t size);

}  // namespace kermack::stan
