// One step of a path between CPDAGs, told by what it does to a DAG of each.
#pragma once

#include "core/marks.hpp"

namespace posetdist {

// Where a path may change between going down and going up.
enum class Turn { anywhere, at_bottom, at_top };

struct DagStep {
  Marks reversals;  // first reverse these arcs, which stays within the equivalence class
  Mark arc;         // then add or remove this one
  bool add;
};

}  // namespace posetdist
