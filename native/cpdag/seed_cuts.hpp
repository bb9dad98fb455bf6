// Seed cuts, and the paper's lower bound on the distance between CPDAGs.
//
// Take a triple that is unshielded in both graphs and a collider in only one. Equivalent DAGs agree
// on it, and toggling any other pair leaves it alone. So a path toggles one of its pairs twice: a
// leg if the path is down-up, the shield if it is up-down, and either otherwise.
#pragma once

#include "core/distance_bounds.hpp"
#include "master/hitting_set.hpp"

namespace posetdist {

struct SeedCuts {
  Cuts cuts;
  Pairs pairs;  // the pair that each item stands for

  // Numbers the pair if it is new.
  Term term(int u, int v) {
    Pair pair = ordered_pair(u, v);
    size_t item = std::find(pairs.begin(), pairs.end(), pair) - pairs.begin();
    if (item == pairs.size()) {
      pairs.push_back(pair);
    }
    return {static_cast<int>(item), 1};
  }

  void add(int u, int middle, int v, PathShape shape) {
    Cut& cut = cuts.emplace_back();
    if (shape != PathShape::down_up) {
      cut.push_back(term(u, v));
    }
    if (shape != PathShape::up_down) {
      cut.push_back(term(u, middle));
      cut.push_back(term(v, middle));
    }
  }
};

// The graphs may be CPDAGs or DAGs, since only their v-structures are read. A hub has
// quadratically many cuts, so the list ends early once it is longer than `most`.
template <class Set>
SeedCuts seed_cuts(const Graph<Set>& a, const Graph<Set>& b, PathShape shape, Limits& limits,
                   size_t most) {
  SeedCuts seeds;
  for (int middle = 0; middle < a.n(); ++middle) {
    Set legs = a.adjacent(middle) & b.adjacent(middle);
    Set parents_in_a = a.parents(middle) & legs;
    Set parents_in_b = b.parents(middle) & legs;
    Set disputed = parents_in_a ^ parents_in_b;
    for (int u : disputed) {
      const Set& parents = parents_in_a.has(u) ? parents_in_a : parents_in_b;
      Set already_paired = disputed & Set::first_n(u + 1);
      for (int v : parents - a.adjacent(u) - b.adjacent(u) - already_paired) {
        limits.poll(seeds.pairs.size());
        seeds.add(u, middle, v, shape);
        if (seeds.cuts.size() > most) {
          return seeds;
        }
      }
    }
  }
  return seeds;
}

// A step for each pair on which the skeletons differ, and two for each extra that the seeds need.
template <class Set>
int cpdag_lower_bound(const Graph<Set>& a, const Graph<Set>& b, PathShape shape, Limits& limits) {
  constexpr size_t kMostCuts = 20000;  // fewer cuts can only lower the bound
  int differing_ends = 0;
  for (int v = 0; v < a.n(); ++v) {
    differing_ends += (a.adjacent(v) ^ b.adjacent(v)).count();
  }
  Cuts cuts = seed_cuts(a, b, shape, limits, kMostCuts).cuts;
  size_t extras = cuts.size();
  if (cuts.size() > 1) {
    extras = hitting_set(cuts, limits)->size();
  }
  return differing_ends / 2 + 2 * static_cast<int>(extras);
}

}  // namespace posetdist
