// Blocks: the sets of vertices on whose order two DAGs disagree.
#pragma once

#include "core/sparse_graph.hpp"

namespace posetdist {

// The strong components of the union of two DAGs, in topological order, each of them sorted.
std::vector<std::vector<int>> find_blocks(const SparseGraph& a, const SparseGraph& b);

// A DAG of the CPDAG that follows the other graph's order where it can, so that blocks are small.
SparseGraph dag_near(const SparseGraph& cpdag, const SparseGraph& other);

}  // namespace posetdist
