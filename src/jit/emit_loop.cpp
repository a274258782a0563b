// Many trees of one shape as a loop. Narrow trees run a vector of them at a time; wide ones, whose
// lanes already fill a vector, run one at a time.
#include <algorithm>
#include <map>
#include <optional>

#include "jit/emit.hpp"

namespace kermack::jit {
namespace {

using Offsets = std::vector<std::int32_t>;

std::optional<std::int32_t> even_stride(const Offsets& offsets) {
  const std::int32_t stride = offsets[1] - offsets[0];
  for (std::size_t i = 2; i < offsets.size(); ++i) {
    if (offsets[i] - offsets[i - 1] != stride) return std::nullopt;
  }
  return stride;
}

class LoopBody {
 public:
  LoopBody(Emitter& emitter, const Step& step, Reg first, unsigned together)
      : emitter_(emitter),
        ir_(emitter.ir),
        step_(step),
        first_(std::move(first)),
        together_(together) {}

  Reg leaf(const Item& item, std::size_t number) {
    if (item.op == expr::Op::constant) return constants(number);
    Offsets offsets;
    for (const std::uint32_t task : step_.tasks) {
      const expr::Id node = emitter_.plan.tasks[task].leaves[number];
      offsets.push_back(emitter_.plan.offset(emitter_.graph, node, item.wide));
    }
    Reg& known = loaded_[{item.array, offsets}];
    if (known.ir == nullptr) known = load(item, offsets);
    return known;
  }

  void store(const Reg& value, std::uint32_t array) {
    Offsets offsets;
    for (const std::uint32_t task : step_.tasks)
      offsets.push_back(emitter_.plan.tasks[task].target);
    if (together_ == 1 || even_stride(offsets) == 1) {
      return ir_.store(value, array_name(array), offset_of_first(offsets));
    }
    const Reg table = emitter_.add_indexes(offsets) + first_;
    for (unsigned place = 0; place < together_; ++place) {
      const Reg at = emitter_.load_indexes(1, table + ir_.integer(place));
      ir_.store(lane(value, place), array_name(array), convert(at, Type::bits));
    }
  }

 private:
  Reg constants(std::size_t number) {
    std::vector<double> values;
    for (const std::uint32_t task : step_.tasks) {
      values.push_back(emitter_.graph.value(emitter_.plan.tasks[task].leaves[number]));
    }
    if (std::equal(values.begin() + 1, values.end(), values.begin()))
      return ir_.number(values[0], 1);
    return emitter_.load_numbers(together_, emitter_.add_numbers(values) + first_);
  }

  Reg offset_of_first(const Offsets& offsets) {
    if (const std::optional<std::int32_t> stride = even_stride(offsets)) {
      if (*stride == 0) return ir_.integer(offsets[0]);
      return ir_.integer(offsets[0]) + first_ * ir_.integer(*stride);
    }
    return convert(emitter_.load_indexes(1, emitter_.add_indexes(offsets) + first_), Type::bits);
  }

  Reg load(const Item& item, const Offsets& offsets) {
    const std::optional<std::int32_t> stride = even_stride(offsets);
    if (together_ == 1 || stride == 0) {
      return emitter_.load(item.array, item.wide ? emitter_.plan.lanes : 1,
                           offset_of_first(offsets));
    }
    if (stride == 1) return emitter_.load(item.array, together_, offset_of_first(offsets));
    return emitter_.gather(item.array, together_, emitter_.add_indexes(offsets) + first_);
  }

  Emitter& emitter_;
  Ir& ir_;
  const Step& step_;
  Reg first_;
  unsigned together_;
  std::map<std::pair<std::uint32_t, Offsets>, Reg> loaded_;
};

}  // namespace

void emit_loop(Emitter& emitter, const Step& step) {
  Ir& ir = emitter.ir;
  const Plan& plan = emitter.plan;
  const Shape& shape = plan.shapes[plan.tasks[step.tasks.front()].shape];
  const unsigned together = shape.wide ? 1 : plan.width;
  const auto count = static_cast<std::int64_t>(step.tasks.size());
  ir.loop(
      ir.integer(0), ir.integer(count), together, {}, [&](const Reg& counter, std::vector<Reg>&) {
        Reg first = counter;
        if (count % together != 0) {
          // The last round moves back to end with the last tree, and so computes a few twice.
          const Reg last = ir.integer(count - together);
          first = select(ir.assign(Type::mask, 1, "icmp slt " + counter.typed() + ", " + last.name),
                         counter, last);
        }
        LoopBody body(emitter, step, first, together);
        const Reg value =
            emit_tree(shape, shape.wide ? plan.lanes : together, true,
                      [&](const Item& item, std::size_t n) { return body.leaf(item, n); });
        body.store(value, shape.target_array);
      });
}

}  // namespace kermack::jit
