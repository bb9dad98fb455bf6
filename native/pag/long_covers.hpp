// An exhaustive search for the covers of PAGs that are no unit steps.
#pragma once

#include "pag/mag.hpp"

namespace posetdist::pag {

struct Cover {
  Mag lower;
  Mag upper;
};

// Every long cover on n vertices is a relabelling of one of these. n is at most 6.
std::vector<Cover> long_covers(int n, bool first_only, Limits& limits);

}  // namespace posetdist::pag
