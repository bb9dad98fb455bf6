// Meek's rules, and the DAGs and order of MPDAGs.
#pragma once

#include <optional>

#include "core/graph.hpp"
#include "core/limits.hpp"

namespace posetdist {

// The undirected edge that a rule would orient, and the rule's arcs.
struct Forcing {
  Mark forced;
  Mark arcs[2];
};

template <class Set>
std::optional<Forcing> forcing(const Graph<Set>& g, int u, int v) {
  if (Set apart = g.parents(u) - g.adjacent(v)) {
    return Forcing{{u, v}, {{apart.first(), u}, {apart.first(), u}}};
  }
  if (Set middle = g.children(u) & g.parents(v)) {
    return Forcing{{u, v}, {{u, middle.first()}, {middle.first(), v}}};
  }
  Set between = g.siblings(u) & g.parents(v);
  for (int w : between) {
    if (Set other = between.without(w) - g.adjacent(w)) {
      return Forcing{{u, v}, {{w, v}, {other.first(), v}}};
    }
    if (Set start = (g.parents(w) & g.siblings(u)) - g.adjacent(v).with(v)) {
      return Forcing{{u, v}, {{start.first(), w}, {w, v}}};
    }
  }
  return std::nullopt;
}

template <class Set>
std::optional<Forcing> first_forcing(const Graph<Set>& graph, const Set& tails) {
  for (int u : tails) {
    for (int v : graph.siblings(u) & tails) {
      if (auto found = forcing(graph, u, v)) return found;
    }
  }
  return std::nullopt;
}

template <class Set>
bool is_mpdag(const Graph<Set>& graph) {
  return !first_forcing(graph, graph.vertices()) && graph.extendable();
}

// The MPDAG of those DAGs that have u -> v, for an undirected edge inside `bucket`.
template <class Set>
Graph<Set> knowing(Graph<Set> graph, int u, int v, const Set& bucket) {
  graph.remove(v, u);
  while (auto found = first_forcing(graph, bucket)) {
    graph.remove(found->forced.second, found->forced.first);
  }
  return graph;
}

// Whether `test` accepts every way to orient the buckets that make up `area`.
template <class Set, class Test>
bool all_dags(const Graph<Set>& graph, const Set& area, Watch& watch, const Test& test) {
  watch.poll(4 * graph.effort());
  for (int u : area) {
    if (!graph.siblings(u)) continue;
    int v = graph.siblings(u).first();
    return all_dags(knowing(graph, u, v, area), area, watch, test) &&
           all_dags(knowing(graph, v, u, area), area, watch, test);
  }
  return test(graph);
}

template <class Set>
bool extends(const Graph<Set>& dag, const Graph<Set>& upper, const Set& area) {
  return upper.peel(area, [&](int v, const Set& alive) { return !(dag.out(v) & alive); });
}

// The buckets of `upper` are oriented independently, so each is checked alone.
template <class Set>
bool mpdag_below(const Graph<Set>& lower, const Graph<Set>& upper, Watch& watch) {
  if (!lower.marks_within(upper)) return false;
  for (const Set& bucket : upper.buckets()) {
    bool same = true, free = true;
    for (int v : bucket) {
      same &= (lower.out(v) & bucket) == (upper.out(v) & bucket);
      free &= upper.siblings(v).with(v) == bucket;
    }
    auto fits = [&](const Graph<Set>& dag) { return extends(dag, upper, bucket); };
    if (!same && !free && !all_dags(lower, bucket, watch, fits)) return false;
  }
  return true;
}

}  // namespace posetdist
