// The first attempt at a CPDAG distance: in each block, an optimum of the seed cuts and a greedy
// search for a path of just that length. On most real pairs that settles every block, and no solver
// starts.
#pragma once

#include "core/limits.hpp"
#include "core/sparse_graph.hpp"
#include "cpdag/dag_step.hpp"

namespace posetdist {

struct SeedSearch {
  struct Block {
    std::vector<int> vertices;
    int least_extra = 0;
    bool solved = false;
    std::vector<DagStep> steps;  // a shortest path, if it is solved
  };

  SeedSearch(const SparseGraph& first_cpdag, const SparseGraph& second_cpdag, Limits& limits);

  SparseGraph first_dag;
  SparseGraph second_dag;
  std::vector<Block> blocks;  // those in which the DAGs differ
  int lower = 0;
  bool solved = true;
};

}  // namespace posetdist
