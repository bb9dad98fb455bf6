// All the DAGs of a small MPDAG, 64 to a word, so that they can be tested together.
#pragma once

#include "mpdag/meek_rules.hpp"

namespace posetdist {

// Filling a bucket is an exhaustive search, whose cost rises tenfold and more with each vertex.
constexpr int kLargestFilled = 9;

class SlicedDags {
 public:
  using G = Graph<Word>;

  SlicedDags(const G& graph, Watch& watch) : possible_descendants_(graph.n()) {
    if (graph.n() > kLargestFilled) throw Limit("too many vertices to slice");
    all_dags(graph, graph.vertices(), watch, [&](const G& dag) {
      if (slices_.empty() || !~slices_.back().used) slices_.emplace_back();
      Slice& slice = slices_.back();
      uint64_t bit = slice.used + 1;
      slice.used |= bit;
      for (int u : dag.vertices()) {
        possible_descendants_[u] |= dag.possible_descendants(Word::of(u));
        for (int v : dag.out(u)) slice.arc[u][v] |= bit;
        if (!dag.out(u)) slice.sink[u] |= bit;
      }
      return true;
    });
  }

  long effort() const { return 20 * slices_.size(); }
  bool may_precede(int u, int v) const { return possible_descendants_[u].has(v); }

  bool always_have_sink_in(const Word& candidates) const {
    return std::all_of(slices_.begin(), slices_.end(), [&](const Slice& slice) {
      uint64_t having = 0;
      for (int v : candidates) having |= slice.sink[v];
      return having == slice.used;
    });
  }

  // Takes `part` of `upper` apart, sinks first, as an orientation without v-structures that
  // contains the DAG. Returns the vertices that some DAG leaves behind if `held` never go.
  Word left_behind(const G& upper, const Word& part, const Word& held = {}) const {
    Word left;
    for (const Slice& slice : slices_) {
      uint64_t alive[kLargestFilled] = {};
      for (int v : part) alive[v] = slice.used;
      Word remaining = part;
      for (Word candidates = part - held; candidates;) {
        int v = candidates.first();
        candidates.reset(v);
        uint64_t blocked = 0;
        Word around = upper.adjacent(v) & remaining;
        for (int u : around) {
          uint64_t reasons = upper.has(u, v) ? slice.arc[v][u] : ~uint64_t{0};
          for (int w : (around - upper.adjacent(u)) & Word::first_n(u)) reasons |= alive[w];
          blocked |= alive[u] & reasons;
        }
        if (!(alive[v] & ~blocked)) continue;
        if (!(alive[v] &= blocked)) remaining.reset(v);
        candidates |= around - held;
      }
      left |= remaining;
    }
    return left;
  }

 private:
  struct Slice {
    uint64_t used = 0, sink[kLargestFilled] = {}, arc[kLargestFilled][kLargestFilled] = {};
  };
  std::vector<Slice> slices_;
  std::vector<Word> possible_descendants_;
};

}  // namespace posetdist
