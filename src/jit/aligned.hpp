// Arrays that start on a cache line, so that vector loads do not straddle two.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace kermack::jit {

template <class T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::size_t line = 64;

  CacheLineAllocator() = default;
  template <class U>
  explicit CacheLineAllocator(const CacheLineAllocator<U>& /*other*/) {}

  /// Allocates whole cache lines, so that two threads' arrays never share one.
  T* allocate(std::size_t count) {
    const std::size_t bytes = (count * sizeof(T) + line - 1) / line * line;
    return static_cast<T*>(::operator new(bytes, std::align_val_t(line)));
  }
  void deallocate(T* block, std::size_t /*count*/) {
    ::operator delete(block, std::align_val_t(line));
  }
  bool operator==(const CacheLineAllocator&) const = default;
};

using Aligned = std::vector<double, CacheLineAllocator<double>>;

}  // namespace kermack::jit
