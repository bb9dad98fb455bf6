// From a partially directed graph to the CPDAG of its DAGs, by Chickering's (1995) labelling.
//
// Take the vertices of a DAG in order, and let `last` be the latest parent of v. All arcs into v
// are compelled, unless `last` has no compelled parent that v lacks and v has no other parent that
// `last` lacks. Then only those from the compelled parents of `last` are.
//
// Under tiers an arc between two tiers is compelled as well. So all arcs into v are if `last` is in
// an earlier tier, and otherwise v inherits those that cross from `last`.
//
// It is written twice: on bit rows for the inner loop of A*, and on adjacency lists for graphs of
// any size. The self-test compares the two.
#pragma once

#include "core/graph.hpp"
#include "core/limits.hpp"
#include "core/sparse_graph.hpp"
#include "core/tiers.hpp"

namespace posetdist {

// Replaces an extendable graph by its CPDAG. Its edges between tiers must point forwards.
template <class Set>
void complete(Graph<Set>& graph, const Tiers& tiers) {
  std::vector<int> sinks_first = graph.extend_to_dag();
  std::vector<int> from_end(graph.n());
  for (int i = 0; i < graph.n(); ++i) {
    from_end[sinks_first[i]] = i;
  }
  std::vector<Set> parents(graph.n());
  for (int i = graph.n() - 1; i >= 0; --i) {
    int v = sinks_first[i];
    parents[v] = graph.in(v);
    if (parents[v].empty()) {
      continue;
    }
    int last = parents[v].first();
    for (int u : parents[v]) {
      if (from_end[u] < from_end[last]) {
        last = u;
      }
    }
    Set inherited = graph.parents(last);
    if (!tiers.is_earlier(last, v) && inherited.is_subset_of(parents[v]) &&
        parents[v].without(last).is_subset_of(parents[last])) {
      for (int u : parents[v] - inherited) {
        graph.add(v, u);
      }
    }
  }
}

// The marks to toggle to make a graph its CPDAG, or nothing if no extension obeys the tiers.
std::optional<Marks> completion(const SparseGraph& graph, const Tiers& tiers = {});

// From a DAG and the marks that each step toggles in it, the marks toggled in its CPDAG. The first
// entry turns the DAG into its own CPDAG.
Steps completed_steps(int n, Marks dag, Steps steps, Limits& limits, const Tiers& tiers = {});

}  // namespace posetdist
