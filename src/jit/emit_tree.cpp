// The code of one tree, at any vector width.
#include <fmt/core.h>

#include "jit/emit.hpp"

namespace kermack::jit {
namespace {

/// Calls the same routine that `expr::Evaluator` uses, once for each lane.
Reg call_by_lane(expr::Op op, std::span<const Reg> operands) {
  Ir& ir = *operands[0].ir;
  std::vector<Reg> lanes;
  for (unsigned place = 0; place < operands[0].width; ++place) {
    std::vector<Reg> scalars;
    for (const Reg& operand : operands) scalars.push_back(lane(operand, place));
    scalars.resize(3, ir.number(0, 1));
    lanes.push_back(
        ir.assign(Type::number, 1,
                  fmt::format("call double inttoptr (i64 {} to ptr)({}, {}, {})",
                              reinterpret_cast<std::uintptr_t>(info(op).evaluate),
                              scalars[0].typed(), scalars[1].typed(), scalars[2].typed())));
  }
  return vector_of(lanes, operands[0].width);
}

Reg emit_operation(expr::Op op, std::span<const Reg> x, bool inline_functions) {
  using expr::Op;
  switch (op) {
    case Op::add:
      return x[0] + x[1];
    case Op::subtract:
      return x[0] - x[1];
    case Op::multiply:
      return x[0] * x[1];
    case Op::divide:
      return x[0] / x[1];
    case Op::negate:
      return x[0].ir->assign(Type::number, x[0].width, "fneg " + x[0].typed());
    case Op::abs:
      return x[0].ir->intrinsic("fabs", x[0]);
    case Op::sqrt:
      return x[0].ir->intrinsic("sqrt", x[0]);
    case Op::min:
    case Op::max: {
      const Reg chosen = select(compare(op == Op::min ? "olt" : "ogt", x[0], x[1]), x[0], x[1]);
      return select(compare("uno", x[0], x[0]), x[0], chosen);
    }
    case Op::less:
      return compare("olt", x[0], x[1]);
    case Op::less_equal:
      return compare("ole", x[0], x[1]);
    case Op::equal:
      return compare("oeq", x[0], x[1]);
    case Op::select:
      return select(x[0], x[1], x[2]);
    case Op::frozen:
      return x[0];
    default:
      return inline_functions && has_vector_code(op) ? vector_function(op, x[0])
                                                     : call_by_lane(op, x);
  }
}

}  // namespace

Reg emit_tree(const Shape& shape, unsigned width, bool inline_functions,
              const std::function<Reg(const Item&, std::size_t)>& leaf) {
  std::vector<Reg> stack;
  std::size_t leaves = 0;
  for (const Item& item : shape.items) {
    const auto arity = static_cast<std::size_t>(info(item.op).arity);
    if (arity == 0) {
      stack.push_back(splat(leaf(item, leaves++), width));
      continue;
    }
    const std::span<Reg> operands = std::span(stack).last(arity);
    for (std::size_t i = 0; i < arity; ++i) {
      const bool is_condition = item.op == expr::Op::select && i == 0;
      operands[i] = convert(operands[i], is_condition ? Type::mask : Type::number);
    }
    Reg value = emit_operation(item.op, operands, inline_functions);
    stack.resize(stack.size() - arity);
    stack.push_back(std::move(value));
  }
  return convert(stack.back(), Type::number);
}

std::size_t estimated_instructions(const Shape& shape) {
  constexpr std::size_t in_a_function = 60;
  const bool costly = !shape.items.empty() && is_function(shape.items.back().op);
  return shape.items.size() + (costly ? in_a_function : 0);
}

}  // namespace kermack::jit
