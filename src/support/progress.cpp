#include "support/progress.hpp"

#include <mutex>

namespace kermack {

void Execution::spread(std::string_view stage, std::size_t count, const Task& task) const {
  if (!on_progress) return ledger.spread(count, threads, task);
  constexpr double interval = 0.1;
  const Stopwatch watch;
  std::mutex lock;
  std::size_t done = 0;
  double last = 0;
  on_progress({stage, 0, count});
  ledger.spread(count, threads, [&](std::size_t index, std::size_t worker) {
    task(index, worker);
    const std::lock_guard guard(lock);
    ++done;
    const double now = watch.seconds();
    if (now < last + interval) return;
    last = now;
    on_progress({stage, done, count, 0, now * static_cast<double>(count - done) / done});
  });
}

}  // namespace kermack
