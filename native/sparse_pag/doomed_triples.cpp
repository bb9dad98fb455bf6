// The tests by which the greedy search avoids dooming a triple.
#include "sparse_pag/greedy_walk.hpp"

namespace posetdist::pag {

// Whether both legs are settled edges, and just one end has a collider.
bool GreedyWalk::disagree_on(int x, int middle, int y) const {
  auto collides = [&](const SparseMag& mag) {
    return has_near_head(mag.kind(middle, x)) && has_near_head(mag.kind(middle, y));
  };
  return collides(mags_[0]) != collides(mags_[1]) && is_settled(middle, x) && is_settled(middle, y);
}

// Whether q, a, b, c is a settled discriminating path for b at both ends.
bool GreedyWalk::has_order_through(int q, int a, int b, int c) const {
  for (const SparseMag& mag : mags_) {
    if (!has_near_head(mag.kind(a, q)) || !has_near_head(mag.kind(a, b)) ||
        mag.kind(a, c) != kOut || mag.are_adjacent(q, c) || mag.are_adjacent(q, b)) {
      return false;
    }
  }
  return is_settled(q, a) && is_settled(a, c) && is_settled(q, c) && is_settled(q, b);
}

bool GreedyWalk::dooms_unshielded(int u, int v) const {
  const SparseMag& mag = mags_[0];
  bool is_edge = mag.are_adjacent(u, v);
  for (auto [end, middle] : {Mark{u, v}, Mark{v, u}}) {
    spend(5 * mag.around(middle).size());
    for (auto [w, kind] : mag.around(middle)) {
      if (w != end &&
          (is_edge ? disagree_on(end, middle, w) && !mag.are_adjacent(end, w) && is_settled(end, w)
                   : disagree_on(end, w, middle))) {
        return true;
      }
    }
  }
  return false;
}

// Only the shortest discriminating paths are tried. In a doomed one, a -> c is in both MAGs, and
// one has b -> c and the other b <-> c.
bool GreedyWalk::dooms_discriminated(int u, int v) const {
  const SparseMag& mag = mags_[0];
  auto is_doomed_at = [&](int b) {
    spend(3 * mag.around(b).size());
    for (auto [c, kind] : mag.around(b)) {
      if (!is_disputed(b, c)) {
        continue;
      }
      for (auto [a, from_c] : mag.around(c)) {
        if (from_c != kIn || a == b || !disagree_on(a, b, c)) {
          continue;
        }
        spend(10 * mag.around(a).size());
        for (auto [q, from_a] : mag.around(a)) {
          auto is_among = [&, q = q, a = a, c = c](int w) {
            return w == q || w == a || w == b || w == c;
          };
          if (q != b && q != c && is_among(u) && is_among(v) && has_order_through(q, a, b, c)) {
            return true;
          }
        }
      }
    }
    return false;
  };
  for (int end : {u, v}) {
    if (is_doomed_at(end)) {
      return true;
    }
    for (auto [b, kind] : mag.around(end)) {
      if (is_doomed_at(b)) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace posetdist::pag
