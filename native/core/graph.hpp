// Partially directed graphs as rows of bits. u -> v is the mark (u, v); u -- v is both marks.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "core/vertex_set.hpp"

namespace posetdist {

using Mark = std::pair<int, int>;
using Marks = std::vector<Mark>;

template <class Set>
class Graph {
 public:
  explicit Graph(int n = 0, const Marks& marks = {}) : n_(n), rows_(2 * n) {
    if (n > Set::capacity) throw Limit("too many vertices for this bit set");
    for (auto [u, v] : marks) {
      if (u < 0 || v < 0 || u >= n || v >= n || u == v) throw std::invalid_argument("bad mark");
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

  void add(int u, int v) {
    rows_[2 * u].set(v);
    rows_[2 * v + 1].set(u);
  }
  void remove(int u, int v) {
    rows_[2 * u].reset(v);
    rows_[2 * v + 1].reset(u);
  }
  void toggle(int u, int v) { has(u, v) ? remove(u, v) : add(u, v); }
  void disconnect(int u, int v) {
    remove(u, v);
    remove(v, u);
  }
  void clear() { std::fill(rows_.begin(), rows_.end(), Set()); }

  int count_marks() const {
    int total = 0;
    for (int v = 0; v < n_; ++v) total += out(v).count();
    return total;
  }
  bool marks_within(const Graph& other) const {
    for (int v = 0; v < n_; ++v) {
      if (!out(v).within(other.out(v))) return false;
    }
    return true;
  }
  Marks difference(const Graph& other) const {
    Marks marks;
    for (int u = 0; u < n_; ++u) {
      for (int v : out(u) ^ other.out(u)) marks.emplace_back(u, v);
    }
    return marks;
  }
  bool operator==(const Graph& other) const { return rows_ == other.rows_; }
  bool operator<(const Graph& other) const { return rows_ < other.rows_; }
  // The rough cost of one pass over the graph, for Watch::poll.
  long effort() const { return 4L * n_ * (Set::capacity / 64); }

  bool is_clique(const Set& set) const {
    for (int v : set) {
      if (!set.without(v).within(adjacent(v))) return false;
    }
    return true;
  }

  template <class Step>
  static Set reach(const Set& start, Step step) {
    Set seen = start;
    for (Set frontier = start; frontier;) {
      Set next;
      for (int v : frontier) next |= step(v);
      frontier = next - seen;
      seen |= next;
    }
    return seen;
  }
  Set component(int v) const {
    return reach(Set::of(v), [&](int u) { return adjacent(u); });
  }
  Set bucket(int v) const {
    return reach(Set::of(v), [&](int u) { return siblings(u); });
  }
  std::vector<Set> buckets() const {
    std::vector<Set> all;
    for (Set rest = vertices(); rest; rest -= all.back()) all.push_back(bucket(rest.first()));
    return all;
  }
  // Everything that a path of marks can reach.
  Set possible_descendants(const Set& start) const {
    return reach(start, [&](int u) { return out(u); });
  }

  // Dor and Tarsi (1992): v can come last among `alive` without making a new v-structure.
  bool can_be_sink(int v, const Set& alive) const {
    if (children(v) & alive) return false;
    Set around = adjacent(v) & alive;
    for (int u : siblings(v) & alive) {
      if (!around.without(u).within(adjacent(u))) return false;
    }
    return true;
  }

  // Removes possible sinks that `allowed` accepts. True if nothing is left.
  template <class Allowed, class Removed>
  bool peel(Set alive, Allowed allowed, Removed removed) const {
    for (Set candidates = alive; candidates;) {
      int v = candidates.first();
      candidates.reset(v);
      if (allowed(v, alive) && can_be_sink(v, alive)) {
        alive.reset(v);
        removed(v, alive);
        candidates |= adjacent(v) & alive;
      }
    }
    return !alive;
  }
  template <class Allowed>
  bool peel(const Set& alive, Allowed allowed) const {
    return peel(alive, allowed, [](int, const Set&) {});
  }
  bool extendable() const {
    return peel(vertices(), [](int, const Set&) { return true; });
  }

  // Turns the graph into one of its DAGs, and returns its vertices with sinks first.
  std::vector<int> extend() {
    std::vector<int> order;
    order.reserve(n_);
    peel(
        vertices(), [](int, const Set&) { return true; },
        [&](int v, const Set& alive) {
          order.push_back(v);
          for (int u : siblings(v) & alive) remove(v, u);
        });
    return order;
  }

 private:
  int n_;
  std::vector<Set> rows_;
};

template <class Set>
void sort_distinct(std::vector<Graph<Set>>& graphs) {
  std::sort(graphs.begin(), graphs.end());
  graphs.erase(std::unique(graphs.begin(), graphs.end()), graphs.end());
}

}  // namespace posetdist
