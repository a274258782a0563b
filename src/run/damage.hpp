// The signal that one of a run's files is not as it was written.
#pragma once

#include <stdexcept>

namespace kermack::run {

/// `Run` turns this exception into an InputError that names the folder.
class Damage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace kermack::run
