// Making, measuring, slicing, joining and converting containers.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/stan/library/checks.hpp"

namespace kermack::stan {
namespace {

Value count_value(std::size_t count) {
  return integer_value(static_cast<double>(count));
}

std::size_t length_of(const Value& value) {
  if (value.is_scalar()) throw Fault("expected a container, but found one number");
  return value.sizes[0];
}

/// A matrix is read down its columns; anything else in the order of its indexes.
Reals in_stan_order(const Value& value) {
  return value.is(Base::matrix) ? transposed(value).cells : value.cells;
}

Value stretch_of(const Value& value, long first, const Value& count) {
  const Index index = index_range(first, static_cast<long>(known_size(count)), length_of(value));
  return indexed(value, {&index, 1});
}

Index one_position(const Value& position, std::size_t size) {
  return {true, {checked_position(known_integer(position, "an index"), size)}};
}

Index positions_from(const Value& first, const Value& count, std::size_t size) {
  return index_range(known_integer(first, "an index"), static_cast<long>(known_size(count)), size);
}

Index all_positions(std::size_t size) {
  return index_range(1, static_cast<long>(size), size);
}

Value part_of_matrix(const Value& value, const Index& rows, const Index& columns) {
  if (!value.is(Base::matrix)) throw Fault("expected a matrix, but found " + shape_text(value));
  return indexed(value, std::array{rows, columns});
}

Value stacked(const Value& top, const Value& bottom) {
  Reals cells = top.cells;
  cells.insert(cells.end(), bottom.cells.begin(), bottom.cells.end());
  const auto is_column = [](const Value& v) { return v.is_scalar() || v.is(Base::vector); };
  if (is_column(top) && is_column(bottom)) return vector_value(std::move(cells));
  if (top.columns() != bottom.columns()) throw Fault("the sizes of the two parts differ");
  return {{Base::matrix}, {top.rows() + bottom.rows(), top.columns()}, std::move(cells)};
}

Value joined_arrays(const Call& c) {
  Value made = c[0];
  if (made.type.rank == 0 || made.type.rank != c[1].type.rank) throw Fault("expected two arrays");
  if (made.sizes[0] == 0) made.sizes = c[1].sizes;
  if (c[1].sizes[0] > 0 && !std::equal(made.sizes.begin() + 1, made.sizes.end(),
                                       c[1].sizes.begin() + 1, c[1].sizes.end())) {
    throw Fault(fmt::format("the elements differ: {} and {}", shape_text(c[0]), shape_text(c[1])));
  }
  made.type.base = std::max(made.type.base, c[1].type.base);
  made.sizes[0] = c[0].sizes[0] + c[1].sizes[0];
  made.cells.insert(made.cells.end(), c[1].cells.begin(), c[1].cells.end());
  return made;
}

Value repeated_array(const Call& c) {
  Sizes sizes;
  for (const Value& size : c.arguments.subspan(1)) sizes.push_back(known_size(size));
  sizes.insert(sizes.end(), c[0].sizes.begin(), c[0].sizes.end());
  Value made = filled({c[0].type.base, c[0].type.rank + c.size() - 1}, sizes, 0);
  for (std::size_t i = 0; i < made.cells.size(); ++i) {
    made.cells[i] = c[0].cells[i % c[0].cells.size()];
  }
  return made;
}

Value repeated_matrix(const Call& c) {
  if (c.size() == 3) return matrix_value(known_size(c[1]), known_size(c[2]), c[0].scalar());
  const Value rows{{Base::matrix}, {known_size(c[1]), length_of(c[0])}, repeated_array(c).cells};
  return c[0].is(Base::vector) ? transposed(rows) : rows;
}

Value as_matrix(const Call& c) {
  if (c.size() == 1) {
    return {{Base::matrix},
            c[0].sizes.size() == 2 ? c[0].sizes : Sizes{c[0].rows(), c[0].columns()},
            c[0].cells};
  }
  if (c.size() == 2) throw Fault("expected both the rows and the columns");
  const std::size_t rows = known_size(c[1]);
  const std::size_t columns = known_size(c[2]);
  if (rows * columns != c[0].cells.size()) {
    throw Fault(fmt::format("{} does not fill {} by {}", shape_text(c[0]), rows, columns));
  }
  if (c.size() == 4 && known_integer(c[3], "an order") == 0) {
    return {{Base::matrix}, {rows, columns}, in_stan_order(c[0])};
  }
  return transposed({{Base::matrix}, {columns, rows}, in_stan_order(c[0])});
}

Reals evenly_spaced(const Call& c) {
  require_within(c, c[1], "lower end", ranges::finite);
  require_within(c, c[2], "upper end", ranges::finite);
  require_that(c, c[1].scalar() <= c[2].scalar(), "the upper end is below the lower");
  Reals cells = filled({}, {known_size(c[0])}, c[2].scalar()).cells;
  for (std::size_t i = 0; i + 1 < cells.size(); ++i) {
    const Real step = (c[2].scalar() - c[1].scalar()) / static_cast<double>(cells.size() - 1);
    cells[i] = c[1].scalar() + static_cast<double>(i) * step;
  }
  return cells;
}

/// Where the numbers outnumber the integers in the range, each is repeated equally often.
Value evenly_spaced_integers(const Call& c) {
  const auto count = static_cast<long>(known_size(c[0]));
  const long low = known_integer(c[1], "an end");
  const long high = known_integer(c[2], "an end");
  if (high < low) throw Fault("the upper end is below the lower");
  Value made = filled({Base::integer, 1}, {known_size(c[0])}, static_cast<double>(high));
  for (long i = 0; i < count && count > 1; ++i) {
    const long span = high - low;
    const long rise =
        span + 1 < count ? i / ((count + span) / (span + 1)) : i * (span / (count - 1));
    made.cells[i] = static_cast<double>(low + rise);
  }
  return made;
}

void add_makers(Library& all) {
  const std::map<std::string, Type> kinds{{"vector", {Base::vector}},
                                          {"row_vector", {Base::row_vector}},
                                          {"array", {Base::real, 1}},
                                          {"int_array", {Base::integer, 1}}};
  for (const auto& entry : kinds) {
    const Type type = entry.second;
    const auto integer =
        type.base == Base::integer ? Builtin::Integer::always : Builtin::Integer::never;
    const auto of = [type](const Value& size, Real x) {
      return filled(type, {known_size(size)}, x);
    };
    all["zeros_" + entry.first] = {1, 1, [of](const Call& c) { return of(c[0], 0); }, integer};
    all["ones_" + entry.first] = {1, 1, [of](const Call& c) { return of(c[0], 1); }, integer};
    all["one_hot_" + entry.first] = {2, 2,
                                     [of](const Call& c) {
                                       Value made = of(c[0], 0);
                                       made.cells[one_position(c[1], made.sizes[0]).positions[0]] =
                                           1;
                                       return made;
                                     },
                                     integer};
    all["linspaced_" + entry.first] = {3, 3, [type](const Call& c) {
                                         return Value{type, {known_size(c[0])}, evenly_spaced(c)};
                                       }};
    if (type.rank > 0) continue;
    all["rep_" + entry.first] = {2, 2, [of](const Call& c) { return of(c[1], c[0].scalar()); }};
    all["to_" + entry.first] = {
        1, 1, [type](const Call& c) { return vector_value(in_stan_order(c[0]), type.base); }};
  }
  all["linspaced_int_array"] = {3, 3, evenly_spaced_integers, Builtin::Integer::always};
  all["rep_array"] = {2, 4, repeated_array, Builtin::Integer::if_first};
  all["rep_matrix"] = {2, 3, repeated_matrix};
  all["to_matrix"] = {1, 4, as_matrix};
  all["to_array_1d"] = {1, 1,
                        [](const Call& c) {
                          return array_value(in_stan_order(c[0]),
                                             std::min(c[0].type.base, Base::real));
                        },
                        Builtin::Integer::if_first};
  all["to_array_2d"] = {1, 1, [](const Call& c) {
                          return Value{{Base::real, 2}, {c[0].rows(), c[0].columns()}, c[0].cells};
                        }};
}

void add_measures(Library& all) {
  const auto add = [&](const char* name, Value (*run)(const Call&)) {
    all[name] = {1, 1, run, Builtin::Integer::always};
  };
  add("size", [](const Call& c) {
    return count_value(c[0].type.rank > 0 ? c[0].sizes[0] : c[0].cells.size());
  });
  add("num_elements", [](const Call& c) { return count_value(c[0].cells.size()); });
  add("rows", [](const Call& c) { return count_value(c[0].rows()); });
  add("cols", [](const Call& c) { return count_value(c[0].columns()); });
  add("dims", [](const Call& c) {
    Reals sizes(c[0].sizes.begin(), c[0].sizes.end());
    if (c[0].type.base == Base::vector) sizes.emplace_back(1);
    if (c[0].type.base == Base::row_vector) sizes.insert(sizes.end() - 1, Real(1));
    return array_value(std::move(sizes), Base::integer);
  });
}

void add_slices(Library& all) {
  const auto add = [&](const char* name, std::size_t count, Value (*run)(const Call&)) {
    all[name] = {count, count, run, Builtin::Integer::if_first};
  };
  add("head", 2, [](const Call& c) { return stretch_of(c[0], 1, c[1]); });
  add("tail", 2, [](const Call& c) {
    return stretch_of(c[0], static_cast<long>(length_of(c[0]) - known_size(c[1])) + 1, c[1]);
  });
  add("segment", 3,
      [](const Call& c) { return stretch_of(c[0], known_integer(c[1], "an index"), c[2]); });
  add("reverse", 1, [](const Call& c) {
    Index index = all_positions(length_of(c[0]));
    std::reverse(index.positions.begin(), index.positions.end());
    return indexed(c[0], {&index, 1});
  });
  add("col", 2, [](const Call& c) {
    return part_of_matrix(c[0], all_positions(c[0].rows()), one_position(c[1], c[0].columns()));
  });
  add("row", 2, [](const Call& c) {
    return part_of_matrix(c[0], one_position(c[1], c[0].rows()), all_positions(c[0].columns()));
  });
  add("block", 5, [](const Call& c) {
    return part_of_matrix(c[0], positions_from(c[1], c[3], c[0].rows()),
                          positions_from(c[2], c[4], c[0].columns()));
  });
  add("sub_col", 4, [](const Call& c) {
    return part_of_matrix(c[0], positions_from(c[1], c[3], c[0].rows()),
                          one_position(c[2], c[0].columns()));
  });
  add("sub_row", 4, [](const Call& c) {
    return part_of_matrix(c[0], one_position(c[1], c[0].rows()),
                          positions_from(c[2], c[3], c[0].columns()));
  });
}

}  // namespace

void add_containers(Library& all) {
  add_makers(all);
  add_measures(all);
  add_slices(all);
  all["append_array"] = {2, 2, joined_arrays, Builtin::Integer::if_all};
  all["append_row"] = {2, 2, [](const Call& c) { return stacked(c[0], c[1]); }};
  all["append_col"] = {2, 2, [](const Call& c) {
                         const auto turned = [](const Value& v) {
                           return v.is_scalar() ? v : transposed(v);
                         };
                         return transposed(stacked(turned(c[0]), turned(c[1])));
                       }};
}

}  // namespace kermack::stan
