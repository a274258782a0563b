#include "jit/ir.hpp"

#include <fmt/core.h>

#include <array>
#include <bit>
#include <utility>

namespace kermack::jit {
namespace {

std::string_view element_name(Type type) {
  constexpr std::array<std::string_view, 4> names{"double", "i1", "i64", "i32"};
  return names[static_cast<std::size_t>(type)];
}

std::string type_text(Type type, unsigned width) {
  return width == 1 ? std::string(element_name(type))
                    : fmt::format("<{} x {}>", width, element_name(type));
}

std::string overload_suffix(unsigned width) {
  return width == 1 ? "f64" : fmt::format("v{}f64", width);
}

template <class Element>
Reg literal(Ir* ir, Type type, unsigned width, const Element& element) {
  if (width == 1) return {ir, element(0), type, 1};
  std::string text;
  for (unsigned i = 0; i < width; ++i) {
    text += fmt::format("{}{} {}", i == 0 ? '<' : ',', element_name(type), element(i));
  }
  return {ir, text + '>', type, width};
}

std::string exact_text(double value) {
  return fmt::format("0x{:016X}", std::bit_cast<std::uint64_t>(value));
}

}  // namespace

std::string Reg::type_name() const {
  return type_text(type, width);
}

std::string Ir::fresh_name(char prefix) {
  return prefix + std::to_string(names_++);
}

void Ir::statement(std::string_view text) {
  (body_ += text) += '\n';
  ++instructions_;
}

Reg Ir::assign(Type type, unsigned width, std::string_view text) {
  Reg made{this, '%' + fresh_name('v'), type, width};
  (body_ += made.name) += " = ";
  statement(text);
  return made;
}

Reg Ir::numbers(std::span<const double> values) {
  return literal(this, Type::number, values.size(),
                 [&](unsigned i) { return exact_text(values[i]); });
}

Reg Ir::number(double value, unsigned width) {
  return literal(this, Type::number, width, [text = exact_text(value)](unsigned) { return text; });
}

Reg Ir::integer(std::int64_t value, unsigned width) {
  return literal(this, Type::bits, width, [&](unsigned) { return std::to_string(value); });
}

std::string Ir::address(Type type, const std::string& base, const Reg& at) {
  return assign(type, 1,
                fmt::format("getelementptr inbounds {}, ptr {}, {}", element_name(type), base,
                            at.typed()))
      .name;
}

Reg Ir::load(Type type, unsigned width, const std::string& base, const Reg& at,
             bool never_written) {
  return assign(
      type, width,
      fmt::format("load {}, ptr {}, align {}{}", type_text(type, width), address(type, base, at),
                  type == Type::index ? 4 : 8, never_written ? ", !invariant.load !{}" : ""));
}

void Ir::store(const Reg& value, const std::string& base, const Reg& at) {
  statement(
      fmt::format("store {}, ptr {}, align 8", value.typed(), address(Type::number, base, at)));
}

Reg Ir::intrinsic(std::string_view name, const Reg& operand) {
  const std::string function =
      fmt::format("{} @llvm.{}.{}", operand.type_name(), name, overload_suffix(operand.width));
  declarations_.insert(fmt::format("declare {}({})\n", function, operand.type_name()));
  return assign(Type::number, operand.width, fmt::format("call {}({})", function, operand.typed()));
}

Reg Ir::sum_lanes(const Reg& vector) {
  const std::string function = "double @llvm.vector.reduce.fadd." + overload_suffix(vector.width);
  declarations_.insert(fmt::format("declare {}(double, {})\n", function, vector.type_name()));
  return assign(Type::number, 1,
                fmt::format("call reassoc {}(double -0.0, {})", function, vector.typed()));
}

void Ir::start_block(const std::string& label) {
  (body_ += label) += ":\n";
  block_ = label;
}

std::vector<Reg> Ir::loop(const Reg& first, const Reg& end, std::int64_t stride,
                          std::vector<Reg> carried, const Body& body) {
  const std::string before = block_;
  const std::string head = fresh_name('b');
  statement("br label %" + head);
  start_block(head);
  const std::size_t phi_place = body_.size();

  std::vector<Reg> initial = carried;
  for (Reg& value : carried) value.name = '%' + fresh_name('v');
  std::vector<Reg> current = carried;
  const Reg counter{this, '%' + fresh_name('v'), Type::bits};
  body(counter, carried);
  initial.push_back(first);
  current.push_back(counter);
  carried.push_back(counter + integer(stride));

  std::string phis;
  for (std::size_t i = 0; i < carried.size(); ++i) {
    phis += fmt::format("{} = phi {} [{}, %{}], [{}, %{}]\n", current[i].name,
                        current[i].type_name(), initial[i].name, before, carried[i].name, block_);
  }
  body_.insert(phi_place, phis);
  const Reg more =
      assign(Type::mask, 1, fmt::format("icmp slt {}, {}", carried.back().typed(), end.name));
  const std::string after = fresh_name('b');
  statement(fmt::format("br {}, label %{}, label %{}", more.typed(), head, after));
  start_block(after);
  carried.pop_back();
  return carried;
}

Reg Ir::where_any(const Reg& mask, const std::function<Reg()>& rare, const Reg& usual) {
  const Reg packed =
      assign(Type::bits, 1, fmt::format("bitcast {} to i{}", mask.typed(), mask.width));
  const Reg any = assign(Type::mask, 1, fmt::format("icmp ne i{} {}, 0", mask.width, packed.name));
  const std::string before = block_;
  const std::string branch = fresh_name('b');
  const std::string after = fresh_name('b');
  statement(fmt::format("br {}, label %{}, label %{}", any.typed(), branch, after));
  start_block(branch);
  const Reg mixed = select(mask, rare(), usual);
  const std::string branch_end = block_;
  statement("br label %" + after);
  start_block(after);
  return assign(usual.type, usual.width,
                fmt::format("phi {} [{}, %{}], [{}, %{}]", usual.type_name(), usual.name, before,
                            mixed.name, branch_end));
}

void Ir::return_if_zero(const Reg& status) {
  const Reg failed = assign(Type::mask, 1, fmt::format("icmp eq {}, 0", status.typed()));
  const std::string leave = fresh_name('b');
  const std::string after = fresh_name('b');
  statement(fmt::format("br {}, label %{}, label %{}", failed.typed(), leave, after));
  start_block(leave);
  statement("ret i32 0");
  start_block(after);
}

std::string Ir::take_body() {
  block_ = "entry";
  return std::exchange(body_, {});
}

std::string Ir::declarations() const {
  std::string text;
  for (const std::string& line : declarations_) text += line;
  return text;
}

Reg splat(const Reg& scalar, unsigned width) {
  if (scalar.width == width) return scalar;
  const std::string type = type_text(scalar.type, width);
  const Reg first = scalar.ir->assign(
      scalar.type, width, fmt::format("insertelement {} poison, {}, i32 0", type, scalar.typed()));
  return scalar.ir->assign(scalar.type, width,
                           fmt::format("shufflevector {}, {} poison, <{} x i32> zeroinitializer",
                                       first.typed(), type, width));
}

Reg vector_of(std::span<const Reg> scalars, unsigned width) {
  Reg vector = splat(scalars.back(), width);
  for (std::size_t i = 0; i + 1 < scalars.size(); ++i) {
    if (scalars[i].name == scalars.back().name) continue;
    vector = vector.ir->assign(
        vector.type, width,
        fmt::format("insertelement {}, {}, i32 {}", vector.typed(), scalars[i].typed(), i));
  }
  return vector;
}

Reg lane(const Reg& vector, unsigned place) {
  if (vector.width == 1) return vector;
  return vector.ir->assign(vector.type, 1,
                           fmt::format("extractelement {}, i32 {}", vector.typed(), place));
}

Reg convert(const Reg& value, Type type) {
  if (value.type == type) return value;
  if (type == Type::mask) return compare("une", value, same(value, 0));
  if (type == Type::number) return select(value, same(value, 1), same(value, 0));
  return value.ir->assign(
      type, value.width, fmt::format("sext {} to {}", value.typed(), type_text(type, value.width)));
}

Reg reinterpret(const Reg& value) {
  const Type other = value.type == Type::number ? Type::bits : Type::number;
  return value.ir->assign(
      other, value.width,
      fmt::format("bitcast {} to {}", value.typed(), type_text(other, value.width)));
}

Reg binary(std::string_view instruction, const Reg& a, const Reg& b) {
  return a.ir->assign(a.type, a.width, fmt::format("{} {}, {}", instruction, a.typed(), b.name));
}

Reg compare(std::string_view predicate, const Reg& a, const Reg& b) {
  return a.ir->assign(Type::mask, a.width,
                      fmt::format("fcmp {} {}, {}", predicate, a.typed(), b.name));
}

Reg select(const Reg& mask, const Reg& a, const Reg& b) {
  return a.ir->assign(a.type, a.width,
                      fmt::format("select {}, {}, {}", mask.typed(), a.typed(), b.typed()));
}

Reg operator+(const Reg& a, const Reg& b) {
  return binary(a.type == Type::number ? "fadd contract" : "add", a, b);
}

Reg operator-(const Reg& a, const Reg& b) {
  return binary(a.type == Type::number ? "fsub contract" : "sub", a, b);
}

Reg operator*(const Reg& a, const Reg& b) {
  return binary(a.type == Type::number ? "fmul contract" : "mul", a, b);
}

Reg operator/(const Reg& a, const Reg& b) {
  return binary("fdiv", a, b);
}

}  // namespace kermack::jit
