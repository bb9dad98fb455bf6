// The graphs that a search has met, numbered in order of arrival, with the step that reached each.
//
// Memory is what ends these searches. So a graph is kept as its bare adjacency matrix, the *key*,
// in chunks that never move, and is found through an open-addressing table of numbers.
#pragma once

#include <deque>
#include <memory>

#include "core/graph.hpp"
#include "core/limits.hpp"

namespace posetdist {

constexpr int kNoGraph = -1;

struct Arrival {
  int depth;
  int previous;  // kNoGraph at the start of the search
};

template <class Set>
class VisitedGraphs {
 public:
  // `sharers` is the number of tables that split the memory limit.
  VisitedGraphs(int n, Limits& limits, int sharers = 1)
      : n_(n),
        row_bytes_((n + 7) / 8),
        key_words_((n * row_bytes_ + 7) / 8),
        keys_per_chunk_(std::max<size_t>(1, 4096 / std::max<size_t>(key_words_, 1))),
        sharers_(sharers),
        key_(key_words_),
        slots_(64, kNoGraph),
        limits_(limits) {}

  int size() const { return static_cast<int>(arrivals_.size()); }
  Arrival& arrival(int index) { return arrivals_[index]; }
  int find(const Graph<Set>& graph) { return slots_[slot_of(graph)]; }

  // The graph's index, and whether it is new. A known graph keeps its arrival.
  std::pair<int, bool> insert(const Graph<Set>& graph, Arrival arrival) {
    size_t slot = slot_of(graph);
    if (slots_[slot] != kNoGraph) {
      return {slots_[slot], false};
    }
    int index = size();
    slots_[slot] = index;
    if (index % keys_per_chunk_ == 0) {
      add_chunk();
    }
    std::copy(key_.begin(), key_.end(), stored_key(index));
    arrivals_.push_back(arrival);
    if (2 * arrivals_.size() > slots_.size()) {
      double_slots();
    }
    assert(find(graph) == index);
    return {index, true};
  }

  Graph<Set> graph(int index) {
    assert(0 <= index && index < size());
    Graph<Set> graph(n_);
    const auto* bytes = reinterpret_cast<const unsigned char*>(stored_key(index));
    for (int u = 0; u < n_; ++u) {
      for (int i = 0; i < row_bytes_; ++i) {
        for (int bit : bits_of(bytes[u * row_bytes_ + i])) {
          graph.add(u, 8 * i + bit);
        }
      }
    }
    return graph;
  }

  // The indices, from `first` on, of the graphs whose marks are all in `graph`.
  std::vector<int> with_only_marks_of(const Graph<Set>& graph, int first) {
    make_key(graph);
    limits_.poll(size() - first);
    auto contains = [](uint64_t outer, uint64_t inner) { return (inner & ~outer) == 0; };
    std::vector<int> found;
    for (int index = first; index < size(); ++index) {
      if (std::equal(key_.begin(), key_.end(), stored_key(index), contains)) {
        found.push_back(index);
      }
    }
    return found;
  }

  // From the start of the search to this graph.
  std::vector<Graph<Set>> path_to(int index) {
    std::vector<Graph<Set>> path;
    while (index != kNoGraph) {
      path.push_back(graph(index));
      index = arrivals_[index].previous;
    }
    std::reverse(path.begin(), path.end());
    return path;
  }

 private:
  uint64_t* stored_key(int index) {
    return chunks_[index / keys_per_chunk_].get() + (index % keys_per_chunk_) * key_words_;
  }

  void add_chunk() {
    // For each graph: its key, its arrival, six slots while the table grows, and a queue entry.
    size_t bytes_per_graph = 8 * key_words_ + 48;
    limits_.require_memory(sharers_ * (size() + keys_per_chunk_) * bytes_per_graph);
    if (size() > 1 << 30) {
      throw LimitError("the search met more graphs than it can number");
    }
    chunks_.push_back(std::make_unique<uint64_t[]>(keys_per_chunk_ * key_words_));
  }

  void make_key(const Graph<Set>& graph) {
    assert(graph.n() == n_);
    auto* next = reinterpret_cast<unsigned char*>(key_.data());
    for (int u = 0; u < n_; ++u) {
      for (int i = 0; i < row_bytes_; ++i) {
        *next++ = graph.out(u).words[i / 8] >> (8 * (i % 8));
      }
    }
  }

  uint64_t hash_key(const uint64_t* key) const {
    uint64_t hash = 0;
    for (size_t i = 0; i < key_words_; ++i) {
      hash = hash_word(hash + key[i]);
    }
    return hash;
  }

  // The slot that holds the graph, or the free one where it belongs. Leaves its key in `key_`.
  size_t slot_of(const Graph<Set>& graph) {
    assert(size() < static_cast<int>(slots_.size()));
    make_key(graph);
    size_t mask = slots_.size() - 1;
    size_t slot = hash_key(key_.data()) & mask;
    while (slots_[slot] != kNoGraph &&
           !std::equal(key_.begin(), key_.end(), stored_key(slots_[slot]))) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  void double_slots() {
    std::vector<int> slots(2 * slots_.size(), kNoGraph);
    size_t mask = slots.size() - 1;
    for (int index = 0; index < size(); ++index) {
      limits_.poll(5 + key_words_);
      size_t slot = hash_key(stored_key(index)) & mask;
      while (slots[slot] != kNoGraph) {
        slot = (slot + 1) & mask;
      }
      slots[slot] = index;
    }
    slots_ = std::move(slots);
  }

  int n_;
  int row_bytes_;
  size_t key_words_;
  size_t keys_per_chunk_;
  size_t sharers_;
  std::vector<uint64_t> key_;  // of the graph last asked about
  std::vector<int> slots_;     // a power of two of them, at most half in use
  std::vector<std::unique_ptr<uint64_t[]>> chunks_;
  std::deque<Arrival> arrivals_;
  Limits& limits_;
};

}  // namespace posetdist
