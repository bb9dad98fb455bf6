// The lattice test.
//
// A finite poset with a least and a greatest element is a lattice if every two covers of one
// element have a join (Bjorner, Edelman and Ziegler 1990). With a greatest element added on top,
// the same test tells whether a poset is a meet semi-lattice.
#pragma once

#include "enumeration/hasse_diagram.hpp"

namespace posetdist {

// Two covers of one graph that have no join, and then two of their minimal common upper bounds if
// they have any. With `bounded_only` they must have some. Empty if there are no such covers.
std::vector<int> covers_without_join(const HasseDiagram& diagram, bool bounded_only,
                                     Limits& limits);

}  // namespace posetdist
