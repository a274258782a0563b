// Ordering a plan's tasks so that those of one shape run together.
#include <algorithm>
#include <map>
#include <queue>

#include "jit/emit.hpp"
#include "jit/plan.hpp"

namespace kermack::jit {
namespace {

using Tasks = std::vector<std::uint32_t>;

constexpr std::size_t shortest_loop = 12;
constexpr std::size_t long_loop = 32;
/// LLVM's time grows faster than the size of a block of straight code.
constexpr std::size_t largest_block = 3000;

/// A few dozen small trees are quicker as straight code, which needs no tables of addresses and
/// leaves its values in registers.
std::size_t fewest_in_loop(const Shape& shape) {
  constexpr std::size_t written_out = 120;  // instructions
  constexpr std::size_t smallest_tree = 3;
  return std::max(shortest_loop,
                  written_out / std::max(estimated_instructions(shape), smallest_tree));
}

class Scheduler {
 public:
  Scheduler(const expr::Graph& graph, Plan& plan)
      : graph_(graph),
        plan_(plan),
        users_(plan.tasks.size()),
        waiting_(plan.tasks.size()),
        height_(plan.tasks.size()),
        block_of_(plan.tasks.size(), no_task),
        ready_(plan.shapes.size()) {
    for (auto task = static_cast<std::uint32_t>(plan.tasks.size()); task-- > 0;) {
      waiting_[task] = plan.tasks[task].needs.size();
      for (const std::uint32_t need : plan.tasks[task].needs) users_[need].push_back(task);
    }
    raise_needs();
    align_functions();
  }

  /// The task furthest from the outputs goes first, so the others wait as long as they can, and
  /// more of their shape are ready to go with them.
  void run() {
    for (std::uint32_t task = 0; task < plan_.tasks.size(); ++task) {
      if (waiting_[task] == 0) make_ready(task);
    }
    while (!queue_.empty()) {
      const std::uint32_t task = ~queue_.top().second;
      queue_.pop();
      if (block_of_[task] == no_task) schedule_with_its_kind(task);
    }
    for (std::uint32_t task = 0; task < plan_.tasks.size(); ++task) {
      for (const std::uint32_t user : users_[task]) {
        if (block_of_[user] != block_of_[task]) plan_.tasks[task].escapes = true;
      }
    }
  }

 private:
  [[nodiscard]] const Shape& shape_of(std::uint32_t task) const {
    return plan_.shapes[plan_.tasks[task].shape];
  }

  void raise_needs() {
    for (auto task = static_cast<std::uint32_t>(plan_.tasks.size()); task-- > 0;) {
      for (const std::uint32_t need : plan_.tasks[task].needs) {
        height_[need] = std::max(height_[need], height_[task] + 1);
      }
    }
  }

  /// Costly functions of one shape cannot depend on each other if equally many others precede each.
  /// Giving them one height makes them ready together, so that they share a vector. The stages of a
  /// Runge-Kutta step are an example.
  void align_functions() {
    constexpr std::uint32_t deepest = 4;
    std::vector<std::uint32_t> depth(plan_.tasks.size());
    std::array<std::map<std::uint32_t, Tasks>, deepest> groups;
    for (std::uint32_t task = 0; task < plan_.tasks.size(); ++task) {
      for (const std::uint32_t need : plan_.tasks[task].needs) {
        depth[task] = std::max(depth[task], depth[need]);
      }
      const Shape& shape = shape_of(task);
      if (shape.kind == Shape::Kind::routine) ++depth[task];
      if (shape.items.empty() || !has_vector_code(shape.items.back().op)) continue;
      if (depth[task] < deepest) groups[depth[task]][plan_.tasks[task].shape].push_back(task);
      ++depth[task];
    }
    for (auto level = groups.rbegin(); level != groups.rend(); ++level) {
      for (const auto& [shape, group] : *level) {
        if (group.size() >= shortest_loop) continue;
        std::uint32_t highest = 0;
        for (const std::uint32_t task : group) highest = std::max(highest, height_[task]);
        for (const std::uint32_t task : group) height_[task] = highest;
      }
      if (!level->empty()) raise_needs();
    }
  }

  void make_ready(std::uint32_t task) {
    ready_[plan_.tasks[task].shape][height_[task]].push_back(task);
    queue_.emplace(height_[task], ~task);
  }

  /// Trees of one height usually come from one statement, and then read memory in order.
  Tasks take_ready(std::uint32_t task, bool any_height) {
    std::map<std::uint32_t, Tasks>& by_height = ready_[plan_.tasks[task].shape];
    Tasks group = std::move(by_height.extract(height_[task]).mapped());
    if (any_height && group.size() < long_loop) {
      for (const auto& [height, more] : by_height)
        group.insert(group.end(), more.begin(), more.end());
      by_height.clear();
    }
    return group;
  }

  [[nodiscard]] std::size_t count_ready(std::uint32_t task, std::size_t enough) const {
    std::size_t count = 0;
    for (const auto& [height, tasks] : ready_[plan_.tasks[task].shape]) {
      count += tasks.size();
      if (count >= enough) break;
    }
    return count;
  }

