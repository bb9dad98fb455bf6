// All the covers of an MPDAG, the long ones too.
//
// A cover H of G differs from it at one bucket of H, in one of three ways (docs/classes.md):
//  1. the same skeleton, with some arcs of G undirected;
//  2. one more parent for the whole bucket;
//  3. more edges inside the bucket, with those of G unchanged.
// Each way has a list of candidates that includes its covers. The covers are then the candidates
// with no other candidate in between.
#pragma once

#include <set>

#include "core/poset.hpp"
#include "mpdag/edge_additions.hpp"
#include "mpdag/edge_deletions.hpp"

namespace posetdist {

template <class Set>
class Mpdags : public Poset<Set> {
 public:
  using G = Graph<Set>;
  using typename Poset<Set>::Visit;
  explicit Mpdags(Watch& watch) : Poset<Set>(false, watch) {}

  bool is_below(const G& lower, const G& upper) override {
    return mpdag_below(lower, upper, this->watch);
  }

  void covers_below(const G& graph, const Visit& visit) override {
    for (const Set& bucket : graph.buckets()) {
      for (int parent : graph.in(bucket.first()) - bucket) {
        G next = graph;
        for (int v : bucket) next.remove(parent, v);
        visit(next);
        this->watch.poll(graph.effort());
      }
      std::vector<G> candidates;
      inside_below(graph, bucket, G(graph.n()), [&](const G& lower) {
        candidates.push_back(lower);
        this->watch.require_memory(candidates.size() * 2 * graph.n() * sizeof(Set));
        return true;
      });
      visit_nearest(std::move(candidates), false, visit);
    }
  }

  void covers_above(const G& graph, const Visit& visit) override {
    std::vector<Set> buckets = graph.buckets();
    std::vector<G> candidates;
    std::vector<Set> areas = fillable_areas(graph, buckets);
    for (const Set& bucket : buckets) {
      for (int parent :
           graph.vertices() - graph.possible_descendants(bucket) - graph.in(bucket.first())) {
        G next = graph;
        for (int v : bucket) next.add(parent, v);
        areas.empty() ? visit(next) : candidates.push_back(next);
        this->watch.poll(graph.effort());
        this->watch.require_memory(candidates.size() * 2 * graph.n() * sizeof(Set));
      }
    }
    for (const Set& area : areas) fill(graph, area, buckets, candidates);
    visit_nearest(std::move(candidates), true, visit);

    std::set<G> seen;
    std::vector<G> loosened;
    for (int u = 0; u < graph.n(); ++u) {
      for (int v : graph.children(u)) undirect(graph, graph, {u, v}, seen, loosened);
    }
    visit_nearest(std::move(loosened), true, visit);
  }

  long effort_below(const G& graph) override {
    size_t loose = 0;
    for (const Set& bucket : graph.buckets()) {
      loose = std::max(loose, loose_edges(graph, bucket, G(graph.n())).size());
    }
    return 1L << std::min<size_t>(loose, 30);
  }

  // Whatever lies between is below a cover of `upper`, and that cover has the edges of `lower`.
  bool is_cover(const G& lower, const G& upper) override {
    if (lower == upper || !is_below(lower, upper)) return false;
    Set heads;
    for (auto [u, v] : lower.difference(upper)) heads.set(v);
    Set bucket = upper.bucket(heads.first());
    if (!heads.within(bucket)) return false;
    for (int parent : upper.in(bucket.first()) - bucket) {
      if (bucket.within(lower.out(parent))) continue;
      G without = upper;
      for (int v : bucket) without.remove(parent, v);
      if (without == lower) return true;
      if (is_below(lower, without)) return false;
    }
    return !between(lower, upper, bucket);
  }

  // For graphs that differ inside one bucket of `upper` only: a graph strictly between, if any.
  std::optional<G> between(const G& lower, const G& upper, const Set& bucket) {
    std::optional<G> found;
    inside_below(upper, bucket, lower, [&](const G& middle) {
      if (!(middle == lower) && is_below(lower, middle)) found = middle;
      return !found;
    });
    return found;
  }

 private:
  using Keep = typename Thinner<Set>::Keep;

  void visit_nearest(std::vector<G> candidates, bool upward, const Visit& visit) {
    sort_distinct(candidates);
    std::vector<std::pair<int, size_t>> by_rank;
    for (size_t i = 0; i < candidates.size(); ++i) {
      by_rank.emplace_back((upward ? 1 : -1) * candidates[i].count_marks(), i);
    }
    std::sort(by_rank.begin(), by_rank.end());
    std::vector<const G*> nearest;
    for (auto [rank, i] : by_rank) {
      const G& candidate = candidates[i];
      auto is_between = [&](const G* other) {
        this->watch.poll(2);
        return upward ? is_below(*other, candidate) : is_below(candidate, *other);
      };
      if (std::none_of(nearest.begin(), nearest.end(), is_between)) {
        nearest.push_back(&candidate);
        visit(candidate);
      }
    }
  }

  // Candidates of the first and third kinds below `graph` that keep the edges of `kept`.
  void inside_below(const G& graph, const Set& bucket, const G& kept, const Keep& keep) {
    for (int u : bucket) {
      for (int v : graph.siblings(u)) {
        this->watch.poll(4 * graph.effort());
        if (!keep(knowing(graph, u, v, bucket))) return;
      }
    }
    Marks loose = loose_edges(graph, bucket, kept);
    if (!loose.empty()) Thinner<Set>(graph, bucket, std::move(loose), keep, this->watch).run();
  }

