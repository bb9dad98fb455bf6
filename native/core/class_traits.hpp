// All that the native core knows of a class of graphs. The classes are declared in Python.
#pragma once

#include "core/tiers.hpp"

namespace posetdist {

// What a graph stands for, which decides the order and the covers.
enum class Family {
  subgraph,  // itself, so the order is inclusion of edges
  cpdag,     // the conditional independences of an equivalence class
  mpdag,     // the causal models of several equivalent DAGs
  pag,       // the m-separations of an equivalence class of MAGs
};

struct ClassTraits {
  Family family;
  bool forest = false;  // the skeleton has no cycle
  // Only the subgraph family reads these two. Its edges are undirected unless `directed` is set.
  bool directed = true;
  bool bidirected = false;
  Tiers tiers = {};  // only the searches among CPDAGs read these
};

}  // namespace posetdist