  void schedule_with_its_kind(std::uint32_t task) {
    const Shape& shape = shape_of(task);
    if (shape.kind == Shape::Kind::routine) {
      for (const std::uint32_t each : take_ready(task, false)) add_step(Step::Kind::other, {each});
    } else if (shape.kind != Shape::Kind::tree) {
      add_step(Step::Kind::other, take_ready(task, true));
    } else if (const std::size_t fewest = fewest_in_loop(shape);
               count_ready(task, fewest) >= fewest) {
      for (Tasks& run : split_into_runs(in_memory_order(take_ready(task, true)))) {
        add_step(Step::Kind::loop, std::move(run));
      }
    } else {
      // Gathering scalars into a vector pays only for a costly function.
      const bool packs =
          !shape.wide && has_vector_code(shape.items.back().op) && count_ready(task, 2) >= 2;
      const Tasks group = take_ready(task, packs);
      const std::size_t together = packs ? plan_.width : 1;
      for (std::size_t first = 0; first < group.size(); first += together) {
        const auto from = group.begin() + first;
        add_step(Step::Kind::pack, {from, from + std::min(together, group.size() - first)});
      }
    }
  }

  /// Where each task writes (if that is fixed) and reads.
  [[nodiscard]] std::vector<std::int64_t> addresses(std::uint32_t number) const {
    const Task& task = plan_.tasks[number];
    std::vector<std::int64_t> found{task.placed ? task.target : 0};
    std::size_t leaf = 0;
    for (const Item& item : shape_of(number).items) {
      if (item.op == expr::Op::input) {
        found.push_back(plan_.offset(graph_, task.leaves[leaf], item.wide));
      }
      if (item.op == expr::Op::input || item.op == expr::Op::constant) ++leaf;
    }
    return found;
  }

  using Addressed = std::vector<std::pair<std::vector<std::int64_t>, std::uint32_t>>;

  [[nodiscard]] Addressed in_memory_order(const Tasks& group) const {
    Addressed sorted;
    for (const std::uint32_t task : group) sorted.emplace_back(addresses(task), task);
    std::sort(sorted.begin(), sorted.end());
    return sorted;
  }

  /// A few long runs with evenly spaced addresses are quicker as loops of their own.
  static std::vector<Tasks> split_into_runs(const Addressed& sorted) {
    constexpr std::size_t most_runs = 8;
    const auto keeps_stride = [&](std::size_t i) {
      for (std::size_t j = 0; j < sorted[i].first.size(); ++j) {
        if (sorted[i].first[j] + sorted[i - 2].first[j] != 2 * sorted[i - 1].first[j]) return false;
      }
      return true;
    };
    std::vector<Tasks> runs(1);
    Tasks whole;
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      if (runs.back().size() >= 2 && !keeps_stride(i)) runs.emplace_back();
      runs.back().push_back(sorted[i].second);
      whole.push_back(sorted[i].second);
    }
    const bool all_long = std::all_of(runs.begin(), runs.end(),
                                      [](const Tasks& run) { return run.size() >= long_loop; });
    return all_long && runs.size() <= most_runs ? runs : std::vector<Tasks>{whole};
  }

  void add_step(Step::Kind kind, Tasks group) {
    const Shape& shape = shape_of(group.front());
    const std::size_t size = estimated_instructions(shape);
    if (kind != Step::Kind::pack || block_size_ + size > largest_block) {
      ++block_;
      block_size_ = 0;
    }
    block_size_ += kind == Step::Kind::pack ? size : largest_block;

    const std::uint32_t each = shape.wide ? plan_.lanes : 1;
    const bool is_sum = shape.kind == Shape::Kind::weighted_sum;
    const bool to_place = std::any_of(
        group.begin(), group.end(), [&](std::uint32_t task) { return !plan_.tasks[task].placed; });
    std::uint32_t target = 0;
    if (to_place) {
      // A matrix product writes whole blocks of rows.
      const std::size_t rows = group.size() + (is_sum ? matrix_block_rows(plan_, shape.wide) : 0);
      target = plan_.allocate(rows * each,
                              kind == Step::Kind::pack ? each : std::max(each, plan_.width));
    }
    for (const std::uint32_t task : group) {
      if (!plan_.tasks[task].placed) plan_.tasks[task].target = target;
      target += each;
      block_of_[task] = block_;
      for (const std::uint32_t user : users_[task]) {
        if (--waiting_[user] == 0) make_ready(user);
      }
    }
    plan_.steps.push_back({kind, std::move(group), block_});
  }

  const expr::Graph& graph_;
  Plan& plan_;
  std::vector<Tasks> users_;
  std::vector<std::uint32_t> waiting_;
  std::vector<std::uint32_t> height_;
  std::vector<std::uint32_t> block_of_;
  std::vector<std::map<std::uint32_t, Tasks>> ready_;                   // by shape, then height
  std::priority_queue<std::pair<std::uint32_t, std::uint32_t>> queue_;  // height, ~task
  std::uint32_t block_ = 0;
  std::size_t block_size_ = 0;
};

}  // namespace

void schedule(const expr::Graph& graph, Plan& plan) {
  Scheduler(graph, plan).run();
}

}  // namespace kermack::jit
