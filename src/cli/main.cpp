// The `kermack` program.
#include "cli/invoke.hpp"

int main(int argc, char** argv) {
  return kermack::cli::run_program(argc, argv);
}
