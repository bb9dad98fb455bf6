// What the choices of a greedy attempt depend on, at one vertex.
#pragma once

#include <cstdint>

namespace posetdist {

struct Salt {
  uint64_t value;
  // A pair is dropped from both sides if it can be, unless both its ends prefer edges. An edge that
  // stays may cover an arc that has to be reversed.
  bool prefers_edges = false;
};

}  // namespace posetdist
