// Writing LLVM's intermediate code as text: registers, arithmetic, memory and control flow.
#pragma once

#include <cstdint>
#include <functional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace kermack::jit {

class Ir;

/// In LLVM's terms these are double, i1, i64 and i32.
enum class Type : std::uint8_t { number, mask, bits, index };

/// A register or literal: a scalar if `width` is 1, else a vector.
struct Reg {
  Ir* ir = nullptr;
  std::string name;
  Type type = Type::number;
  unsigned width = 1;

  [[nodiscard]] std::string type_name() const;
  [[nodiscard]] std::string typed() const { return type_name() + ' ' + name; }
};

/// The body of the function being written.
class Ir {
 public:
  /// Writes `%new = text`.
  Reg assign(Type type, unsigned width, std::string_view text);
  void statement(std::string_view text);

  Reg numbers(std::span<const double> values);
  Reg number(double value, unsigned width);
  Reg integer(std::int64_t value, unsigned width = 1);

  /// `base` names a pointer, and `at` is an offset in elements, given as a scalar of type `bits`.
  Reg load(Type type, unsigned width, const std::string& base, const Reg& at, bool never_written);
  void store(const Reg& value, const std::string& base, const Reg& at);
  std::string address(Type type, const std::string& base, const Reg& at);
  /// Calls one of LLVM's floating-point intrinsics, such as `sqrt`.
  Reg intrinsic(std::string_view name, const Reg& operand);
  Reg sum_lanes(const Reg& vector);

  /// Emits a loop that runs `body` for `first`, `first + stride`, ... while the counter is below
  /// `end`, and at least once. The body updates `carried`, the values that pass from one iteration
  /// to the next. `loop` returns their final values.
  using Body = std::function<void(const Reg& counter, std::vector<Reg>& carried)>;
  std::vector<Reg> loop(const Reg& first, const Reg& end, std::int64_t stride,
                        std::vector<Reg> carried, const Body& body);
  /// Computes `select(mask, rare(), usual)`, but runs the code of `rare` only if some lane needs
  /// it.
  Reg where_any(const Reg& mask, const std::function<Reg()>& rare, const Reg& usual);
  /// Emits code that returns 0 from the function if `status`, which has the type `index`, is 0.
  void return_if_zero(const Reg& status);

  /// Returns the text written so far, and starts an empty body.
  std::string take_body();
  [[nodiscard]] std::string declarations() const;
  [[nodiscard]] std::size_t instructions() const { return instructions_; }

 private:
  std::string fresh_name(char prefix);
  void start_block(const std::string& label);

  std::string body_;
  std::string block_ = "entry";
  std::set<std::string> declarations_;
  std::size_t names_ = 0;
  std::size_t instructions_ = 0;
};

Reg splat(const Reg& scalar, unsigned width);
/// Packs scalars into a vector. The last scalar fills any lanes that remain.
Reg vector_of(std::span<const Reg> scalars, unsigned width);
Reg lane(const Reg& vector, unsigned place);
/// Converts by value between a number and a mask, or from an index to bits.
Reg convert(const Reg& value, Type type);
/// Casts between a number and bits, keeping the bit pattern.
Reg reinterpret(const Reg& value);
/// Emits an LLVM instruction such as `fadd contract`, `shl` or `and`.
Reg binary(std::string_view instruction, const Reg& a, const Reg& b);
/// Compares numbers by one of LLVM's floating-point predicates, such as `olt`.
Reg compare(std::string_view predicate, const Reg& a, const Reg& b);
Reg select(const Reg& mask, const Reg& a, const Reg& b);

/// Returns a constant of the same width as `like`.
inline Reg same(const Reg& like, double value) {
  return like.ir->number(value, like.width);
}

Reg operator+(const Reg& a, const Reg& b);
Reg operator-(const Reg& a, const Reg& b);
Reg operator*(const Reg& a, const Reg& b);
Reg operator/(const Reg& a, const Reg& b);

}  // namespace kermack::jit
