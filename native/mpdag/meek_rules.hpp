// Meek's (1995) four rules, which orient an undirected edge when every DAG of the graph does.
#pragma once

#include <optional>

#include "core/graph.hpp"

namespace posetdist {

struct MeekRule {
  Mark forced;
  Mark premises[2];  // the arcs that the rule rests on; the first rule repeats its only one
};

// A rule that would orient u -- v as u -> v.
template <class Set>
std::optional<MeekRule> rule_for(const Graph<Set>& graph, int u, int v) {
  assert(graph.siblings(u).has(v));
  // 1: w -> u, where w is not adjacent to v.
  Set unshielded = graph.parents(u) - graph.adjacent(v);
  if (!unshielded.empty()) {
    int w = unshielded.first();
    return MeekRule{{u, v}, {{w, u}, {w, u}}};
  }
  // 2: u -> w -> v.
  Set middles = graph.children(u) & graph.parents(v);
  if (!middles.empty()) {
    int w = middles.first();
    return MeekRule{{u, v}, {{u, w}, {w, v}}};
  }
  // Both of the others have u -- w -> v.
  Set detours = graph.siblings(u) & graph.parents(v);
  for (int w : detours) {
    // 3: also u -- x -> v, where x is not adjacent to w.
    Set others = detours.without(w) - graph.adjacent(w);
    if (!others.empty()) {
      return MeekRule{{u, v}, {{w, v}, {others.first(), v}}};
    }
    // 4: also u -- x -> w, where x is not adjacent to v.
    Set starts = (graph.parents(w) & graph.siblings(u)) - graph.adjacent(v).with(v);
    if (!starts.empty()) {
      return MeekRule{{u, v}, {{starts.first(), w}, {w, v}}};
    }
  }
  return std::nullopt;
}

// A rule that would orient some edge inside `area`.
template <class Set>
std::optional<MeekRule> first_rule(const Graph<Set>& graph, const Set& area) {
  for (int u : area) {
    for (int v : graph.siblings(u) & area) {
      std::optional<MeekRule> rule = rule_for(graph, u, v);
      if (rule) {
        return rule;
      }
    }
  }
  return std::nullopt;
}

template <class Set>
bool is_mpdag(const Graph<Set>& graph) {
  return !first_rule(graph, graph.vertices()) && graph.is_extendable();
}

// The MPDAG of those DAGs that have u -> v, for an undirected edge inside `bucket`. Buckets are
// oriented independently, so no rule fires outside it.
template <class Set>
Graph<Set> with_arc_known(Graph<Set> graph, int u, int v, const Set& bucket) {
  assert(graph.siblings(u).has(v) && bucket.has(u));
  graph.remove(v, u);
  while (std::optional<MeekRule> rule = first_rule(graph, bucket)) {
    auto [tail, head] = rule->forced;
    graph.remove(head, tail);
  }
  return graph;
}

}  // namespace posetdist
