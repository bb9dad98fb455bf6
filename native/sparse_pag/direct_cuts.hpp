// The cuts that can be read off two MAGs without a solver.
#pragma once

#include <map>

#include "core/distance_bounds.hpp"
#include "sparse_pag/sparse_mag.hpp"

namespace posetdist::pag {

using PairCut = std::vector<std::pair<Pair, int>>;  // one of the pairs exceeds its extra

// Fewer cuts can only lower the bound.
constexpr size_t kMostSeedsAtVertex = 400;
constexpr size_t kMostPathsAtEdge = 8;

// A triple that is unshielded in both MAGs and a collider in only one needs one of its pairs
// toggled twice: a leg if the path is down-up, the shield if it is up-down, and either otherwise.
// Returns false if the list was cut short.
inline bool add_seeds_at(int middle, const SparseMag& a, const SparseMag& b, PathShape shape,
                         std::vector<PairCut>& cuts, Limits& limits) {
  size_t most = cuts.size() + kMostSeedsAtVertex;
  for (auto [x, kind] : a.around(middle)) {
    Kind other = b.kind(middle, x);
    if (other == kAbsent || has_near_head(kind) == has_near_head(other)) {
      continue;
    }
    const SparseMag& with = has_near_head(kind) ? a : b;
    const SparseMag& without = has_near_head(kind) ? b : a;
    limits.poll(5 * with.around(middle).size());
    for (auto [y, leg] : with.around(middle)) {
      Kind same_leg = without.kind(middle, y);
      if (cuts.size() == most) {
        return false;
      }
      if (!has_near_head(leg) || same_leg == kAbsent || (!has_near_head(same_leg) && y <= x) ||
          a.are_adjacent(x, y) || b.are_adjacent(x, y)) {
        continue;
      }
      PairCut& cut = cuts.emplace_back();
      if (shape != PathShape::up_down) {
        cut = {{ordered_pair(x, middle), 0}, {ordered_pair(y, middle), 0}};
      }
      if (shape != PathShape::down_up) {
        cut.emplace_back(ordered_pair(x, y), 0);
      }
    }
  }
  return true;
}

// Each discriminating path q, ..., last, b, c that both MAGs have, with its alternate vertices
// apart, gives order to the triple last, b, c. If just one MAG has a collider there, one of the
// pairs that give it order is toggled twice. The search goes back from b, and lists one path for
// each q.
inline void add_paths_at(int b, int c, const SparseMag& with, const SparseMag& without,
                         std::vector<PairCut>& cuts, Limits& limits) {
  auto in_both = [&](int u, int v, auto test) {
    return test(with.kind(u, v)) && test(without.kind(u, v));
  };
  auto apart = [](Kind kind) { return kind == kAbsent; };
  auto arc = [](Kind kind) { return kind == kOut; };
  std::map<int, int> next{{b, c}};
  std::vector<int> queue{b};
  size_t most = cuts.size() + kMostPathsAtEdge;
  for (size_t i = 0; i < queue.size(); ++i) {
    int v = queue[i];
    limits.poll(10 * with.around(v).size());
    for (auto [q, kind] : with.around(v)) {
      if (q == c || next.count(q) != 0 || !has_near_head(kind) ||
          (v != b && !(in_both(v, q, has_near_head) && in_both(q, next[v], apart)))) {
        continue;
      }
      if (in_both(q, c, arc) && in_both(q, v, has_near_head)) {
        next[q] = v;
        queue.push_back(q);
      } else if (v != b && in_both(q, c, apart) && cuts.size() < most) {
        PairCut& cut = cuts.emplace_back(PairCut{{ordered_pair(b, c), 0}});
        for (int x = q, y = v; x != b; x = std::exchange(y, next[y])) {
          cut.insert(cut.end(), {{ordered_pair(x, y), 0}, {ordered_pair(x, c), 0}});
          if (y != b) {
            cut.emplace_back(ordered_pair(x, next[y]), 0);
          }
        }
      }
    }
  }
}

// The part of a cut on which a path of this shape can spend more.
inline PairCut spendable(const PairCut& cut, const SparseMag& a, const SparseMag& b,
                         PathShape shape) {
  PairCut terms;
  for (auto [pair, extra] : cut) {
    require_mark(a.n(), pair.first, pair.second);
    int edges = a.are_adjacent(pair.first, pair.second) + b.are_adjacent(pair.first, pair.second);
    if (shape == PathShape::any || (extra == 0 && edges == (shape == PathShape::down_up ? 2 : 0))) {
      terms.emplace_back(pair, extra);
    }
  }
  return terms;
}

}  // namespace posetdist::pag
