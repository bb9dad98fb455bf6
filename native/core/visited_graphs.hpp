// The graphs that a search has met, packed, with the step that reached each.
#pragma once

#include <cstring>
#include <deque>
#include <memory>

#include "core/graph.hpp"
#include "core/limits.hpp"

namespace posetdist {

template <class Set>
class Store {
 public:
  using G = Graph<Set>;
  struct Node {
    int depth, previous;
  };
  static constexpr int kAbsent = -1;

  // `share` is the number of stores that split the memory limit.
  Store(int n, Watch& watch, int share = 1)
      : n_(n),
        row_bytes_((n + 7) / 8),
        words_((n * row_bytes_ + 7) / 8),
        per_chunk_(std::max<size_t>(1, 4096 / std::max<size_t>(words_, 1))),
        share_(share),
        key_(words_),
        slots_(64, kAbsent),
        watch_(watch) {}

  int size() const { return static_cast<int>(nodes_.size()); }
  Node& operator[](int index) { return nodes_[index]; }
  int find(const G& graph) { return slots_[slot_of(graph)]; }

  // The graph's index, and whether it is new.
  std::pair<int, bool> insert(const G& graph, Node node) {
    size_t slot = slot_of(graph);
    if (slots_[slot] != kAbsent) return {slots_[slot], false};
    int index = slots_[slot] = size();
    if (index % per_chunk_ == 0) {
      // Per graph: its key, its node, up to six slots while the table grows, and a queue entry.
      watch_.require_memory(share_ * (index + per_chunk_) * (8 * words_ + 48));
      if (index > 1 << 30) throw Limit("the search met more graphs than it can number");
      chunks_.push_back(std::make_unique<uint64_t[]>(per_chunk_ * words_));
    }
    std::copy(key_.begin(), key_.end(), stored(index));
    nodes_.push_back(node);
    if (2 * nodes_.size() > slots_.size()) grow();
    return {index, true};
  }

  G graph(int index) {
    G graph(n_);
    auto* bytes = reinterpret_cast<const unsigned char*>(stored(index));
    for (int u = 0; u < n_; ++u) {
      for (int i = 0; i < row_bytes_; ++i) {
        for (int bit : Word{{*bytes++}}) graph.add(u, 8 * i + bit);
      }
    }
    return graph;
  }

  // The indices, from `first` on, of the graphs whose marks are all in `graph`.
  std::vector<int> within(const G& graph, int first) {
    pack(graph);
    watch_.poll(size() - first);
    std::vector<int> found;
    auto contains = [](uint64_t outer, uint64_t inner) { return !(inner & ~outer); };
    for (int index = first; index < size(); ++index) {
      if (std::equal(key_.begin(), key_.end(), stored(index), contains)) found.push_back(index);
    }
    return found;
  }

  // From the start of the search to this graph.
  std::vector<G> path_to(int index) {
    std::vector<G> path;
    for (; index != kAbsent; index = nodes_[index].previous) path.push_back(graph(index));
    std::reverse(path.begin(), path.end());
    return path;
  }

 private:
  uint64_t* stored(int index) { return &chunks_[index / per_chunk_][index % per_chunk_ * words_]; }

  size_t first_slot(const uint64_t* key, size_t slots) const {
    uint64_t hash = 0;
    for (size_t i = 0; i < words_; ++i) hash = mix(hash + key[i]);
    return hash & (slots - 1);
  }

  void pack(const G& graph) {
    auto* bytes = reinterpret_cast<unsigned char*>(key_.data());
    for (int u = 0; u < n_; ++u) {
      for (int i = 0; i < row_bytes_; ++i) *bytes++ = graph.out(u).words[i / 8] >> 8 * (i % 8);
    }
  }

  size_t slot_of(const G& graph) {
    pack(graph);
    size_t slot = first_slot(key_.data(), slots_.size());
    while (slots_[slot] != kAbsent && !std::equal(key_.begin(), key_.end(), stored(slots_[slot]))) {
      slot = (slot + 1) & (slots_.size() - 1);
    }
    return slot;
  }

  void grow() {
    std::vector<int> slots(2 * slots_.size(), kAbsent);
    for (int index = 0; index < size(); ++index) {
      watch_.poll(5 + words_);
      size_t slot = first_slot(stored(index), slots.size());
      while (slots[slot] != kAbsent) slot = (slot + 1) & (slots.size() - 1);
      slots[slot] = index;
    }
    slots_ = std::move(slots);
  }

  int n_, row_bytes_;
  size_t words_, per_chunk_, share_;
  std::vector<uint64_t> key_;
  std::vector<int> slots_;
  std::vector<std::unique_ptr<uint64_t[]>> chunks_;
  std::deque<Node> nodes_;
  Watch& watch_;
};

}  // namespace posetdist
