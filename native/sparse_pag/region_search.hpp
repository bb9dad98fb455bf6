// A distance in unit steps between PAGs, without a solver: in each region, an optimum of the cuts
// and a greedy search for a path that spends no more.
//
// A *region* is a component of the pairs on which two members differ and the pairs that cuts name.
// No two regions share a cut's pair, so their optima add up to a lower bound. That they also have
// independent paths is only a hope: each move is tested on the whole graph.
#pragma once

#include "sparse_pag/direct_cuts.hpp"
#include "sparse_pag/greedy_walk.hpp"

namespace posetdist::pag {

struct RegionSearch {
  // `cuts` are those beyond the seeds, and `guess` has extras that may well have a path.
  RegionSearch(int n, const Drawing& a, const Drawing& b, PathShape shape,
               const std::vector<PairCut>& cuts, const Pairs& guess, int attempts, Limits& limits);

  std::vector<Edge> start;         // a member of a
  std::vector<PairCut> path_cuts;  // those from discriminating paths, which the bound rests on too
  int lower = 0;
  std::optional<std::vector<MagStep>> steps;  // the best path found
  // The vertices of each region that spent over its bound. None if a master was too hard to solve.
  std::vector<std::vector<int>> open;
};

}  // namespace posetdist::pag
