// Solves the master problem exactly: local search for a first solution, then branch and reduce.
#pragma once

#include <optional>

#include "core/limits.hpp"
#include "master/cuts.hpp"

namespace posetdist {

// An optimum, given that none is below `floor`. `start` is a guess, which need not meet the cuts.
// Every cut must have a term. Each branch costs as much work as it has cuts left, and the search
// gives up after `most_work`, if that is not negative.
std::optional<Spending> hitting_set(const Cuts& cuts, Limits& limits, int floor = 0,
                                    const Spending& start = {}, long most_work = -1);

}  // namespace posetdist
