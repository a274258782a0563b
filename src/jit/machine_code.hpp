// LLVM's intermediate code, as text, made into code that this process can run.
#pragma once

#include <memory>
#include <string>

struct LLVMOrcOpaqueResourceTracker;

namespace kermack::jit {

/// How many doubles a vector register holds. An empty `cpu` is the host.
unsigned vector_width(const std::string& cpu);

/// Owns the executable code of one function, and frees it on destruction.
class MachineCode {
 public:
  /// Compiles `text`, which must define the function `@entry`. Recent results are cached, so that
  /// fitting one model many times compiles its equations once. It is safe to call from several
  /// threads.
  static std::shared_ptr<const MachineCode> compile(const std::string& text,
                                                    const std::string& cpu);

  MachineCode(const std::string& text, const std::string& cpu);
  MachineCode(const MachineCode&) = delete;
  MachineCode& operator=(const MachineCode&) = delete;
  ~MachineCode();

  [[nodiscard]] void* entry() const { return entry_; }

 private:
  LLVMOrcOpaqueResourceTracker* tracker_ = nullptr;
  void* entry_ = nullptr;
};

}  // namespace kermack::jit
