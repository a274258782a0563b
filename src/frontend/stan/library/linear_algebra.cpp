// Products, factors and solves of matrices, written without branches on their elements.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/stan/library/checks.hpp"

namespace kermack::stan {
namespace {

std::span<const Real> row_cells(const Value& matrix, std::size_t row) {
  return std::span(matrix.cells).subspan(row * matrix.columns(), matrix.columns());
}

Value diagonal_matrix(const Reals& diagonal) {
  Value made = matrix_value(diagonal.size(), diagonal.size());
  for (std::size_t i = 0; i < diagonal.size(); ++i) made.at(i, i) = diagonal[i];
  return made;
}

Value identity_of(std::size_t order) {
  return diagonal_matrix(Reals(order, 1));
}

Reals diagonal_of(const Value& matrix) {
  Reals cells(std::min(matrix.rows(), matrix.columns()));
  for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = matrix.at(i, i);
  return cells;
}

Value lower_triangle(Value matrix) {
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    for (std::size_t j = i + 1; j < matrix.columns(); ++j) matrix.at(i, j) = 0;
  }
  return matrix;
}

/// Gaussian elimination with partial pivoting, which makes `a` upper triangular and does the same
/// to the rows of `b`. Returns the sign of the permutation.
Real eliminate(Value& a, Value& b) {
  const std::size_t order = order_of(a);
  if (b.rows() != order) {
    throw Fault(fmt::format("the sizes differ: {} and {}", shape_text(a), shape_text(b)));
  }
  Real sign = 1;
  for (std::size_t k = 0; k < order; ++k) {
    for (std::size_t i = k + 1; i < order; ++i) {
      const Real swaps = abs(a.at(k, k)) < abs(a.at(i, k));
      if (is_zero(swaps)) continue;
      sign = select(swaps, -sign, sign);
      for (Value* matrix : {&a, &b}) {
        for (std::size_t j = 0; j < matrix->columns(); ++j) {
          const Real upper = matrix->at(k, j);
          matrix->at(k, j) = select(swaps, matrix->at(i, j), upper);
          matrix->at(i, j) = select(swaps, upper, matrix->at(i, j));
        }
      }
    }
    for (std::size_t i = k + 1; i < order; ++i) {
      const Real factor = select(equal(a.at(k, k), 0), 0, a.at(i, k) / a.at(k, k));
      for (Value* matrix : {&a, &b}) {
        for (std::size_t j = 0; j < matrix->columns(); ++j) {
          matrix->at(i, j) = matrix->at(i, j) - factor * matrix->at(k, j);
        }
      }
    }
  }
  return sign;
}

Value determinant_of(Value a, bool logarithm) {
  Value none = matrix_value(order_of(a), 0);
  const Real sign = eliminate(a, none);
  Real found = logarithm ? 0 : sign;
  for (const Real& pivot : diagonal_of(a))
    found = logarithm ? found + log(abs(pivot)) : found * pivot;
  return real_value(found);
}

Value row_products(const Value& a, const Value& b) {
  if (a.sizes != b.sizes) throw Fault("the sizes differ");
  Reals cells(a.rows());
  for (std::size_t i = 0; i < cells.size(); ++i)
    cells[i] = dot_of(row_cells(a, i), row_cells(b, i));
  return vector_value(std::move(cells));
}

Value column_products(const Value& a, const Value& b) {
  return transposed(row_products(transposed(a), transposed(b)));
}

Value rows_scaled(const Value& scales, Value matrix) {
  if (scales.cells.size() != matrix.rows()) throw Fault("the sizes differ");
  for (std::size_t i = 0; i < matrix.cells.size(); ++i) {
    matrix.cells[i] = scales.cells[i / matrix.columns()] * matrix.cells[i];
  }
  return matrix;
}

Value columns_scaled(const Value& matrix, const Value& scales) {
  return transposed(rows_scaled(scales, transposed(matrix)));
}

Value outer_square(const Value& matrix) {
  return product_of(matrix, transposed(matrix));
}

Value quadratic_form(const Call& c) {
  return product_of(transposed(c[1]), product_of(c[0], c[1]));
}

Value squared_exponential_kernel(const Call& c) {
  const Value& other = c[c.size() - 3];
  if (c[0].is_scalar() || other.is_scalar()) throw Fault("expected arrays of points");
  const Real size = c[c.size() - 2].scalar();
  const Value& length = c[c.size() - 1];
  require_within(c, c[0], "point", ranges::number);
  require_within(c, other, "point", ranges::number);
  require_within(c, c[c.size() - 2], "magnitude", ranges::positive);
  require_within(c, length, "length scale", ranges::positive);
  Value made = matrix_value(c[0].sizes[0], other.sizes[0]);
  for (std::size_t i = 0; i < made.rows(); ++i) {
    for (std::size_t j = 0; j < made.columns(); ++j) {
      const Value gap =
          zipped(item_of(c[0], i), item_of(other, j), [](Real a, Real b) { return a - b; });
      const Reals z = zipped(gap, length, [](Real a, Real b) { return a / b; }).cells;
      made.at(i, j) = size * size * exp(-0.5 * dot_of(z, z));
    }
  }
  return made;
}

void add_factors(Library& all) {
  const auto add = [&](const char* name, std::size_t count, Value (*run)(const Call&)) {
    all[name] = {count, count, run};
  };
  add("inverse", 1, [](const Call& c) { return left_divided(c[0], identity_of(order_of(c[0]))); });
  add("mdivide_left", 2, [](const Call& c) { return left_divided(c[0], c[1]); });
  add("mdivide_right", 2,
      [](const Call& c) { return transposed(left_divided(transposed(c[1]), transposed(c[0]))); });
  for (const std::string name : {"inverse", "mdivide_left", "mdivide_right"}) {
    Builtin& checked = all[name + "_spd"] = all[name];
    checked.run = [plain = checked.run, place = name == "mdivide_right" ? 1 : 0](const Call& c) {
      checked_cholesky(c, c[place]);
      return plain(c);
    };
  }
  add("mdivide_left_tri_low", 2, [](const Call& c) { return lower_divided(c[0], c[1]); });
  add("mdivide_right_tri_low", 2, [](const Call& c) {
    return product_of(c[0], lower_divided(c[1], identity_of(order_of(c[1]))));
  });
  add("determinant", 1, [](const Call& c) { return determinant_of(c[0], false); });
  add("log_determinant", 1, [](const Call& c) { return determinant_of(c[0], true); });
  add("cholesky_decompose", 1, [](const Call& c) { return checked_cholesky(c, c[0]); });
  add("matrix_exp", 1, [](const Call& c) { return c.host.matrix_exponential(c[0]); });
  add("matrix_exp_multiply", 2,
      [](const Call& c) { return product_of(c.host.matrix_exponential(c[0]), c[1]); });
  add("scale_matrix_exp_multiply", 3, [](const Call& c) {
    const Value scaled = mapped(c[1], [&](Real x) { return c[0].scalar() * x; });
    return product_of(c.host.matrix_exponential(scaled), c[2]);
  });
  add("matrix_power", 2, [](const Call& c) {
    require_within(c, c[0], "matrix", ranges::finite);
    Value power = identity_of(order_of(c[0]));
    Value square = c[0];
    for (std::size_t left = known_size(c[1]); left > 0; left /= 2) {
      if (left % 2 == 1) power = product_of(power, square);
      square = product_of(square, square);
    }
    return power;
  });
}

}  // namespace

