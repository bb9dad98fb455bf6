#include "pag/mag.hpp"

namespace posetdist::pag {
namespace {

Vertices rows_of(PackedGraph packed, Vertices vertices) {
  Vertices found = 0;
  for (; vertices != 0; vertices &= vertices - 1) {
    found |= row_of(packed, lowest_bit(vertices));
  }
  return found;
}

// Whether the childless vertices of `set` lie in one district of its ancestors, and the rest of it
// in that district or among its parents.
bool is_parametrizing(Vertices set, PackedGraph links, PackedGraph parents, PackedGraph ancestors) {
  Vertices above = rows_of(ancestors, set);
  Vertices head = set & ~above;
  Vertices district = 0;
  for (Vertices rim = only(lowest_bit(head)); rim != 0;) {
    district |= rim;
    rim = rows_of(links, rim) & (above | set) & ~district;
  }
  return (head & ~district) == 0 && (set & ~district & ~rows_of(parents, district)) == 0;
}

// A graph that is not ancestral stays so when edges are added.
void orient_rest(const Mag& partial, PackedGraph open, Limits& limits,
                 const std::function<void(const Mag&)>& visit) {
  limits.poll(10);
  if (open == 0) {
    if (partial.is_valid()) {
      visit(partial);
    }
    return;
  }
  int bit = lowest_bit(open);
  for (const Mag& next : partial.joined(bit >> 3, bit & 7)) {
    if (next.is_ancestral()) {
      orient_rest(next, open & (open - 1), limits, visit);
    }
  }
}

}  // namespace

Mag Mag::without(int u, int v) const {
  return {n, pairs & ~packed_pair(u, v), arcs & ~packed_pair(u, v)};
}

std::array<Mag, 3> Mag::joined(int u, int v) const {
  assert((pairs & packed_pair(u, v)) == 0);
  PackedGraph more = pairs | packed_pair(u, v);
  return {Mag{n, more, arcs | packed_mark(u, v)}, Mag{n, more, arcs | packed_mark(v, u)},
          Mag{n, more, arcs}};
}

Mag Mag::image(const Permutation& permutation) const {
  return {n, relabelled(pairs, permutation), relabelled(arcs, permutation)};
}

// Warshall's algorithm. The product copies row v into each row that holds v.
PackedGraph Mag::descendants() const {
  PackedGraph closure = arcs;
  for (int v = 0; v < n; ++v) {
    closure |= ((closure >> v) & 0x0101010101010101) * row_of(closure, v);
  }
  return closure;
}

// No edge has a head at an ancestor of its other end. That rules out cycles too.
bool Mag::is_ancestral() const { return (descendants() & pairs & ~arcs) == 0; }

bool Mag::is_valid() const {
  if (!is_ancestral()) {
    return false;
  }
  // An inducing path between non-adjacent vertices has three or more edges, all bidirected.
  PackedGraph bidirected = links();
  if (count_bits(bidirected) < 6) {
    return true;
  }
  PackedGraph ancestors = transposed(descendants());
  for (int u = 0; u < n; ++u) {
    for (int v : bits_of((only(u) - 1) & ~row_of(pairs, u))) {
      Vertices inner = row_of(ancestors, u) | row_of(ancestors, v);
      Vertices reached = 0;
      for (Vertices rim = row_of(bidirected, u) & inner; rim != 0;) {
        reached |= rim;
        rim = rows_of(bidirected, rim) & inner & ~reached;
      }
      if ((reached & row_of(bidirected, v)) != 0) {
        return false;
      }
    }
  }
  return true;
}

// Follows the walks from u whose colliders are given, and whose other vertices are not.
bool Mag::holds(Separation separation) const {
  auto [u, v, given] = separation;
  PackedGraph parents = transposed(arcs);
  PackedGraph bidirected = links();
  Vertices by_tail = only(u);
  Vertices by_head = 0;
  while (((by_tail | by_head) & only(v)) == 0) {
    Vertices leave_by_head = (by_tail & ~given) | (by_head & given);
    Vertices leave_by_tail = (by_tail | by_head) & ~given;
    Vertices tails = by_tail | rows_of(parents, leave_by_head);
    Vertices heads = by_head | rows_of(bidirected, leave_by_head) | rows_of(arcs, leave_by_tail);
    if (tails == by_tail && heads == by_head) {
      return true;
    }
    by_tail = tails;
    by_head = heads;
  }
  return false;
}

std::vector<Separation> Mag::basis() const {
  PackedGraph ancestors = transposed(descendants());
  std::vector<Separation> found;
  for (int v = 0; v < n; ++v) {
    for (int u : bits_of((only(v) - 1) & ~row_of(pairs, v))) {
      Vertices ends = only(u) | only(v);
      found.push_back({u, v, rows_of(ancestors, ends) & ~ends});
    }
  }
  return found;
}

bool Mag::is_below(const Mag& upper) const {
  if ((pairs & ~upper.pairs) != 0) {
    return false;
  }
  for (Separation separation : upper.basis()) {
    if (!holds(separation)) {
      return false;
    }
  }
  return true;
}

ClassKey Mag::key() const {
  PackedGraph bidirected = links();
  PackedGraph parents = transposed(arcs);
  PackedGraph ancestors = transposed(descendants());
  uint64_t triples = 0;
  for (int c = 2; c < n; ++c) {
    for (int b = 1; b < c; ++b) {
      for (int a = 0; a < b; ++a) {
        bool ab = pairs & packed_mark(a, b);
        bool ac = pairs & packed_mark(a, c);
        bool bc = pairs & packed_mark(b, c);
        bool counts = ab != ac || ab != bc;
        Vertices set = only(a) | only(b) | only(c);
        triples = 2 * triples + (counts && is_parametrizing(set, bidirected, parents, ancestors));
      }
    }
  }
  return {pairs, triples};
}

std::vector<PackedGraph> skeletons_within(PackedGraph pairs) {
  std::vector<PackedGraph> found{0};
  for (auto [u, v] : marks_of(each_once(pairs))) {
    size_t known = found.size();
    for (size_t i = 0; i < known; ++i) {
      found.push_back(found[i] | packed_pair(u, v));
    }
  }
  return found;
}

void for_each_mag(int n, PackedGraph pairs, Limits& limits,
                  const std::function<void(const Mag&)>& visit) {
  orient_rest(Mag{n}, each_once(pairs), limits, visit);
}

}  // namespace posetdist::pag
