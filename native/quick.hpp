// The fast path for CPDAGs: in each block, the seed cuts' optimum and a guided search for a path
// of just that length. On most real pairs that settles every block, and no solver starts.
#pragma once

#include "sparse.hpp"
#include "watch.hpp"

namespace posetdist {

// Reverse some arcs within the equivalence class, then add or remove one.
struct Step {
  Marks reverse;
  Mark arc;
  bool add;
};

struct Quick {
  struct Block {
    std::vector<int> vertices;
    int least_extra = 0;
    bool solved = false;
    std::vector<Step> steps;  // a shortest path, if it is solved
  };

  Quick(const Sparse& first_cpdag, const Sparse& second_cpdag, Watch& watch);

  Sparse a, b;                // a DAG of each graph
  std::vector<Block> blocks;  // those in which the DAGs differ
  int lower = 0;
  bool solved = true;
};

}  // namespace posetdist
