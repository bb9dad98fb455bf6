// The hard kind of MPDAG cover: new edges that make a set of vertices one bucket.
//
// Given G on that set, this lists graphs H above G that keep G's edges as they are. It leaves out
// only those that cannot be covers (docs/classes.md has the proofs):
//  - A new undirected edge must be needed both ways, or orienting it gives a graph in between.
//  - No bucket of G gets a new parent of all its vertices, or those arcs alone are in between.
//  - A lone vertex without children is not simplicial in H, unless it is on every new edge.
//    Otherwise H without that vertex's new edges is in between.
//  - If G has several buckets, one of them holds a possible sink of H whatever the DAG of G. That
//    *provider* is no undirected clique, or the new edges could all point into it.
#pragma once

#include "mpdag/bit_parallel_dags.hpp"

namespace posetdist {

class Filler {
 public:
  using G = Graph<Word>;

  // The vertices should come with those of `providers` first, which prunes earliest.
  Filler(const G& lower, const std::vector<Word>& providers, Watch& watch)
      : lower_(lower), upper_(lower), providers_(providers), watch_(watch), dags_(lower, watch) {
    for (int v = 0; v < lower.n(); ++v) buckets_.push_back(lower.bucket(v));
  }

  std::vector<G> run() {
    std::vector<int> partial;
    find_symmetries(partial);
    join(1, 0);
    return std::move(found_);
  }

 private:
  void find_symmetries(std::vector<int>& to) {
    int v = static_cast<int>(to.size());
    if (v == lower_.n()) return symmetries_.push_back(to);
    for (int image = 0; image < lower_.n(); ++image) {
      watch_.poll(v);
      bool fits = true;
      for (int u = 0; u < v && fits; ++u) {
        fits = to[u] != image && lower_.has(u, v) == lower_.has(to[u], image) &&
               lower_.has(v, u) == lower_.has(image, to[u]);
      }
      if (!fits) continue;
      to.push_back(image);
      find_symmetries(to);
      to.pop_back();
    }
  }

  // Of the skeletons that the symmetries of G carry into each other, only the least is oriented.
  bool first_of_its_kind() const {
    watch_.poll(symmetries_.size());
    return std::none_of(symmetries_.begin(), symmetries_.end(), [&](const std::vector<int>& to) {
      for (int v = 1; v < lower_.n(); ++v) {
        for (int u = 0; u < v; ++u) {
          bool here = upper_.has(u, v);
          if (here != upper_.has(to[u], to[v])) return here;
        }
      }
      return false;
    });
  }

  // First the skeleton, pair by pair. New edges are undirected, which allows the most.
  void join(int v, int u) {
    watch_.poll(2);
    if (u == v) {
      if (v + 1 < lower_.n()) return viable(v + 1) ? join(v + 1, 0) : void();
      if (has_spare_vertex() || upper_.component(0) != upper_.vertices() || !viable(v + 1)) return;
      return first_of_its_kind() ? orient(1, 0) : void();
    }
    join(v, u + 1);
    if (lower_.adjacent(v).has(u)) return;
    upper_.add(u, v);
    upper_.add(v, u);
    join(v, u + 1);
    upper_.disconnect(u, v);
  }

  // Then the direction of each new edge. Those not yet reached are still undirected.
  void orient(int v, int u) {
    watch_.poll(2);
    if (u == v) {
      bool changed =
          upper_.siblings(v) != upper_.adjacent(v) - lower_.children(v) - lower_.parents(v);
      if (changed && !viable(lower_.n())) return;
      return v + 1 == lower_.n() ? finish() : orient(v + 1, 0);
    }
    auto attempt = [&] {
      if (triples_fit(u, v)) orient(v, u + 1);
    };
    attempt();
    if (lower_.adjacent(v).has(u) || !upper_.has(u, v)) return;
    for (auto [tail, head] : {Mark{u, v}, Mark{v, u}}) {
      if (dags_.may_precede(head, tail)) continue;
      upper_.remove(head, tail);
      if (!buckets_[head].within(upper_.children(tail))) attempt();
      upper_.add(head, tail);
    }
  }

  bool has_spare_vertex() const {
    for (int v : upper_.vertices()) {
      if (lower_.out(v) || !upper_.is_clique(upper_.adjacent(v))) continue;
      for (int u : upper_.vertices().without(v)) {
        if ((upper_.adjacent(u) - lower_.adjacent(u)).without(v)) return true;
      }
    }
    return false;
  }

  // A bucket has no v-structure, no directed triangle, and nothing on which Meek's first two rules
  // fire. This checks the triples that the pair (u, v) completes.
  bool triples_fit(int u, int v) const {
    const G& h = upper_;
    Word done = Word::first_n(u);
    auto open_at = [&](int middle, int end) {
      Word apart = done - h.adjacent(end);
      if (!h.has(end, middle)) return false;
      return bool(apart & (h.has(middle, end) ? h.parents(middle) : h.in(middle)));
    };
    if (!h.adjacent(u).has(v)) {
      return !(done & ((h.children(u) & h.out(v)) | (h.children(v) & h.out(u))));
    }
    auto cyclic = [&](int x, int y) {
      if (!h.has(x, y)) return false;
      Word closing = h.children(y) & h.parents(x);
      if (!h.has(y, x)) closing = (h.children(y) & h.in(x)) | (h.out(y) & h.parents(x));
      return bool(closing & done);
    };
    return !open_at(u, v) && !open_at(v, u) && !cyclic(u, v) && !cyclic(v, u);
  }

  // Every condition here holds of the whole graph only if it holds of this induced part.
  bool viable(int size) {
    Word part = Word::first_n(size);
    watch_.poll(dags_.effort());
    if (!providers_.empty()) {
      Word sinks = lower_.vertices() - part;
      for (int v : part) {
        if (upper_.can_be_sink(v, part)) sinks.set(v);
      }
      auto provides = [&](const Word& bucket) { return dags_.always_have_sink_in(bucket & sinks); };
      if (std::none_of(providers_.begin(), providers_.end(), provides)) return false;
    }
    return !dags_.left_behind(upper_, part);
  }

  // An edge u -- v is needed as u -> v if some DAG keeps u for as long as v stays.
  void finish() {
    if (upper_.bucket(0) != upper_.vertices() || upper_ == lower_) return;
    for (int v = lower_.n() - 1; v >= 0; --v) {
      Word fresh = upper_.siblings(v) - lower_.siblings(v);
      if (fresh && fresh - dags_.left_behind(upper_, upper_.vertices(), Word::of(v))) return;
    }
    if (first_forcing(upper_, upper_.vertices())) return;
    Marks added = upper_.difference(lower_);
    std::vector<G> images(symmetries_.size(), lower_);
    for (size_t i = 0; i < images.size(); ++i) {
      for (auto [u, v] : added) images[i].add(symmetries_[i][u], symmetries_[i][v]);
    }
    sort_distinct(images);
    found_.insert(found_.end(), images.begin(), images.end());
    watch_.require_memory(found_.size() * 16 * lower_.n());
  }

  const G& lower_;
  G upper_;
  std::vector<Word> providers_;
  Watch& watch_;
  SlicedDags dags_;
  std::vector<G> found_;
  std::vector<std::vector<int>> symmetries_;
  std::vector<Word> buckets_;  // for each vertex, its bucket in G
};

}  // namespace posetdist