Value transposed(const Value& value) {
  Value made = matrix_value(value.columns(), value.rows());
  if (value.is(Base::vector)) return vector_value(value.cells, Base::row_vector);
  if (value.is(Base::row_vector)) return vector_value(value.cells);
  for (std::size_t i = 0; i < value.rows(); ++i) {
    for (std::size_t j = 0; j < value.columns(); ++j) made.at(j, i) = value.at(i, j);
  }
  return made;
}

Value product_of(const Value& a, const Value& b) {
  if (a.columns() != b.rows() || (a.type == b.type && !a.is(Base::matrix))) {
    throw Fault(fmt::format("{} cannot multiply {}", shape_text(a), shape_text(b)));
  }
  const Value turned = transposed(b);
  Value made = matrix_value(a.rows(), b.columns());
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (std::size_t j = 0; j < b.columns(); ++j) {
      made.at(i, j) = dot_of(row_cells(a, i), row_cells(turned, j));
    }
  }
  if (a.is(Base::row_vector)) {
    return b.is(Base::vector) ? real_value(made.cells[0])
                              : vector_value(std::move(made.cells), Base::row_vector);
  }
  return b.is(Base::vector) ? vector_value(std::move(made.cells)) : made;
}

std::size_t order_of(const Value& square) {
  if (square.is(Base::matrix) && square.rows() == square.columns()) return square.rows();
  throw Fault("expected a square matrix, but found " + shape_text(square));
}

