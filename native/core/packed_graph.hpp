// Graphs on up to eight vertices as one word: byte u holds the heads of the marks from u.
#pragma once

#include "core/graph.hpp"

namespace posetdist {

using PackedGraph = uint64_t;
constexpr int kMostPackedVertices = 8;
using Permutation = std::array<int, kMostPackedVertices>;
constexpr Permutation kIdentity{0, 1, 2, 3, 4, 5, 6, 7};

inline std::vector<Permutation> all_permutations(int n) {
  std::vector<Permutation> permutations;
  Permutation permutation = kIdentity;
  do {
    permutations.push_back(permutation);
  } while (std::next_permutation(permutation.begin(), permutation.begin() + n));
  return permutations;
}

inline PackedGraph packed_mark(int u, int v) { return PackedGraph{1} << (8 * u + v); }

inline PackedGraph pack(const SmallGraph& graph) {
  assert(graph.n() <= kMostPackedVertices);
  PackedGraph packed = 0;
  for (int u = 0; u < graph.n(); ++u) {
    packed |= graph.out(u).words[0] << (8 * u);
  }
  return packed;
}

// Writes into an existing graph, which spares inner loops an allocation.
inline void unpack(PackedGraph packed, SmallGraph& graph) {
  graph.clear();
  for (int bit : bits_of(packed)) {
    graph.add(bit >> 3, bit & 7);
  }
}

inline Marks marks_of(PackedGraph packed) {
  Marks marks;
  for (int bit : bits_of(packed)) {
    marks.emplace_back(bit >> 3, bit & 7);
  }
  return marks;
}

inline PackedGraph relabelled(PackedGraph packed, const Permutation& new_label) {
  PackedGraph image = 0;
  for (int bit : bits_of(packed)) {
    image |= packed_mark(new_label[bit >> 3], new_label[bit & 7]);
  }
  return image;
}

// Exchanges the bits under `mask` with those `distance` places higher.
inline uint64_t swap_bits(uint64_t word, uint64_t mask, int distance) {
  uint64_t differing = (word ^ (word >> distance)) & mask;
  return word ^ differing ^ (differing << distance);
}

// Reverses every mark, by transposing the matrix in blocks of side 2, then 4, then 8.
inline PackedGraph transposed(PackedGraph packed) {
  packed = swap_bits(packed, 0x00aa00aa00aa00aa, 7);
  packed = swap_bits(packed, 0x0000cccc0000cccc, 14);
  return swap_bits(packed, 0x00000000f0f0f0f0, 28);
}

inline PackedGraph skeleton(PackedGraph packed) { return packed | transposed(packed); }

inline int count_adjacent_pairs(PackedGraph packed) { return count_bits(skeleton(packed)) / 2; }

}  // namespace posetdist
