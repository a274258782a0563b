// Doing a command's work and keeping the result: the claim on its folder, the checkpoint, the ranks
// of a cluster and the report.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "api/execute.hpp"
#include "support/cluster.hpp"

namespace kermack::api {

inline constexpr const char* page_name = "report.html";

std::string path_in(const std::string& folder, const std::string& name);
void show_folder_warnings(const std::vector<std::string>& warnings, Caller& caller);

using Work = std::function<commands::CommandResult(const Execution&)>;

/// On a cluster every rank has one, and only the first writes.
class Production {
 public:
  /// The command, and the folders that it writes and reads. All ranks must agree on these.
  struct Purpose {
    std::string command;
    std::string out;
    std::vector<std::string> runs;
  };

  /// Calls `command` with a production, on every rank.
  static RunOutcome run(const Purpose& purpose, const Options& options, Caller& caller,
                        const std::function<RunOutcome(Production&)>& command);

  /// Makes the plan's run in `folder`. With `resuming`, it goes on from the checkpoint there.
  RunOutcome make(const execution::Plan& plan, const std::string& folder, bool resuming);
  /// Keeps the result in the run `out`, or else in the first run that is read. With `refitting`,
  /// the work gets a checkpoint.
  RunOutcome derive(const run::Inputs& inputs, bool refitting, const Work& work);

  [[nodiscard]] bool is_first() const { return !cluster_ || cluster_->is_first(); }

 private:
  using Keep = std::function<std::vector<std::string>(commands::CommandResult)>;

  Production(const Purpose& purpose, const Options& options, Caller& caller)
      : purpose_(purpose), options_(options), caller_(caller) {}
  /// `give_up` follows bad input in the work, which no second try would mend.
  RunOutcome finish(const Work& work, Journal* journal, const std::string& folder, const Keep& keep,
                    const std::function<void()>& give_up);

  const Purpose& purpose_;
  const Options& options_;
  Caller& caller_;
  std::unique_ptr<Cluster> cluster_;
  bool left_ = false;
};

}  // namespace kermack::api