  // Undirects an arc, then one arc of each rule that fires, in every possible way.
  void undirect(const G& graph, G upper, Mark arc, std::set<G>& seen, std::vector<G>& found) {
    auto [u, v] = arc;
    if (graph.parents(v).without(u) - graph.adjacent(u)) return;  // a v-structure must stay
    upper.add(v, u);
    this->watch.poll(4 * graph.effort());
    if (!seen.insert(upper).second) return;
    this->watch.require_memory(seen.size() * 2 * graph.n() * sizeof(Set));
    auto rule = first_forcing(upper, upper.vertices());
    if (!rule) return found.push_back(upper);
    for (Mark other : rule->arcs) undirect(graph, upper, other, seen, found);
  }

  // The unions of buckets that new edges could make one bucket of a cover.
  std::vector<Set> fillable_areas(const G& graph, const std::vector<Set>& buckets) {
    std::set<Set> areas;
    for (const Set& core : buckets) {
      if (is_undirected_clique(graph, core)) continue;
      if (!graph.is_clique(core)) areas.insert(core);
      std::vector<Set> others = buckets;
      others.erase(std::find(others.begin(), others.end(), core));
      if (others.size() > 2 * kLargestFilled) require_small(graph.vertices());
      for (size_t chosen = 1; chosen < size_t{1} << others.size(); ++chosen) {
        Set area = core;
        for (size_t i = 0; i < others.size(); ++i) {
          if (chosen >> i & 1) area |= others[i];
        }
        this->watch.poll(graph.effort());
        if (same_parents(graph, area) && can_provide(graph, core, area)) areas.insert(area);
      }
    }
    for (const Set& area : areas) require_small(area);
    return {areas.begin(), areas.end()};
  }

  static void require_small(const Set& area) {
    if (area.count() <= kLargestFilled) return;
    throw Limit("the long covers above this MPDAG need an exhaustive search on " +
                std::to_string(area.count()) + " vertices, and the limit is " +
                std::to_string(kLargestFilled) + "; compare and the pseudo distance have none");
  }

  static bool is_undirected_clique(const G& graph, const Set& bucket) {
    for (int v : bucket) {
      if (graph.siblings(v).with(v) != bucket) return false;
    }
    return true;
  }

  static bool same_parents(const G& graph, const Set& area) {
    for (int v : area) {
      if (graph.in(v) - area != graph.in(area.first()) - area) return false;
    }
    return true;
  }

  // Whether every DAG has a sink of the area in this bucket. It fails exactly when the bucket can
  // be taken apart without ever starting at a vertex that has no child.
  static bool can_provide(const G& graph, const Set& bucket, const Set& area) {
    auto has_child = [&](int v, const Set& alive) { return bool((graph.out(v) & area) - alive); };
    return !is_undirected_clique(graph, bucket) && !graph.peel(bucket, has_child);
  }

  void fill(const G& graph, const Set& area, const std::vector<Set>& buckets,
            std::vector<G>& candidates) {
    std::vector<int> order;
    std::vector<Word> providers;
    Set rest = area;
    for (const Set& bucket : buckets) {
      if (bucket == area || !(bucket & area) || !can_provide(graph, bucket, area)) continue;
      int start = static_cast<int>(order.size());
      for (int v : bucket) order.push_back(v);
      providers.push_back(Word::first_n(start + bucket.count()) - Word::first_n(start));
      rest -= bucket;
    }
    for (int v : rest) order.push_back(v);
    int size = static_cast<int>(order.size());
    Graph<Word> part(size);
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) {
        if (graph.has(order[i], order[j])) part.add(i, j);
      }
    }
    for (const Graph<Word>& filled : Filler(part, providers, this->watch).run()) {
      candidates.push_back(graph);
      for (auto [i, j] : filled.difference(part)) candidates.back().add(order[i], order[j]);
    }
  }
};

// Only the covers that add or remove one mark. Among polytrees these are all the covers.
template <class Set>
class UnitSteps : public Poset<Set> {
 public:
  using G = Graph<Set>;
  using typename Poset<Set>::Visit;
  using Poset<Set>::Poset;

  bool is_below(const G& lower, const G& upper) override {
    return mpdag_below(lower, upper, this->watch);
  }

  void covers_above(const G& graph, const Visit& visit) override {
    G next = graph;
    for (int u = 0; u < graph.n(); ++u) {
      for (int v : graph.parents(u) | (graph.vertices() - this->barred(graph, u))) {
        step(next, u, v, visit);
      }
    }
  }

  void covers_below(const G& graph, const Visit& visit) override {
    G next = graph;
    for (int u = 0; u < graph.n(); ++u) {
      for (int v : graph.out(u)) step(next, u, v, visit);
    }
  }

 private:
  // Between valid graphs, one mark is a cover unless it is an arc across u -- w -- v.
  void step(G& graph, int u, int v, const Visit& visit) {
    this->watch.poll(2 * graph.effort());
    if (!graph.has(v, u) && (graph.siblings(u) & graph.siblings(v))) return;
    graph.toggle(u, v);
    if (is_mpdag(graph)) visit(graph);
    graph.toggle(u, v);
  }
};

}  // namespace posetdist
