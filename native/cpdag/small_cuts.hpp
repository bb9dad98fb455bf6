// Cuts on four or five vertices, found without a solver.
//
// A path, seen on a few vertices only, is a path between the subgraphs on those. On so few, a class
// of DAGs is a set of vertex orders that fits in some words, and every path can be tried. That asks
// just what the formula of a cut asks (encodings/schedule.py), so a certificate can refute it.
#pragma once

#include "core/limits.hpp"
#include "core/sparse_graph.hpp"

namespace posetdist {

using PairExtras = std::vector<std::pair<Pair, int>>;  // each pair with its smaller vertex first

// Minimal cuts that these extras miss, no two with a pair in common. The graphs are DAGs. Each cut
// lies on `size` of the given vertices, and has no pair of two parents, which is another block's.
// It looks at the first 64 vertices and at `most_sets` sets only, so it may miss some.
std::vector<PairExtras> small_cuts(const SparseGraph& a, const SparseGraph& b,
                                   const std::vector<int>& block, const std::vector<int>& parents,
                                   const PairExtras& extras, int size, long most_sets,
                                   Limits& limits);

}  // namespace posetdist
