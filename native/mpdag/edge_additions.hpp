// The hard kind of MPDAG cover, seen from below: new edges that make a set of vertices one bucket.
//
// Given G on that set, this lists graphs H above G that keep G's edges as they are. It leaves out
// only those that cannot be covers (see docs/mpdag-covers.md):
//  - A new undirected edge must be needed both ways, or orienting it gives a graph in between.
//  - No bucket of G gets a new parent of all its vertices, or those arcs alone are in between.
//  - A lone vertex without children is not simplicial in H, unless it is on every new edge.
//    Otherwise H without that vertex's new edges is in between.
//  - If G has several buckets, one of them holds a possible sink of H whatever the DAG of G. That
//    *sink bucket* is no undirected clique, or the new edges could all point into it.
#pragma once

#include "mpdag/bit_parallel_dags.hpp"

namespace posetdist {

// `sink_buckets` are those that could be the sink bucket, or none if G is one bucket. Their
// vertices should be numbered first, which prunes earliest.
std::vector<SmallGraph> edge_additions(const SmallGraph& lower,
                                       const std::vector<SmallSet>& sink_buckets, Limits& limits);

}  // namespace posetdist
