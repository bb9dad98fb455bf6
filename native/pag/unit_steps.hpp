// A unit step adds or deletes one edge of a MAG so that a MAG results. Which classes it leads to
// depends on the member that it starts from, so all the members are listed.
#pragma once

#include "pag/mag.hpp"

namespace posetdist::pag {

// Visits the MAGs that come of toggling one of `pairs` in any MAG equivalent to `mag`, until
// `visit` returns true. Returns whether it did.
bool any_unit_step(const Mag& mag, PackedGraph pairs, Limits& limits,
                   const std::function<bool(const Mag&)>& visit);

// One MAG of each class that is a unit step away.
std::vector<Mag> unit_steps(const Mag& mag, bool upward, Limits& limits);

}  // namespace posetdist::pag
