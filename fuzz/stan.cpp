// Stan programs, run as far as their density. What follows a line `---` is the data.
#include "frontend/stan/data.hpp"
#include "frontend/stan/load.hpp"
#include "fuzz/harness.hpp"

void kermack::fuzz::read(const std::string& input) {
  static const std::string part =
      folder().write("part.stan", "real half(real x) { return x / 2; }");
  if (may_leave_folder(input)) return;
  const std::size_t end = input.find("\n---\n");
  const auto source = table::decode_text(folder().path("model.stan"), input.substr(0, end)).source;
  unless_refused([&] { stan::parse_data(source); });
  stan::LoadOptions options;
  if (end != std::string::npos) options.data = folder().write("data", input.substr(end + 5));
  for (const Problem& warning : stan::load(source, options).warnings) describe(warning);
}
