// Maximal ancestral graphs (MAGs) on up to eight vertices, without selection bias.
#pragma once

#include "core/limits.hpp"
#include "core/packed_graph.hpp"

namespace posetdist::pag {

using Vertices = uint64_t;  // a bit for each

inline Vertices only(int v) { return Vertices{1} << v; }
inline Vertices row_of(PackedGraph packed, int v) { return (packed >> (8 * v)) & 0xff; }
inline PackedGraph packed_pair(int u, int v) { return packed_mark(u, v) | packed_mark(v, u); }

// One of the two marks of each pair.
inline PackedGraph each_once(PackedGraph pairs) { return pairs & 0x0080c0e0f0f8fcfe; }

inline PackedGraph all_pairs(int n) {
  PackedGraph pairs = 0;
  for (int v = 0; v < n; ++v) {
    pairs |= (only(n) - 1 - only(v)) << (8 * v);
  }
  return pairs;
}

struct Separation {
  int u;
  int v;
  Vertices given;
};

// Equal for two MAGs exactly when they are Markov equivalent: the skeleton, and the parametrizing
// sets of three vertices with one or two edges among them (Hu and Evans 2020).
using ClassKey = std::pair<PackedGraph, uint64_t>;

struct ClassKeyHash {
  size_t operator()(ClassKey key) const { return hash_word(hash_word(key.first) + key.second); }
};

// It may hold any mixed graph. Only `is_ancestral` and `is_valid` make sense for one that is no
// MAG.
struct Mag {
  int n = 0;
  PackedGraph pairs = 0;  // the skeleton, with both marks of each pair
  PackedGraph arcs = 0;   // the other edges are bidirected

  PackedGraph links() const { return pairs & ~skeleton(arcs); }
  int count_edges() const { return count_bits(pairs) / 2; }
  Mag without(int u, int v) const;
  // With u -> v, v -> u and u <-> v.
  std::array<Mag, 3> joined(int u, int v) const;
  Mag image(const Permutation& permutation) const;

  // Row v holds the descendants of v, without v itself unless it is on a cycle.
  PackedGraph descendants() const;
  bool is_ancestral() const;
  bool is_valid() const;
  bool holds(Separation separation) const;
  // Each non-adjacent pair, given its ancestors. These imply every other m-separation of the MAG
  // (Sadeghi and Lauritzen 2014).
  std::vector<Separation> basis() const;
  bool is_below(const Mag& upper) const;
  ClassKey key() const;
};

// Every subset of these pairs, each before its own supersets.
std::vector<PackedGraph> skeletons_within(PackedGraph pairs);

// Every MAG with this skeleton.
void for_each_mag(int n, PackedGraph pairs, Limits& limits,
                  const std::function<void(const Mag&)>& visit);

}  // namespace posetdist::pag
