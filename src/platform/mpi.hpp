// The few MPI calls that Kermack makes, on all ranks of the launch.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace kermack::platform {

/// Whether this build has an MPI library.
bool has_mpi();

/// Calls may come from any thread, but only one at a time.
class Communicator {
 public:
  struct Message {
    int sender;
    int tag;
    std::string bytes;
  };

  /// Starts MPI. Null unless `mpirun` or `srun` launched several ranks, and nothing else in this
  /// process has started MPI. Throws if the library does not allow threads.
  static std::unique_ptr<Communicator> start();

  virtual ~Communicator() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;

  virtual void send(const std::string& bytes, int to, int tag) = 0;
  /// Waits for the message.
  virtual std::string receive(int from, int tag) = 0;
  /// Any message that has arrived.
  virtual std::optional<Message> poll() = 0;

  /// Every rank must make these calls. The first says whether all gave the same token, the second
  /// gives all the bytes of rank 0, and the third ends MPI.
  virtual bool all_agree(std::uint64_t token) = 0;
  virtual void broadcast(std::string& bytes) = 0;
  virtual void finish() = 0;
};

}  // namespace kermack::platform
