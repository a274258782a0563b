#include "model/compile/row_sum.hpp"

#include <algorithm>
#include <array>

#include "expr/dependency.hpp"
#include "expr/derivative.hpp"
#include "expr/evaluator.hpp"
#include "expr/rewriter.hpp"
#include "math/density.hpp"
#include "model/spec/nodes.hpp"

namespace kermack::model {
namespace {

constexpr std::size_t longest_block = 192;
constexpr std::size_t widest_vector = 8;
constexpr std::size_t most_shared = 7;

enum BlockSpace : std::uint32_t {
  known_space,   ///< data
  shared_space,  ///< arguments that are the same in all rows
  own_space,     ///< the other arguments
  total_space,   ///< the sum, and its derivatives by the shared arguments
  own_derivative_space,
};

/// One row's term, in a graph of its own, and what its inputs are in each row.
struct Pattern {
  expr::Graph graph;
  expr::Id term = 0;
  std::size_t block_rows = 0;
  std::vector<std::vector<double>> known;
  std::vector<expr::Id> shared;
  std::vector<std::vector<expr::Id>> own;

  expr::Id add_known(std::vector<double> column) {
    known.push_back(std::move(column));
    return graph.input(known_space, known.size() - 1);
  }

  expr::Id add_argument(const expr::Graph& from, std::vector<expr::Id> nodes) {
    if (std::all_of(nodes.begin(), nodes.end(),
                    [&](expr::Id id) { return from.is_constant(id); })) {
      std::vector<double> column;
      column.reserve(nodes.size());
      for (const expr::Id id : nodes) column.push_back(from.value(id));
      return add_known(std::move(column));
    }
    if (shared.size() < most_shared && std::equal(nodes.begin() + 1, nodes.end(), nodes.begin())) {
      shared.push_back(nodes[0]);
      return graph.input(shared_space, shared.size() - 1);
    }
    own.push_back(std::move(nodes));
    return graph.input(own_space, own.size() - 1);
  }
};

/// The blocks are filled up with copies of the last row, which have a weight of 0.
Pattern pattern_of(const expr::Graph& graph, math::Family family, FamilyRows rows,
                   std::size_t blocks) {
  Pattern pattern;
  pattern.block_rows = (1 + (rows.observed.size() - 1) / (blocks * widest_vector)) * widest_vector;
  const std::size_t padded = blocks * pattern.block_rows;
  std::vector<double> weights(rows.observed.size(), 1);
  weights.resize(padded);
  const expr::Value weight(pattern.graph, pattern.add_known(std::move(weights)));
  rows.observed.resize(padded, rows.observed.back());
  const expr::Value observed(pattern.graph, pattern.add_known(std::move(rows.observed)));
  std::vector<expr::Value> arguments;
  for (std::vector<expr::Id>& nodes : rows.arguments) {
    nodes.resize(padded, nodes.back());
    arguments.emplace_back(pattern.graph, pattern.add_argument(graph, std::move(nodes)));
  }
  pattern.term =
      (weight * math::log_density<expr::Value>(family, observed, arguments)).id(pattern.graph);
  return pattern;
}

/// The values of `columns`, which depend on the data alone.
jit::Aligned tabulate(const Pattern& pattern, const std::vector<expr::Id>& columns) {
  const std::size_t block_rows = pattern.block_rows;
  const expr::Output output{total_space, columns};
  expr::Evaluator evaluator(pattern.graph, {&output, 1});
  std::vector<double> given(pattern.known.size());
  std::vector<double> found(columns.size());
  expr::Arrays arrays{};
  arrays[known_space] = given.data();
  arrays[total_space] = found.data();
  jit::Aligned table(pattern.known[0].size() * columns.size());
  for (std::size_t row = 0; row < pattern.known[0].size(); ++row) {
    for (std::size_t i = 0; i < given.size(); ++i) given[i] = pattern.known[i][row];
    evaluator.run(arrays);
    for (std::size_t i = 0; i < found.size(); ++i) {
      table[(row / block_rows * found.size() + i) * block_rows + row % block_rows] = found[i];
    }
  }
  return table;
}

jit::Kernel compile_block(Pattern& pattern, const std::vector<expr::Id>& columns, bool gradient) {
  const std::size_t block_rows = pattern.block_rows;
  const std::vector<expr::Id> own = expr::inputs(pattern.graph, own_space, pattern.own.size());
  expr::Graph graph;
  std::vector<expr::Id> by = expr::inputs(graph, shared_space, pattern.shared.size());
  const std::vector<expr::Id> all_own = expr::inputs(graph, own_space, own.size() * block_rows);
  by.insert(by.end(), all_own.begin(), all_own.end());
  std::vector<expr::Id> terms;
  expr::Rewriter in_row(pattern.graph, graph);
  for (std::size_t row = 0; row < block_rows; ++row) {
    in_row.reset();
    for (std::size_t i = 0; i < columns.size(); ++i) {
      in_row.replace(columns[i], graph.input(known_space, i * block_rows + row));
    }
    for (std::size_t i = 0; i < own.size(); ++i) {
      in_row.replace(own[i], all_own[i * block_rows + row]);
    }
    terms.push_back(in_row(pattern.term));
  }
  const expr::Id total = graph.sum(terms);
  std::vector<expr::Output> outputs{{total_space, {total}}};
  if (gradient) {
    const std::vector<expr::Id> derivatives =
        expr::adjoints(graph, {&total, 1}, {&expr::Graph::one, 1}, by);
    const auto first_own = derivatives.begin() + pattern.shared.size();
    outputs[0].nodes.insert(outputs[0].nodes.end(), derivatives.begin(), first_own);
    outputs.push_back({own_derivative_space, {first_own, derivatives.end()}});
  }
  return {graph, outputs};
}

}  // namespace

RowSum::RowSum(const expr::Graph& graph, math::Family family, FamilyRows rows, bool gradient)
    : blocks_((rows.observed.size() + longest_block - 1) / longest_block) {
  Pattern pattern = pattern_of(graph, family, std::move(rows), blocks_);
  const std::size_t block_rows = pattern.block_rows;
  const std::vector<expr::Id> columns =
      expr::frontier(pattern.graph, {&pattern.term, 1},
                     [&](expr::Id id) { return pattern.graph.spaces(id) == 1U << known_space; });
  data_ = tabulate(pattern, columns);
  kernel_ = std::make_unique<const jit::Kernel>(compile_block(pattern, columns, gradient));
  shared_ = pattern.shared.size();
  inputs_ = pattern.shared;
  for (std::size_t first = 0; first < blocks_ * block_rows; first += block_rows) {
    for (const std::vector<expr::Id>& nodes : pattern.own) {
      inputs_.insert(inputs_.end(), nodes.begin() + first, nodes.begin() + first + block_rows);
    }
  }
}

double RowSum::run(const double* inputs, double* derivatives, jit::Aligned& scratch) const {
  const std::size_t own_each = (inputs_.size() - shared_) / blocks_;
  const std::size_t data_each = data_.size() / blocks_;
  std::array<double, 1 + most_shared> part{};
  std::array<double, 1 + most_shared> total{};
  expr::Arrays arrays{};
  arrays[shared_space] = as_input({inputs, shared_});
  arrays[total_space] = part.data();
  for (std::size_t block = 0; block < blocks_; ++block) {
    arrays[known_space] = as_input(data_) + block * data_each;
    arrays[own_space] = arrays[shared_space] + shared_ + block * own_each;
    arrays[own_derivative_space] = derivatives + shared_ + block * own_each;
    kernel_->run(arrays, scratch);
    for (std::size_t i = 0; i < total.size(); ++i) total[i] += part[i];
  }
  std::copy_n(total.begin() + 1, shared_, derivatives);
  return total[0];
}

}  // namespace kermack::model