Value cholesky_of(const Value& square) {
  const std::size_t order = order_of(square);
  Value factor = matrix_value(order, order);
  for (std::size_t i = 0; i < order; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      const Real rest =
          square.at(i, j) - dot_of(row_cells(factor, i).first(j), row_cells(factor, j).first(j));
      factor.at(i, j) = i == j ? sqrt(rest) : rest / factor.at(j, j);
    }
  }
  return factor;
}

Value lower_divided(const Value& a, Value b) {
  if (order_of(a) != b.rows()) {
    throw Fault(fmt::format("the sizes differ: {} and {}", shape_text(a), shape_text(b)));
  }
  for (std::size_t j = 0; j < b.columns(); ++j) {
    Reals solved;
    for (std::size_t i = 0; i < b.rows(); ++i) {
      b.at(i, j) = (b.at(i, j) - dot_of(row_cells(a, i).first(i), solved)) / a.at(i, i);
      solved.push_back(b.at(i, j));
    }
  }
  return b;
}

Value left_divided(const Value& a, const Value& b) {
  Value upper = a;
  Value right = b;
  eliminate(upper, right);
  // With all its elements reversed, an upper triangle is a lower one.
  std::reverse(upper.cells.begin(), upper.cells.end());
  std::reverse(right.cells.begin(), right.cells.end());
  right = lower_divided(upper, std::move(right));
  std::reverse(right.cells.begin(), right.cells.end());
  return right;
}

void add_linear_algebra(Library& all) {
  const auto add = [&](const char* name, std::size_t count, Value (*run)(const Call&)) {
    all[name] = {count, count, run};
  };
  add("transpose", 1, [](const Call& c) { return transposed(c[0]); });
  add("identity_matrix", 1, [](const Call& c) { return identity_of(known_size(c[0])); });
  add("diag_matrix", 1, [](const Call& c) { return diagonal_matrix(c[0].cells); });
  add("diagonal", 1, [](const Call& c) { return vector_value(diagonal_of(c[0])); });
  add("trace", 1, [](const Call& c) { return real_value(total_of(diagonal_of(c[0]))); });
  add("add_diag", 2, [](const Call& c) {
    Value made = c[0];
    const std::size_t count = common_length(std::array{vector_value(diagonal_of(made)), c[1]});
    for (std::size_t i = 0; i < count; ++i) made.at(i, i) = made.at(i, i) + c[1].spread(i);
    return made;
  });
  add("diag_pre_multiply", 2, [](const Call& c) { return rows_scaled(c[0], c[1]); });
  add("diag_post_multiply", 2, [](const Call& c) { return columns_scaled(c[0], c[1]); });
  add("quad_form_diag", 2,
      [](const Call& c) { return rows_scaled(c[1], columns_scaled(c[0], c[1])); });
  add("quad_form", 2, quadratic_form);
  add("quad_form_sym", 2, [](const Call& c) {
    require_symmetric(c, c[0]);
    return quadratic_form(c);
  });
  add("tcrossprod", 1, [](const Call& c) { return outer_square(c[0]); });
  add("crossprod", 1, [](const Call& c) { return outer_square(transposed(c[0])); });
  add("multiply_lower_tri_self_transpose", 1,
      [](const Call& c) { return outer_square(lower_triangle(c[0])); });
  add("rows_dot_product", 2, [](const Call& c) { return row_products(c[0], c[1]); });
  add("rows_dot_self", 1, [](const Call& c) { return row_products(c[0], c[0]); });
  add("columns_dot_product", 2, [](const Call& c) { return column_products(c[0], c[1]); });
  add("columns_dot_self", 1, [](const Call& c) { return column_products(c[0], c[0]); });
  all["gp_exp_quad_cov"] = all["cov_exp_quad"] = {3, 4, squared_exponential_kernel};
  add_factors(all);
}

}  // namespace kermack::stan
