// Solves the master problem exactly: local search for a first solution, then branch and reduce.
#pragma once

#include <optional>

#include "core/limits.hpp"
#include "master/cuts.hpp"

namespace posetdist {

// An optimum, given that none is below `floor`. `start` is a guess, which need not meet the cuts.
// Every cut must have a term. Gives up after `most_branches`, if that is not negative.
std::optional<Spending> hitting_set(const Cuts& cuts, Limits& limits, int floor = 0,
                                    const Spending& start = {}, long most_branches = -1);

}  // namespace posetdist
