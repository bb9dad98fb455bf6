// Graphs as lists of marks, the form in which they cross to Python and back.
// u -> v is the mark (u, v). u -- v is both (u, v) and (v, u).
#pragma once

#include <algorithm>
#include <cassert>
#include <iterator>
#include <stdexcept>
#include <utility>
#include <vector>

namespace posetdist {

using Mark = std::pair<int, int>;
using Marks = std::vector<Mark>;
using Pair = std::pair<int, int>;  // two vertices, with no direction meant
using Pairs = std::vector<Pair>;
using Steps = std::vector<Marks>;  // for each step, the marks that it toggles

inline Pair ordered_pair(int u, int v) { return {std::min(u, v), std::max(u, v)}; }

// Marks come from outside, so this is checked in every build.
inline void require_mark(int n, int u, int v) {
  if (u < 0 || v < 0 || u >= n || v >= n || u == v) {
    throw std::invalid_argument("bad mark");
  }
}

inline Marks toggled(const Marks& sorted, Marks toggles) {
  assert(std::is_sorted(sorted.begin(), sorted.end()));
  if (!std::is_sorted(toggles.begin(), toggles.end())) {
    std::sort(toggles.begin(), toggles.end());
  }
  Marks result;
  std::set_symmetric_difference(sorted.begin(), sorted.end(), toggles.begin(), toggles.end(),
                                std::back_inserter(result));
  return result;
}

}  // namespace posetdist
