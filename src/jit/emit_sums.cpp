// Long sums as loops: a dense matrix product where many share their terms, else row by row.
#include <algorithm>

#include "jit/emit.hpp"

namespace kermack::jit {
namespace {

constexpr std::uint32_t narrow_accumulators = 4;
constexpr std::uint32_t wide_accumulators = 8;

class Sums {
 public:
  Sums(Emitter& emitter, const Step& step)
      : emitter_(emitter),
        ir_(emitter.ir),
        plan_(emitter.plan),
        step_(step),
        shape_(plan_.shapes[plan_.tasks[step.tasks.front()].shape]),
        width_(shape_.wide ? plan_.lanes : plan_.width),
        target_(ir_.integer(plan_.tasks[step.tasks.front()].target)) {}

  void emit() {
    if (shape_.kind == Shape::Kind::weighted_sum) {
      std::size_t terms = 0;
      std::vector<std::int32_t> column_of(plan_.scratch_size, -1);
      for (const std::uint32_t task : step_.tasks) {
        terms += side(task, 1).size();
        for (const expr::Id node : side(task, 1)) column_of[slot(node)] = 0;
      }
      std::vector<std::int32_t> columns;
      for (std::size_t at = 0; at < column_of.size(); ++at) {
        if (column_of[at] < 0) continue;
        column_of[at] = static_cast<std::int32_t>(columns.size());
        columns.push_back(static_cast<std::int32_t>(at));
      }
      if (padded_rows() * columns.size() <= 3 * terms) return emit_matrix(columns, column_of);
    }
    emit_rows();
  }

 private:
  [[nodiscard]] std::span<const expr::Id> side(std::uint32_t task, std::size_t which) const {
    const std::span<const expr::Id> all = emitter_.graph.operands(plan_.tasks[task].node);
    return all.subspan(which * all.size() / 2, all.size() / 2);
  }
  [[nodiscard]] std::int32_t slot(expr::Id node) const { return plan_.slot(emitter_.graph, node); }
  [[nodiscard]] std::size_t padded_rows() const {
    const std::size_t block = matrix_block_rows(plan_, shape_.wide);
    return (step_.tasks.size() + block - 1) / block * block;
  }

  /// The element that entry `at` of a table of slots points to.
  Reg load_through(const Reg& at, unsigned width) {
    return emitter_.load(scratch_array, width, convert(emitter_.load_indexes(1, at), Type::bits));
  }

  /// Stored by blocks of rows, and within a block by column.
  void emit_matrix(const std::vector<std::int32_t>& columns,
                   const std::vector<std::int32_t>& column_of) {
    const std::int64_t block = matrix_block_rows(plan_, shape_.wide);
    const auto count = static_cast<std::int64_t>(columns.size());
    std::vector<double> matrix(padded_rows() * count);
    for (std::size_t row = 0; row < step_.tasks.size(); ++row) {
      const std::span<const expr::Id> weights = side(step_.tasks[row], 0);
      const std::span<const expr::Id> terms = side(step_.tasks[row], 1);
      for (std::size_t i = 0; i < terms.size(); ++i) {
        matrix[(row / block * count + column_of[slot(terms[i])]) * block + row % block] +=
            emitter_.graph.value(weights[i]);
      }
    }
    const Reg weights = emitter_.add_numbers(matrix);
    const Reg slots = emitter_.add_indexes(columns);
    const unsigned rows_each = shape_.wide ? 1 : width_;
    ir_.loop(ir_.integer(0), ir_.integer(padded_rows()), block, {}, [&](const Reg& row, auto&) {
      const Reg block_start = weights + row * ir_.integer(count);
      const std::vector<Reg> totals = ir_.loop(
          ir_.integer(0), ir_.integer(count), 1,
          std::vector(block / rows_each, ir_.number(0, width_)),
          [&](const Reg& column, std::vector<Reg>& sums) {
            const Reg term = splat(load_through(slots + column, shape_.wide ? width_ : 1), width_);
            const Reg column_start = block_start + column * ir_.integer(block);
            for (std::size_t i = 0; i < sums.size(); ++i) {
              const Reg at = column_start + ir_.integer(i * rows_each);
              sums[i] = sums[i] + splat(emitter_.load_numbers(rows_each, at), width_) * term;
            }
          });
      const Reg first = target_ + row * ir_.integer(width_ / rows_each);
      for (std::size_t i = 0; i < totals.size(); ++i) {
        ir_.store(totals[i], array_name(scratch_array), first + ir_.integer(i * width_));
      }
    });
  }

  /// Each row is padded to whole vectors with terms that read a zero.
  void emit_rows() {
    const bool weighted = shape_.kind == Shape::Kind::weighted_sum;
    const unsigned together = shape_.wide ? 1 : width_;
    std::vector<std::int32_t> starts{0};
    std::vector<double> weights;
    std::vector<std::int32_t> firsts;
    std::vector<std::int32_t> seconds;
    for (const std::uint32_t task : step_.tasks) {
      for (const expr::Id node : side(task, 0)) {
        weighted ? weights.push_back(emitter_.graph.value(node)) : firsts.push_back(slot(node));
      }
      for (const expr::Id node : side(task, 1)) seconds.push_back(slot(node));
      seconds.resize((seconds.size() + together - 1) / together * together);
      weighted ? weights.resize(seconds.size()) : firsts.resize(seconds.size());
      starts.push_back(static_cast<std::int32_t>(seconds.size()));
    }
    const Reg start_table = emitter_.add_indexes(starts);
    const Reg first_table = weighted ? emitter_.add_numbers(weights) : emitter_.add_indexes(firsts);
    const Reg second_table = emitter_.add_indexes(seconds);
    const auto fetch = [&](const Reg& at, unsigned wide_width) {
      if (shape_.wide) return load_through(at, wide_width);
      return emitter_.gather(scratch_array, width_, at);
    };
    const auto add_term = [&](const Reg& term, std::vector<Reg>& sum) {
      const Reg at = first_table + term;
      const Reg first = weighted ? emitter_.load_numbers(together, at) : fetch(at, 1);
      sum[0] = sum[0] + splat(first, width_) * fetch(second_table + term, width_);
    };
    ir_.loop(ir_.integer(0), ir_.integer(step_.tasks.size()), 1, {}, [&](const Reg& row, auto&) {
      const Reg from = convert(emitter_.load_indexes(1, start_table + row), Type::bits);
      const Reg to =
          convert(emitter_.load_indexes(1, start_table + row + ir_.integer(1)), Type::bits);
      const Reg sum = ir_.loop(from, to, together, {ir_.number(0, width_)}, add_term)[0];
      ir_.store(shape_.wide ? sum : ir_.sum_lanes(sum), array_name(scratch_array),
                target_ + row * ir_.integer(width_ / together));
    });
  }

  Emitter& emitter_;
  Ir& ir_;
  const Plan& plan_;
  const Step& step_;
  const Shape& shape_;
  unsigned width_;
  Reg target_;
};

}  // namespace

std::uint32_t matrix_block_rows(const Plan& plan, bool wide) {
  return wide ? wide_accumulators : narrow_accumulators * plan.width;
}

void emit_sums(Emitter& emitter, const Step& step) {
  Sums(emitter, step).emit();
}

}  // namespace kermack::jit
