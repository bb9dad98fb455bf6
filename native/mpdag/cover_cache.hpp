// Remembers the covers of small graphs up to relabelling, since MPDAG covers are costly to list.
//
// Vertices are sorted by colour refinement and ties are left alone. So two isomorphic graphs may
// get different keys, which costs time but never correctness.
#pragma once

#include <unordered_map>

#include "core/packed_graph.hpp"
#include "core/poset.hpp"

namespace posetdist {

class CoverCache : public Poset<SmallSet> {
 public:
  explicit CoverCache(Poset<SmallSet>& poset)
      : Poset<SmallSet>(poset.forest, poset.limits), poset_(poset) {}

  void covers_above(const SmallGraph& graph, const Visit& visit) override {
    look_up(graph, true, visit);
  }
  void covers_below(const SmallGraph& graph, const Visit& visit) override {
    look_up(graph, false, visit);
  }
  bool is_below(const SmallGraph& lower, const SmallGraph& upper) override {
    return poset_.is_below(lower, upper);
  }
  bool is_cover(const SmallGraph& lower, const SmallGraph& upper) override {
    return poset_.is_cover(lower, upper);
  }
  long effort_below(const SmallGraph& graph) override { return poset_.effort_below(graph); }

 private:
  using Table = std::unordered_map<PackedGraph, std::vector<PackedGraph>>;
  using Colours = std::array<uint64_t, kMostPackedVertices>;
  static constexpr size_t kMostEntries = 200000;

  // A vertex's next colour is a hash of its own and those of its siblings, children and parents.
  static Colours refined(const SmallGraph& graph, const Colours& colour) {
    Colours next{};
    for (int v = 0; v < graph.n(); ++v) {
      uint64_t sum = colour[v];
      for (int u : graph.siblings(v)) {
        sum += (colour[u] | 1) * 0x10001;
      }
      for (int u : graph.children(v)) {
        sum += (colour[u] | 1) * 0x101;
      }
      for (int u : graph.parents(v)) {
        sum += (colour[u] | 1) * 0x1000001;
      }
      next[v] = hash_word(sum + 1);
    }
    return next;
  }

  // An insertion sort, which is stable and allocates nothing.
  static Permutation sorted_by_colour(const SmallGraph& graph) {
    Colours colour{};
    for (int round = 0; round < 3; ++round) {
      colour = refined(graph, colour);
    }
    Permutation order = kIdentity;
    for (int i = 1; i < graph.n(); ++i) {
      for (int j = i; j > 0 && colour[order[j]] < colour[order[j - 1]]; --j) {
        std::swap(order[j], order[j - 1]);
      }
    }
    return order;
  }

  void look_up(const SmallGraph& graph, bool upward, const Visit& visit) {
    Permutation from_key = sorted_by_colour(graph);
    Permutation to_key;
    for (int i = 0; i < kMostPackedVertices; ++i) {
      to_key[from_key[i]] = i;
    }
    PackedGraph key = relabelled(pack(graph), to_key);
    assert(relabelled(key, from_key) == pack(graph));

    SmallGraph scratch(graph.n());
    Table& table = upward ? above_ : below_;
    auto entry = table.find(key);
    if (entry == table.end()) {
      std::vector<PackedGraph> found;
      unpack(key, scratch);
      poset_.covers(scratch, upward,
                    [&](const SmallGraph& cover) { found.push_back(pack(cover)); });
      if (table.size() > kMostEntries) {
        table.clear();
      }
      entry = table.emplace(key, std::move(found)).first;
    }
    // A copy, because a visit may look up another graph and so clear the table.
    std::vector<PackedGraph> covers = entry->second;
    limits.poll(10 * covers.size());
    for (PackedGraph cover : covers) {
      unpack(relabelled(cover, from_key), scratch);
      visit(scratch);
    }
  }

  Poset<SmallSet>& poset_;
  Table above_;
  Table below_;
};

}  // namespace posetdist
