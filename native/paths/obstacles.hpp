// Small sets of vertices on which some extras leave no up-down path.
//
// A path, seen on a few vertices only, is a path between the subgraphs on those. On so few, all
// orders can be tried. This only tells the schedule formula where to look for a cheap, strong cut.
#pragma once

#include "paths/twin_dags.hpp"

namespace posetdist {

// The smallest set that these tries find, or an empty one.
std::vector<int> find_obstacle(TwinDags dags, const Pairs& extras, int tries, uint64_t seed,
                               Limits& limits);

}  // namespace posetdist
