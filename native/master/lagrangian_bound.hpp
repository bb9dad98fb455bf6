// A lower bound for the master problem, from its Lagrangian relaxation.
//
// Give each cut a weight w >= 0. A solution meets every cut at least once, so it costs at least the
// sum of w, plus for each item the least over y of y less the weight that y meets. That holds for
// any weights. Subgradient steps only move them towards the LP dual, where the bound is best.
#pragma once

#include "master/subproblem.hpp"

namespace posetdist {

// Stops early if the bound reaches `goal`. Starts from the cuts' weights, and leaves the best ones
// there. `profit` has a place for each item, and gets the weight that its first unit meets.
int lagrangian_bound(Subproblem& problem, int goal, std::vector<double>& profit, Limits& limits);

}  // namespace posetdist
