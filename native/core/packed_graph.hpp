// Graphs on up to eight vertices as one word: byte u holds the heads of the marks from u.
#pragma once

#include <numeric>
#include <unordered_map>

#include "core/poset.hpp"

namespace posetdist {

using Code = uint64_t;
using Permutation = std::array<int, 8>;
constexpr int kLargestCoded = 8;

inline Code code_of(const Graph<Word>& graph) {
  Code code = 0;
  for (int u = 0; u < graph.n(); ++u) code |= graph.out(u).words[0] << 8 * u;
  return code;
}

inline void decode(Code code, Graph<Word>& graph) {
  graph.clear();
  for (int bit : Word{{code}}) graph.add(bit >> 3, bit & 7);
}

inline Code relabelled(Code code, const Permutation& to) {
  Code image = 0;
  for (int bit : Word{{code}}) image |= 1ULL << (8 * to[bit >> 3] + to[bit & 7]);
  return image;
}

// Remembers covers up to relabelling. Vertices are sorted by colour refinement and ties are left
// alone: a missed isomorphism costs time, never correctness.
class Remembered : public Poset<Word> {
 public:
  explicit Remembered(Poset<Word>& inner) : Poset<Word>(inner.forest, inner.watch), inner_(inner) {}

  void covers_above(const G& graph, const Visit& visit) override { recall(graph, true, visit); }
  void covers_below(const G& graph, const Visit& visit) override { recall(graph, false, visit); }
  bool is_below(const G& lower, const G& upper) override { return inner_.is_below(lower, upper); }
  bool is_cover(const G& lower, const G& upper) override { return inner_.is_cover(lower, upper); }
  long effort_below(const G& graph) override { return inner_.effort_below(graph); }

 private:
  static Permutation by_colour(const G& graph) {
    std::array<uint64_t, 8> colour{}, next{};
    for (int round = 0; round < 3; ++round, colour = next) {
      for (int v = 0; v < graph.n(); ++v) {
        uint64_t sum = colour[v];
        for (int u : graph.out(v)) sum += (colour[u] | 1) * (graph.has(u, v) ? 0x10001 : 0x101);
        for (int u : graph.parents(v)) sum += (colour[u] | 1) * 0x1000001;
        next[v] = mix(sum + 1);
      }
    }
    Permutation order;
    std::iota(order.begin(), order.end(), 0);
    for (int i = 1; i < graph.n(); ++i) {
      for (int j = i; j > 0 && colour[order[j]] < colour[order[j - 1]]; --j) {
        std::swap(order[j], order[j - 1]);
      }
    }
    return order;
  }

  void recall(const G& graph, bool upward, const Visit& visit) {
    Permutation from = by_colour(graph), to;
    for (int i = 0; i < 8; ++i) to[from[i]] = i;
    Code key = relabelled(code_of(graph), to);
    G scratch(graph.n());
    auto& memory = memory_[upward];
    auto known = memory.find(key);
    if (known == memory.end()) {
      std::vector<Code> found;
      decode(key, scratch);
      inner_.covers(scratch, upward, [&](const G& cover) { found.push_back(code_of(cover)); });
      if (memory.size() > 200000) memory.clear();
      known = memory.emplace(key, std::move(found)).first;
    }
    std::vector<Code> covers = known->second;  // a visit may recall, and so clear the memory
    watch.poll(10 * covers.size());
    for (Code cover : covers) {
      decode(relabelled(cover, from), scratch);
      visit(scratch);
    }
  }

  Poset<Word>& inner_;
  std::unordered_map<Code, std::vector<Code>> memory_[2];
};

}  // namespace posetdist
