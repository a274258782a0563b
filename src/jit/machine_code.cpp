#include "jit/machine_code.hpp"

#include <llvm-c/Core.h>
#include <llvm-c/Error.h>
#include <llvm-c/IRReader.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/Target.h>
#include <llvm-c/TargetMachine.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <list>
#include <mutex>
#include <stdexcept>

#include "support/error.hpp"

namespace kermack::jit {
namespace {

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

std::string take_message(char* message) {
  const Owned<char> owned(message, LLVMDisposeMessage);
  return message != nullptr ? message : "";
}

[[noreturn]] void fail_in_llvm(const std::string& message) {
  throw std::runtime_error("cannot generate machine code: " + message);
}

void check(LLVMErrorRef error) {
  if (error == nullptr) return;
  const Owned<char> message(LLVMGetErrorMessage(error), LLVMDisposeErrorMessage);
  fail_in_llvm(message.get());
}

/// The process has one of these, which is never freed because code may be in use until exit.
LLVMOrcLLJITRef linker() {
  static LLVMOrcLLJITRef jit = [] {
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    LLVMOrcLLJITRef made = nullptr;
    check(LLVMOrcCreateLLJIT(&made, nullptr));
    return made;
  }();
  return jit;
}

std::mutex& linker_lock() {
  static auto* lock = new std::mutex;
  return *lock;
}

const std::string& host_features() {
  static const std::string features = take_message(LLVMGetHostCPUFeatures());
  return features;
}

Owned<LLVMOpaqueTargetMachine> make_target_machine(const std::string& cpu) {
  static const std::string host = take_message(LLVMGetHostCPUName());
  const char* triple = LLVMOrcLLJITGetTripleString(linker());
  LLVMTargetRef target = nullptr;
  char* message = nullptr;
  if (LLVMGetTargetFromTriple(triple, &target, &message) != 0) fail_in_llvm(take_message(message));
  return {LLVMCreateTargetMachine(target, triple, (cpu.empty() ? host : cpu).c_str(),
                                  cpu.empty() ? host_features().c_str() : "", LLVMCodeGenLevelLess,
                                  LLVMRelocPIC, LLVMCodeModelSmall),
          LLVMDisposeTargetMachine};
}

/// No optimisation passes run: the graph has done their work, and loops arrive vectorised.
LLVMMemoryBufferRef make_object(const std::string& text, const std::string& cpu,
                                const std::string& symbol) {
  const Owned<LLVMOpaqueTargetMachine> machine = make_target_machine(cpu);
  const Owned<LLVMOpaqueContext> context(LLVMContextCreate(), LLVMContextDispose);
  LLVMModuleRef parsed = nullptr;
  char* message = nullptr;
  LLVMMemoryBufferRef source =
      LLVMCreateMemoryBufferWithMemoryRange(text.c_str(), text.size(), "kernel", 1);
  if (LLVMParseIRInContext(context.get(), source, &parsed, &message) != 0) {
    fail_in_llvm(take_message(message));
  }
  const Owned<LLVMOpaqueModule> module(parsed, LLVMDisposeModule);
  LLVMSetTarget(parsed, LLVMOrcLLJITGetTripleString(linker()));
  LLVMSetValueName2(LLVMGetNamedFunction(parsed, "entry"), symbol.c_str(), symbol.size());
  LLVMMemoryBufferRef object = nullptr;
  if (LLVMTargetMachineEmitToMemoryBuffer(machine.get(), parsed, LLVMObjectFile, &message,
                                          &object) != 0) {
    fail_in_llvm(take_message(message));
  }
  return object;
}

}  // namespace

unsigned vector_width(const std::string& cpu) {
  if (cpu.empty()) {
    const auto has = [](const char* feature) {
      return (host_features() + ",").find(feature) != std::string::npos;
    };
    return has("+avx512f,") ? 8 : has("+avx,") ? 4 : 2;
  }
  if (cpu == "x86-64" || cpu == "x86-64-v2") return 2;
  if (cpu == "x86-64-v3") return 4;
  if (cpu == "x86-64-v4") return 8;
  throw InputError("KERMACK_CPU is `" + cpu + "`, which is not a level of x86-64",
                   "use x86-64, x86-64-v2, x86-64-v3 or x86-64-v4, or unset it");
}

MachineCode::MachineCode(const std::string& text, const std::string& cpu) {
  static std::atomic<std::size_t> made = 0;
  const std::string symbol = "kernel" + std::to_string(made++);
  LLVMMemoryBufferRef object = make_object(text, cpu, symbol);

  const std::lock_guard lock(linker_lock());
  tracker_ = LLVMOrcJITDylibCreateResourceTracker(LLVMOrcLLJITGetMainJITDylib(linker()));
  check(LLVMOrcLLJITAddObjectFileWithRT(linker(), tracker_, object));
  LLVMOrcExecutorAddress address = 0;
  check(LLVMOrcLLJITLookup(linker(), &address, symbol.c_str()));
  entry_ = reinterpret_cast<void*>(address);  // NOLINT(performance-no-int-to-ptr)
}

MachineCode::~MachineCode() {
  const std::lock_guard lock(linker_lock());
  LLVMConsumeError(LLVMOrcResourceTrackerRemove(tracker_));
  LLVMOrcReleaseResourceTracker(tracker_);
}

std::shared_ptr<const MachineCode> MachineCode::compile(const std::string& text,
                                                        const std::string& cpu) {
  constexpr std::size_t remembered = 48;
  using Entry = std::pair<std::string, std::shared_ptr<const MachineCode>>;
  static auto* recent = new std::list<Entry>;  // outlives LLVM's own statics
  static std::mutex recent_lock;
  std::string key = cpu + '\n' + text;
  {
    const std::lock_guard lock(recent_lock);
    const auto found = std::find_if(recent->begin(), recent->end(),
                                    [&](const Entry& entry) { return entry.first == key; });
    if (found != recent->end()) {
      recent->splice(recent->begin(), *recent, found);
      return found->second;
    }
  }
  auto code = std::make_shared<const MachineCode>(text, cpu);
  const std::lock_guard lock(recent_lock);
  recent->emplace_front(std::move(key), code);
  if (recent->size() > remembered) recent->pop_back();
  return code;
}

}  // namespace kermack::jit
