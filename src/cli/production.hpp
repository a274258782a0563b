// Doing a command's work and keeping the result: the claim on its folder, the checkpoint, the ranks
// of a cluster, the report and the printing.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "cli/arguments.hpp"
#include "execution/job.hpp"
#include "support/cluster.hpp"

namespace kermack::cli {

inline constexpr const char* page_name = "report.html";

std::string path_in(const std::string& folder, const std::string& name);
void show_folder_warnings(const std::vector<std::string>& warnings);

using Work = std::function<commands::CommandResult(const Execution&)>;

/// On a cluster every rank has one, and only the first writes and prints.
class Production {
 public:
  /// Calls `command` with a production, on every rank.
  static results::Verdict run(const Arguments& arguments,
                              const std::function<results::Verdict(Production&)>& command);

  /// Makes the job's run in `folder`. With `resuming`, it goes on from the checkpoint there.
  results::Verdict make(const execution::Job& job, const std::string& folder, bool resuming);
  /// Keeps the result in the run `--out`, or else in the first run of the arguments.
  results::Verdict derive(const run::Inputs& inputs, const Work& work);

  [[nodiscard]] bool is_first() const { return !cluster_ || cluster_->is_first(); }

 private:
  using Keep = std::function<std::vector<std::string>(commands::CommandResult)>;

  explicit Production(const Arguments& arguments) : arguments_(arguments) {}
  /// `give_up` follows bad input in the work, which no second try would mend.
  results::Verdict finish(const Work& work, Journal* journal, const std::string& folder,
                          const Keep& keep, const std::function<void()>& give_up);

  const Arguments& arguments_;
  std::unique_ptr<Cluster> cluster_;
  bool left_ = false;
};

}  // namespace kermack::cli
