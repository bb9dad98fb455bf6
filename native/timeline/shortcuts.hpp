// Shortens a path of unit steps between MPDAGs with long covers. It only supplies an upper bound.
#pragma once

#include "core/limits.hpp"
#include "core/marks.hpp"

namespace posetdist::timeline {

// A path of covers with the same ends as `path`, and no more steps. It stops at `floor` steps, or
// after `attempts` changes of plan in a row that gain nothing.
Steps shortened(int n, const Marks& start, const Steps& path, size_t floor, long attempts,
                unsigned seed, Limits& limits);

}  // namespace posetdist::timeline
