// The patterns that no path of unit steps between MPDAGs runs into, as in graphs/pdags/patterns.py.
#pragma once

#include <tuple>

#include "core/graph.hpp"

namespace posetdist::timeline {

enum class Kind { meek1, meek3, meek4, cycle, hole, across };
constexpr const char* kKindNames[] = {"meek1", "meek3", "meek4", "cycle", "hole", "across"};
enum class Need { absent, present, changing };

struct Pattern {
  Kind kind;
  std::vector<int> vertices;

  bool operator<(const Pattern& other) const {
    return std::tie(kind, vertices) < std::tie(other.kind, other.vertices);
  }
};

using Needs = std::vector<std::pair<Mark, Need>>;

// Whether the pattern has the mark from its i-th vertex to its j-th, for the induced kinds.
inline bool has_mark(Kind kind, int size, int i, int j) {
  if (kind == Kind::hole) {
    return (i + 1) % size == j || (j + 1) % size == i;
  }
  if (kind == Kind::meek1) {
    return i + j == 1 || (i == 2 && j == 0);
  }
  bool is_last_arc = i == 3 && j == (kind == Kind::meek3 ? 1 : 2);
  return i == 0 || j == 0 || (i == 2 && j == 1) || is_last_arc;
}

inline Needs needs_of(const Pattern& pattern) {
  const std::vector<int>& at = pattern.vertices;
  int size = static_cast<int>(at.size());
  Needs needs;
  auto need = [&](int i, int j, Need state) { needs.push_back({{at[i], at[j]}, state}); };
  if (pattern.kind == Kind::across) {
    need(0, 1, Need::changing);
    need(1, 0, Need::absent);
    for (int end : {0, 1}) {
      need(end, 2, Need::present);
      need(2, end, Need::present);
    }
  } else if (pattern.kind == Kind::cycle) {
    for (int i = 0; i + 1 < size; ++i) {
      need(i, i + 1, Need::present);
      need(i + 1, i, Need::absent);
    }
    need(size - 1, 0, Need::present);  // the closing edge may be undirected
  } else {
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) {
        if (i != j) {
          need(i, j, has_mark(pattern.kind, size, i, j) ? Need::present : Need::absent);
        }
      }
    }
  }
  return needs;
}

// The vertices of a shortest path, or none.
template <class Set, class Successors>
std::vector<int> shortest_path(int start, int goal, Successors successors) {
  if (!reachable(Set::of(start), successors).has(goal)) {
    return {};
  }
  std::vector<std::pair<int, int>> queue{{start, -1}};  // with the entry that each came from
  Set seen = Set::of(start);
  int at = 0;
  for (; queue[at].first != goal; ++at) {
    for (int next : successors(queue[at].first) - seen) {
      seen.insert(next);
      queue.emplace_back(next, at);
    }
  }
  std::vector<int> path;
  for (; at >= 0; at = queue[at].second) {
    path.push_back(queue[at].first);
  }
  std::reverse(path.begin(), path.end());
  return path;
}

// Calls `found` for each Meek rule that would orient u -- v as u -> v, while it returns true.
template <class Set, class Found>
bool each_rule(const Graph<Set>& graph, int u, int v, const Found& found) {
  for (int w : graph.parents(u) - graph.adjacent(v)) {
    if (!found(Kind::meek1, {u, v, w})) {
      return false;
    }
  }
  for (int w : graph.children(u) & graph.parents(v)) {
    if (!found(Kind::cycle, {u, w, v})) {
      return false;
    }
  }
  Set detours = graph.siblings(u) & graph.parents(v);
  for (int w : detours) {
    for (int x : detours - graph.adjacent(w)) {
      if (w < x && !found(Kind::meek3, {u, v, w, x})) {
        return false;
      }
    }
    for (int x : (graph.parents(w) & graph.siblings(u)) - graph.adjacent(v).with(v)) {
      if (!found(Kind::meek4, {u, v, w, x})) {
        return false;
      }
    }
  }
  return true;
}

// A chordless undirected cycle through p -- q. Where no Meek rule fires and no cycle is directed,
// every chordless cycle in a bucket is undirected, so then none is missed.
template <class Set>
std::vector<int> hole_through(const Graph<Set>& graph, int p, int q) {
  Set allowed = graph.bucket(p) - (graph.adjacent(p) & graph.adjacent(q));
  std::vector<int> path = shortest_path<Set>(
      p, q, [&](int v) { return graph.adjacent(v) & (v == p ? allowed.without(q) : allowed); });
  for (size_t i = 1; i < path.size(); ++i) {
    if (!graph.siblings(path[i - 1]).has(path[i])) {
      return {};
    }
  }
  return path;
}

// After the edge between p and q has changed: calls `found` for patterns of the graph, while it
// returns true. If the graph was an MPDAG and is none now, there is at least one, unless a deleted
// edge ran across p -- w -- q. A new pattern holds both vertices, and in each of Meek's rules the
// tail of the forced arc is adjacent to all the others.
template <class Set, class Found>
bool each_new_pattern(const Graph<Set>& graph, int p, int q, const Found& found) {
  auto if_new = [&](Kind kind, std::initializer_list<int> at) {
    bool is_new = std::count(at.begin(), at.end(), p) && std::count(at.begin(), at.end(), q);
    return !is_new || found(Pattern{kind, at});
  };
  for (int u : (graph.adjacent(p) & graph.adjacent(q)).with(p).with(q)) {
    for (int v : graph.siblings(u)) {
      if (!each_rule(graph, u, v, if_new)) {
        return false;
      }
    }
  }
  if (!graph.are_adjacent(p, q)) {
    return true;
  }
  if (graph.siblings(p).has(q)) {
    std::vector<int> hole = hole_through(graph, p, q);
    return hole.empty() || found(Pattern{Kind::hole, hole});
  }
  auto [tail, head] = graph.has(p, q) ? Mark{p, q} : Mark{q, p};
  std::vector<int> back = shortest_path<Set>(head, tail, [&](int v) { return graph.children(v); });
  return back.empty() || found(Pattern{Kind::cycle, back});
}

// The w for which toggling the mark (u, v) would be an arc across u -- w -- v, and so no cover.
template <class Set>
Set crossed(const Graph<Set>& graph, int u, int v) {
  return graph.has(v, u) ? Set() : graph.siblings(u) & graph.siblings(v);
}

}  // namespace posetdist::timeline
