#include "model/spec/definition.hpp"

#include <algorithm>

namespace kermack::model {

double data_end(const Definition& definition) {
  double end = definition.start;
  for (const Observation& observation : definition.observations) {
    for (const Row& row : observation.rows) end = std::max({end, row.time, row.to});
  }
  return end;
}

}  // namespace kermack::model
