// The master problem: the least total of extras y such that every cut has a term with
// y(item) >= demand.
#pragma once

#include <optional>
#include <vector>

#include "core/limits.hpp"

namespace posetdist {

struct Term {
  int item, demand;
};
using Cuts = std::vector<std::vector<Term>>;
using Spending = std::vector<int>;  // each item as often as its extra

// An optimum, given that none is below `floor`. `start` is a guess, which need not meet the cuts.
// Every cut must have a term. Gives up after `most_nodes` branches, if that is not negative.
std::optional<Spending> hitting_set(const Cuts& cuts, Watch& watch, int floor = 0,
                                    const Spending& start = {}, long most_nodes = -1);

}  // namespace posetdist
