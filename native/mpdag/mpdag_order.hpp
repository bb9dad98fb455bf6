// The order of MPDAGs: G is below H when each DAG of G is a subgraph of a DAG of H.
#pragma once

#include "core/limits.hpp"
#include "mpdag/meek_rules.hpp"

namespace posetdist {

// Whether `test` accepts every way to orient the undirected edges inside `area`. Meek's rules are
// complete, so either direction of an edge that they leave open leads to a DAG.
template <class Set, class Test>
bool all_dags(const Graph<Set>& graph, const Set& area, Limits& limits, const Test& test) {
  limits.poll(4 * graph.effort());
  for (int u : area) {
    Set siblings = graph.siblings(u);
    if (!siblings.empty()) {
      int v = siblings.first();
      return all_dags(with_arc_known(graph, u, v, area), area, limits, test) &&
             all_dags(with_arc_known(graph, v, u, area), area, limits, test);
    }
  }
  return test(graph);
}

// Orders a bucket of `upper` from the end, taking only vertices that are sinks of `dag` too. No
// vertex is left exactly when some orientation of the bucket contains the DAG.
template <class Set>
Set left_unordered(const Graph<Set>& dag, const Graph<Set>& upper, const Set& bucket) {
  return upper.eliminate_sinks(
      bucket, [&](int v, const Set& remaining) { return !dag.out(v).intersects(remaining); });
}

template <class Set>
bool is_undirected_clique(const Graph<Set>& graph, const Set& bucket) {
  for (int v : bucket) {
    if (graph.siblings(v).with(v) != bucket) {
      return false;
    }
  }
  return true;
}

template <class Set>
bool agree_inside(const Graph<Set>& a, const Graph<Set>& b, const Set& area) {
  for (int v : area) {
    if ((a.out(v) ^ b.out(v)).intersects(area)) {
      return false;
    }
  }
  return true;
}

// The buckets of `upper` are oriented independently, so each is checked alone. One that is
// unchanged needs no check, nor does an undirected clique, which allows every order.
template <class Set>
bool is_mpdag_below(const Graph<Set>& lower, const Graph<Set>& upper, Limits& limits) {
  if (!lower.has_only_marks_of(upper)) {
    return false;
  }
  for (const Set& bucket : upper.buckets()) {
    if (agree_inside(lower, upper, bucket) || is_undirected_clique(upper, bucket)) {
      continue;
    }
    auto fits = [&](const Graph<Set>& dag) { return left_unordered(dag, upper, bucket).empty(); };
    if (!all_dags(lower, bucket, limits, fits)) {
      return false;
    }
  }
  return true;
}

}  // namespace posetdist
