#include "platform/mpi.hpp"

#ifndef KERMACK_MPI

namespace kermack::platform {

bool has_mpi() {
  return false;
}

std::unique_ptr<Communicator> Communicator::start() {
  return nullptr;
}

}  // namespace kermack::platform

#else

#include <mpi.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <stdexcept>
#include <string_view>

namespace kermack::platform {
namespace {

bool is_launched() {
  const auto variable = [](const char* name) {
    const char* value = std::getenv(name);
    return std::string_view(value != nullptr ? value : "");
  };
  const auto several = [&](const char* name) {
    return !variable(name).empty() && variable(name) != "1";
  };
  const bool pmi = !variable("PMIX_RANK").empty() || !variable("PMI_RANK").empty();
  return variable("KERMACK_MPI") != "off" &&
         (several("OMPI_COMM_WORLD_SIZE") || several("PMI_SIZE") ||
          (pmi && several("SLURM_STEP_NUM_TASKS")));
}

std::string receive_probed(const MPI_Status& probed) {
  int size = 0;
  MPI_Get_count(&probed, MPI_BYTE, &size);
  std::string bytes(size, '\0');
  MPI_Recv(bytes.data(), size, MPI_BYTE, probed.MPI_SOURCE, probed.MPI_TAG, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return bytes;
}

class World final : public Communicator {
 public:
  World() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  void send(const std::string& bytes, int to, int tag) override {
    MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, to, tag, MPI_COMM_WORLD);
  }

  std::string receive(int from, int tag) override {
    MPI_Status status;
    MPI_Probe(from, tag, MPI_COMM_WORLD, &status);
    return receive_probed(status);
  }

  std::optional<Message> poll() override {
    int waiting = 0;
    MPI_Status status;
    // A look that finds nothing is also what makes the library fetch new messages.
    for (int look = 0; look < 2 && waiting == 0; ++look) {
      MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &waiting, &status);
    }
    if (waiting == 0) return std::nullopt;
    return Message{status.MPI_SOURCE, status.MPI_TAG, receive_probed(status)};
  }

  bool all_agree(std::uint64_t token) override {
    std::array<std::uint64_t, 2> ends{token, ~token};
    MPI_Allreduce(MPI_IN_PLACE, ends.data(), 2, MPI_UINT64_T, MPI_MAX, MPI_COMM_WORLD);
    return ends[0] == token && ends[1] == ~token;
  }

  void broadcast(std::string& bytes) override {
    constexpr std::size_t piece = std::size_t{1} << 30U;
    std::uint64_t length = bytes.size();
    MPI_Bcast(&length, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    bytes.resize(length);
    for (std::size_t from = 0; from < length; from += piece) {
      MPI_Bcast(&bytes[from], static_cast<int>(std::min(piece, length - from)), MPI_BYTE, 0,
                MPI_COMM_WORLD);
    }
  }

  void finish() override { MPI_Finalize(); }

 private:
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace

bool has_mpi() {
  return true;
}

std::unique_ptr<Communicator> Communicator::start() {
  int used = 0;
  if (!is_launched() || MPI_Initialized(&used) != MPI_SUCCESS || used != 0) return nullptr;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  if (provided < MPI_THREAD_SERIALIZED) {
    throw std::runtime_error("this MPI library does not allow threads");
  }
  return std::make_unique<World>();
}

}  // namespace kermack::platform

#endif
