// Partially directed graphs as rows of bits: for each vertex, the marks out of it and into it.
#pragma once

#include "core/marks.hpp"
#include "core/vertex_set.hpp"

namespace posetdist {

// `start`, and all that repeated use of `successors` leads to.
template <class Set, class Successors>
Set reachable(const Set& start, Successors successors) {
  Set seen = start;
  Set frontier = start;
  while (!frontier.empty()) {
    Set next;
    for (int v : frontier) {
      next |= successors(v);
    }
    frontier = next - seen;
    seen |= next;
  }
  return seen;
}

template <class Set>
class Graph {
 public:
  explicit Graph(int n = 0) : n_(n), rows_(2 * n) { assert(n <= Set::kCapacity); }

  Graph(int n, const Marks& marks) : Graph(n) {
    for (auto [u, v] : marks) {
      require_mark(n, u, v);
      add(u, v);
    }
  }

  int n() const { return n_; }
  Set vertices() const { return Set::first_n(n_); }
  const Set& out(int v) const { return rows_[2 * v]; }
  const Set& in(int v) const { return rows_[2 * v + 1]; }
  Set parents(int v) const { return in(v) - out(v); }
  Set children(int v) const { return out(v) - in(v); }
  Set siblings(int v) const { return out(v) & in(v); }
  Set adjacent(int v) const { return out(v) | in(v); }
  bool has(int u, int v) const { return out(u).has(v); }
  bool are_adjacent(int u, int v) const { return out(u).has(v) || in(u).has(v); }

  void add(int u, int v) {
    assert(u != v && u < n_ && v < n_);
    rows_[2 * u].insert(v);
    rows_[2 * v + 1].insert(u);
  }
  void remove(int u, int v) {
    rows_[2 * u].erase(v);
    rows_[2 * v + 1].erase(u);
  }
  void toggle(int u, int v) {
    if (has(u, v)) {
      remove(u, v);
    } else {
      add(u, v);
    }
  }
  void connect(int u, int v) {
    add(u, v);
    add(v, u);
  }
  void disconnect(int u, int v) {
    remove(u, v);
    remove(v, u);
  }
  void clear() { std::fill(rows_.begin(), rows_.end(), Set()); }

  bool operator==(const Graph& other) const { return rows_ == other.rows_; }
  bool operator!=(const Graph& other) const { return rows_ != other.rows_; }
  bool operator<(const Graph& other) const { return rows_ < other.rows_; }

  // What to tell Limits of one pass over the graph, and of one copy of it.
  long effort() const { return 4L * n_ * (Set::kCapacity / 64); }
  size_t bytes() const { return rows_.size() * sizeof(Set); }

  int count_marks() const {
    int total = 0;
    for (int v = 0; v < n_; ++v) {
      total += out(v).count();
    }
    return total;
  }

  bool has_only_marks_of(const Graph& other) const {
    for (int v = 0; v < n_; ++v) {
      if (!out(v).is_subset_of(other.out(v))) {
        return false;
      }
    }
    return true;
  }

  // The marks that only one of the two graphs has, sorted.
  Marks difference(const Graph& other) const {
    assert(n_ == other.n_);
    Marks marks;
    for (int u = 0; u < n_; ++u) {
      for (int v : out(u) ^ other.out(u)) {
        marks.emplace_back(u, v);
      }
    }
    return marks;
  }

  bool is_clique(const Set& set) const {
    for (int v : set) {
      if (!set.without(v).is_subset_of(adjacent(v))) {
        return false;
      }
    }
    return true;
  }

  Set component(int v) const {
    return reachable(Set::of(v), [&](int u) { return adjacent(u); });
  }

  // All that a path of marks reaches from `start`, and `start` itself.
  Set possible_descendants(const Set& start) const {
    return reachable(start, [&](int u) { return out(u); });
  }

  // A bucket is a component of the undirected edges.
  Set bucket(int v) const {
    return reachable(Set::of(v), [&](int u) { return siblings(u); });
  }

  std::vector<Set> buckets() const {
    std::vector<Set> all;
    Set rest = vertices();
    while (!rest.empty()) {
      all.push_back(bucket(rest.first()));
      rest -= all.back();
    }
    return all;
  }

  // Dor and Tarsi (1992): v can come last among `remaining` without making a new v-structure.
  bool can_be_sink(int v, const Set& remaining) const {
    if (children(v).intersects(remaining)) {
      return false;
    }
    Set around = adjacent(v) & remaining;
    for (int u : siblings(v) & remaining) {
      if (!around.without(u).is_subset_of(adjacent(u))) {
        return false;
      }
    }
    return true;
  }

  // Removes possible sinks for as long as there is one that `accept(v, remaining)` agrees to, and
  // returns the vertices that are left. An accepted vertex is always removed. A removal never stops
  // another vertex from being a sink, so the order does not matter, and only the neighbours of a
  // removed vertex need another look.
  template <class Accept>
  Set eliminate_sinks(Set remaining, Accept accept) const {
    Set candidates = remaining;
    while (!candidates.empty()) {
      int v = candidates.first();
      candidates.erase(v);
      if (can_be_sink(v, remaining) && accept(v, remaining)) {
        remaining.erase(v);
        candidates |= adjacent(v) & remaining;
      }
    }
    return remaining;
  }

  // Whether the undirected edges can be oriented with no cycle and no new v-structure.
  bool is_extendable() const {
    return eliminate_sinks(vertices(), [](int, const Set&) { return true; }).empty();
  }

  // Turns an extendable graph into one of its DAGs, and returns its vertices with sinks first.
  std::vector<int> extend_to_dag() {
    std::vector<int> order;
    order.reserve(n_);
    eliminate_sinks(vertices(), [&](int sink, const Set& remaining) {
      order.push_back(sink);
      for (int u : siblings(sink) & remaining) {
        remove(sink, u);
      }
      return true;
    });
    assert(static_cast<int>(order.size()) == n_);
    return order;
  }

 private:
  int n_;
  std::vector<Set> rows_;
};

using SmallGraph = Graph<SmallSet>;

template <class Set>
void sort_distinct(std::vector<Graph<Set>>& graphs) {
  std::sort(graphs.begin(), graphs.end());
  graphs.erase(std::unique(graphs.begin(), graphs.end()), graphs.end());
}

}  // namespace posetdist
