// What a search for a shortest path has shown so far.
#pragma once

#include <climits>
#include <functional>

#include "core/graph.hpp"

namespace posetdist {

enum class PathShape { any, down_up, up_down };
constexpr int kNoPath = INT_MAX / 4;  // leaves room to add lengths to it

template <class Set>
using Path = std::vector<Graph<Set>>;

template <class Set>
struct DistanceBounds {
  int lower = 0;
  int upper = kNoPath;
  // Hears of every improvement. The path is empty if it was the lower bound that improved.
  std::function<void(int lower, const Path<Set>&)> report;

  bool closed() const { return lower >= upper; }

  // No path is shorter than `bound`, except perhaps the one in hand.
  void raise_lower(int bound) {
    bound = std::min(bound, upper);
    if (bound > lower) {
      lower = bound;
      report(lower, {});
    }
  }

  void offer(const Path<Set>& path) {
    int length = static_cast<int>(path.size()) - 1;
    assert(length >= lower);
    if (length < upper) {
      upper = length;
      report(lower, path);
    }
  }
};

}  // namespace posetdist
