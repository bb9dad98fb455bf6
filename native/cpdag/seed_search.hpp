// The fast path for CPDAGs: in each block, the seed cuts' optimum and a guided search for a path
// of just that length. On most real pairs that settles every block, and no solver starts.
#pragma once

#include "core/limits.hpp"
#include "core/sparse_graph.hpp"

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

  // A `brief` run leaves a block open once its hitting set has had about a tenth of a second's
  // work.
  Quick(const Sparse& first_cpdag, const Sparse& second_cpdag, Watch& watch, bool brief = false);

  Sparse a, b;                // a DAG of each graph
  std::vector<Block> blocks;  // those in which the DAGs differ
  int lower = 0;
  bool solved = true;
  bool cut_short = false;  // a run that is not brief may get further
};

}  // namespace posetdist
