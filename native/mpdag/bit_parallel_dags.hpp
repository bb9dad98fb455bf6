// All the DAGs of a small MPDAG, one to each bit of a word, so that 64 are tested at once.
#pragma once

#include "mpdag/mpdag_order.hpp"

namespace posetdist {

// Adding edges inside a bucket is an exhaustive search, whose cost rises tenfold and more with each
// vertex.
constexpr int kMostExhaustiveVertices = 9;

class BitParallelDags {
 public:
  BitParallelDags(const SmallGraph& graph, Limits& limits) : possible_descendants_(graph.n()) {
    assert(graph.n() <= kMostExhaustiveVertices);
    all_dags(graph, graph.vertices(), limits, [&](const SmallGraph& dag) {
      add(dag);
      return true;
    });
  }

  long effort() const { return 20 * batches_.size(); }

  // Whether some DAG has a directed path from u to v.
  bool may_precede(int u, int v) const { return possible_descendants_[u].has(v); }

  bool always_have_sink_in(SmallSet candidates) const {
    for (const Batch& batch : batches_) {
      DagMask with_sink = 0;
      for (int v : candidates) {
        with_sink |= batch.is_sink[v];
      }
      if (with_sink != batch.all) {
        return false;
      }
    }
    return true;
  }

  // Orders `part` of `upper` from the end, as an orientation without v-structures that contains the
  // DAG. Returns the vertices that some DAG leaves unordered, if those of `held` are never taken.
  SmallSet left_unordered(const SmallGraph& upper, SmallSet part, SmallSet held = {}) const {
    SmallSet left;
    for (const Batch& batch : batches_) {
      left |= left_unordered(batch, upper, part, held);
    }
    return left;
  }

 private:
  using DagMask = uint64_t;  // a bit for each DAG of a batch
  static constexpr DagMask kEveryDag = ~DagMask{0};

  struct Batch {
    DagMask all = 0;
    DagMask is_sink[kMostExhaustiveVertices] = {};
    DagMask has_arc[kMostExhaustiveVertices][kMostExhaustiveVertices] = {};
  };

  void add(const SmallGraph& dag) {
    if (batches_.empty() || batches_.back().all == kEveryDag) {
      batches_.emplace_back();
    }
    Batch& batch = batches_.back();
    DagMask bit = batch.all + 1;  // bits are handed out from the lowest
    batch.all |= bit;
    for (int u : dag.vertices()) {
      possible_descendants_[u] |= dag.possible_descendants(SmallSet::of(u));
      for (int v : dag.out(u)) {
        batch.has_arc[u][v] |= bit;
      }
      if (dag.out(u).empty()) {
        batch.is_sink[u] |= bit;
      }
    }
  }

  // A vertex cannot go while it has a child, in `upper` or in the DAG, or two neighbours that are
  // not adjacent.
  static SmallSet left_unordered(const Batch& batch, const SmallGraph& upper, SmallSet part,
                                 SmallSet held) {
    DagMask remains_in[kMostExhaustiveVertices] = {};
    for (int v : part) {
      remains_in[v] = batch.all;
    }
    SmallSet remaining = part;  // in at least one DAG
    SmallSet candidates = part - held;
    while (!candidates.empty()) {
      int v = candidates.first();
      candidates.erase(v);
      SmallSet around = upper.adjacent(v) & remaining;
      DagMask blocked = 0;
      for (int u : around) {
        DagMask blocks = upper.has(u, v) ? batch.has_arc[v][u] : kEveryDag;
        for (int w : (around - upper.adjacent(u)) & SmallSet::first_n(u)) {
          blocks |= remains_in[w];
        }
        blocked |= remains_in[u] & blocks;
      }
      if ((remains_in[v] & ~blocked) == 0) {
        continue;
      }
      remains_in[v] &= blocked;
      if (remains_in[v] == 0) {
        remaining.erase(v);
      }
      candidates |= around - held;
    }
    return remaining;
  }

  std::vector<Batch> batches_;
  std::vector<SmallSet> possible_descendants_;
};

}  // namespace posetdist
