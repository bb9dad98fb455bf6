// One step of a path between CPDAGs, told by what it does to a DAG of each.
#pragma once

#include "core/marks.hpp"

namespace posetdist {

struct DagStep {
  Marks reversals;  // first reverse these arcs, which stays within the equivalence class
  Mark arc;         // then add or remove this one
  bool add;
};

}  // namespace posetdist
