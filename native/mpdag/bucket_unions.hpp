// Where new edges could make a cover of an MPDAG: the unions of its buckets that could become one.
// edge_additions.hpp searches each, and says what a sink bucket is.
#pragma once

#include <set>

#include "mpdag/edge_additions.hpp"

namespace posetdist {

inline void require_exhaustive_size(int vertices) {
  if (vertices > kMostExhaustiveVertices) {
    throw LimitError("the long covers above this MPDAG need an exhaustive search on " +
                     std::to_string(vertices) + " vertices, and the limit is " +
                     std::to_string(kMostExhaustiveVertices) +
                     "; compare and the pseudo distance have none");
  }
}

// The vertices of a bucket all have the same parents outside it.
template <class Set>
bool has_common_parents(const Graph<Set>& graph, const Set& area) {
  Set parents = graph.in(area.first()) - area;
  for (int v : area) {
    if (graph.in(v) - area != parents) {
      return false;
    }
  }
  return true;
}

// A sink bucket holds a sink of the area in every DAG. That fails exactly when the bucket can be
// ordered from the end without ever taking a vertex that has no child.
template <class Set>
bool can_be_sink_bucket(const Graph<Set>& graph, const Set& bucket, const Set& area) {
  if (is_undirected_clique(graph, bucket)) {
    return false;
  }
  auto has_child = [&](int v, const Set& remaining) {
    return graph.out(v).intersects(area - remaining);
  };
  return !graph.eliminate_sinks(bucket, has_child).empty();
}

template <class Set>
std::set<Set> bucket_unions(const Graph<Set>& graph, const std::vector<Set>& buckets,
                            Limits& limits) {
  std::set<Set> areas;
  for (const Set& sink_bucket : buckets) {
    if (is_undirected_clique(graph, sink_bucket)) {
      continue;
    }
    if (!graph.is_clique(sink_bucket)) {
      areas.insert(sink_bucket);
    }
    std::vector<Set> others = buckets;
    others.erase(std::find(others.begin(), others.end(), sink_bucket));
    if (others.size() > 2 * kMostExhaustiveVertices) {
      require_exhaustive_size(graph.n());  // too many unions even to list
    }
    for (uint64_t chosen = 1; chosen < uint64_t{1} << others.size(); ++chosen) {
      Set area = sink_bucket;
      for (int i : bits_of(chosen)) {
        area |= others[i];
      }
      limits.poll(graph.effort());
      if (has_common_parents(graph, area) && can_be_sink_bucket(graph, sink_bucket, area)) {
        areas.insert(area);
      }
    }
  }
  for (const Set& area : areas) {
    require_exhaustive_size(area.count());
  }
  return areas;
}

// Appends the candidates that make `area` one bucket. The search runs on a small copy of the area.
template <class Set>
void add_edges_inside(const Graph<Set>& graph, const Set& area, const std::vector<Set>& buckets,
                      std::vector<Graph<Set>>& candidates, Limits& limits) {
  std::vector<int> original;  // for each vertex of the copy
  std::vector<SmallSet> sink_buckets;
  Set rest = area;
  for (const Set& bucket : buckets) {
    if (bucket == area || !bucket.intersects(area) || !can_be_sink_bucket(graph, bucket, area)) {
      continue;
    }
    SmallSet& copy = sink_buckets.emplace_back();
    for (int v : bucket) {
      copy.insert(static_cast<int>(original.size()));
      original.push_back(v);
    }
    rest -= bucket;
  }
  for (int v : rest) {
    original.push_back(v);
  }

  SmallGraph part(static_cast<int>(original.size()));
  for (int i = 0; i < part.n(); ++i) {
    for (int j = 0; j < part.n(); ++j) {
      if (graph.has(original[i], original[j])) {
        part.add(i, j);
      }
    }
  }
  for (const SmallGraph& larger : edge_additions(part, sink_buckets, limits)) {
    candidates.push_back(graph);
    for (auto [i, j] : larger.difference(part)) {
      candidates.back().add(original[i], original[j]);
    }
  }
}

}  // namespace posetdist
