// The unshielded triples of a graph on up to six vertices, a bit for each.
#pragma once

#include "core/graph.hpp"

namespace posetdist {

struct Triple {
  int left;
  int middle;
  int right;
};

struct TripleStatus {
  uint64_t unshielded = 0;
  uint64_t colliders = 0;  // among the unshielded
};

inline std::vector<Triple> all_triples(int n) {
  std::vector<Triple> triples;
  for (int middle = 0; middle < n; ++middle) {
    for (int left = 0; left < n; ++left) {
      for (int right = left + 1; right < n; ++right) {
        if (left != middle && right != middle) {
          triples.push_back({left, middle, right});
        }
      }
    }
  }
  assert(triples.size() <= 64);
  return triples;
}

inline TripleStatus triple_status(const SmallGraph& graph, const std::vector<Triple>& triples) {
  TripleStatus status;
  uint64_t bit = 1;
  for (auto [left, middle, right] : triples) {
    SmallSet ends = SmallSet::of(left).with(right);
    if (ends.is_subset_of(graph.adjacent(middle)) && !graph.are_adjacent(left, right)) {
      status.unshielded |= bit;
      if (ends.is_subset_of(graph.parents(middle))) {
        status.colliders |= bit;
      }
    }
    bit <<= 1;
  }
  return status;
}

}  // namespace posetdist
