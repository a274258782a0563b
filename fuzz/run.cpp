// The files of a run folder, past their checksums: run.json, summary.csv, the draws, and the
// checkpoint, to which the input is both a whole file and an entry.
#include <array>

#include "fuzz/harness.hpp"
#include "run/chain_file.hpp"
#include "run/checkpoint.hpp"
#include "run/damage.hpp"
#include "run/index.hpp"

namespace kermack::fuzz {
namespace {

void read_checkpoint(const std::string& input) {
  const std::string file = folder().path("checkpoint.bin");
  run::Checkpoint(file, 0, input).add(1, input);
  run::Checkpoint reopened(file, 0, run::Checkpoint::read(folder().path(""), "checkpoint.bin"));
  require(reopened.find(1) == input, "an entry is lost");
  std::vector<std::vector<double>> points;
  std::string text;
  Transfer(input.substr(input.find('\n') + 1))(points)(text);
}

}  // namespace
}  // namespace kermack::fuzz

void kermack::fuzz::read(const std::string& input) {
  try {
    if (input.starts_with('{')) {
      const run::Index index = run::parse_index(input, "run");
      for (const auto& file : index.files) require(run::is_inside_name(file.first), "a way out");
      run::with_manifest(input, index.files);
    } else if (input.starts_with("Kermack")) {
      read_checkpoint(input);
    } else if (input.starts_with("variable")) {
      run::parse_summary(input);
    } else {
      const std::array<std::string, 3> headers{"beta", "reported.1", "reported.2"};
      run::parse_chain(input, std::span(headers).first(input.starts_with('#') ? 3 : 1));
    }
  } catch (const run::Damage&) {
    return;  // which `Run` turns into an InputError
  }
}
