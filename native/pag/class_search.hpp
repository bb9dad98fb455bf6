// One round of iterative-deepening A* over the equivalence classes of MAGs.
#pragma once

#include "pag/long_covers.hpp"
#include "queries.hpp"

namespace posetdist::pag {

// A MAG of each class on a path from a to b of at most `most_steps` steps, or nothing if there is
// no such path. A step is a unit step, or any relabelling of one of `long_covers`.
std::vector<Mag> class_path(Measure measure, const Mag& a, const Mag& b,
                            const std::vector<Cover>& long_covers, int most_steps, Limits& limits);

}  // namespace posetdist::pag
