// All the covers of an MPDAG, the long ones too.
//
// A cover H of G differs from it at one bucket of H in one of three ways (docs/mpdag-covers.md):
//  1. the same skeleton, with some arcs of G undirected;
//  2. one more parent for the whole bucket;
//  3. more edges inside the bucket, with those of G unchanged.
// Each way has a list of candidates that includes its covers. The covers are then the candidates
// with no other candidate in between.
#pragma once

#include <set>

#include "core/poset.hpp"
#include "mpdag/bucket_unions.hpp"
#include "mpdag/edge_deletions.hpp"

namespace posetdist {

template <class Set>
class MpdagPoset : public Poset<Set> {
 public:
  using typename Poset<Set>::Visit;

  explicit MpdagPoset(Limits& limits) : Poset<Set>(false, limits) {}

  bool is_below(const Graph<Set>& lower, const Graph<Set>& upper) override {
    return is_mpdag_below(lower, upper, this->limits);
  }

  void covers_below(const Graph<Set>& graph, const Visit& visit) override {
    for (const Set& bucket : graph.buckets()) {
      for (int parent : parents_of(graph, bucket)) {
        visit(without_parent(graph, parent, bucket));
        this->limits.poll(graph.effort());
      }
      std::vector<Graph<Set>> candidates;
      candidates_below(graph, bucket, Graph<Set>(graph.n()), [&](const Graph<Set>& lower) {
        candidates.push_back(lower);
        this->limits.require_memory(candidates.size() * graph.bytes());
        return true;
      });
      visit_nearest(candidates, false, visit);
    }
  }

  void covers_above(const Graph<Set>& graph, const Visit& visit) override {
    covers_with_more_edges(graph, visit);
    covers_with_same_skeleton(graph, visit);
  }

  long effort_below(const Graph<Set>& graph) override {
    size_t most_edges = 0;
    for (const Set& bucket : graph.buckets()) {
      size_t edges = deletable_edges(graph, bucket, Graph<Set>(graph.n())).size();
      most_edges = std::max(most_edges, edges);
    }
    return 1L << std::min<size_t>(most_edges, 30);
  }

  // Whatever lies between is below a cover of `upper`, and that cover has the edges of `lower`.
  bool is_cover(const Graph<Set>& lower, const Graph<Set>& upper) override {
    if (lower == upper || !is_below(lower, upper)) {
      return false;
    }
    Set heads;
    for (auto [tail, head] : lower.difference(upper)) {
      heads.insert(head);
    }
    Set bucket = upper.bucket(heads.first());
    if (!heads.is_subset_of(bucket)) {
      return false;
    }
    for (int parent : parents_of(upper, bucket)) {
      if (bucket.is_subset_of(lower.out(parent))) {
        continue;
      }
      Graph<Set> cover = without_parent(upper, parent, bucket);
      if (cover == lower) {
        return true;
      }
      if (is_below(lower, cover)) {
        return false;
      }
    }
    return !between(lower, upper, bucket);
  }

  // For graphs that differ inside one bucket of `upper` only: a graph strictly between, if any.
  std::optional<Graph<Set>> between(const Graph<Set>& lower, const Graph<Set>& upper,
                                    const Set& bucket) {
    std::optional<Graph<Set>> found;
    candidates_below(upper, bucket, lower, [&](const Graph<Set>& middle) {
      if (middle != lower && is_below(lower, middle)) {
        found = middle;
      }
      return !found;
    });
    return found;
  }

 private:
  using Found = typename EdgeDeletionSearch<Set>::Found;

  static Set parents_of(const Graph<Set>& graph, const Set& bucket) {
    assert(has_common_parents(graph, bucket));
    return graph.in(bucket.first()) - bucket;
  }

  static Graph<Set> without_parent(Graph<Set> graph, int parent, const Set& bucket) {
    for (int v : bucket) {
      graph.remove(parent, v);
    }
    return graph;
  }

  // Visits the candidates that have no other between them and the graph they came from. A higher
  // graph has more marks, so in that order each needs comparing only with those already visited.
  void visit_nearest(std::vector<Graph<Set>>& candidates, bool upward, const Visit& visit) {
    sort_distinct(candidates);
    std::vector<std::pair<int, int>> nearest_first;
    for (size_t i = 0; i < candidates.size(); ++i) {
      int marks = candidates[i].count_marks();
      nearest_first.emplace_back(upward ? marks : -marks, i);
    }
    std::sort(nearest_first.begin(), nearest_first.end());
    std::vector<int> covers;
    for (auto [key, index] : nearest_first) {
      if (!has_one_between(candidates, covers, candidates[index], upward)) {
        assert(is_mpdag(candidates[index]));
        covers.push_back(index);
        visit(candidates[index]);
      }
    }
  }

  bool has_one_between(const std::vector<Graph<Set>>& candidates, const std::vector<int>& covers,
                       const Graph<Set>& candidate, bool upward) {
    for (int index : covers) {
      this->limits.poll(2);
      const Graph<Set>& lower = upward ? candidates[index] : candidate;
      const Graph<Set>& upper = upward ? candidate : candidates[index];
      if (is_below(lower, upper)) {
        return true;
      }
    }
    return false;
  }

  // Candidates of the first and third kinds below `graph` that keep the edges of `kept`.
  void candidates_below(const Graph<Set>& graph, const Set& bucket, const Graph<Set>& kept,
                        const Found& found) {
    for (int u : bucket) {
      for (int v : graph.siblings(u)) {
        this->limits.poll(4 * graph.effort());
        if (!found(with_arc_known(graph, u, v, bucket))) {
          return;
        }
      }
    }
    Pairs edges = deletable_edges(graph, bucket, kept);
    if (!edges.empty()) {
      EdgeDeletionSearch<Set>(graph, bucket, std::move(edges), found, this->limits).run();
    }
  }

  // The second and third kinds. With no candidate of the third, all of the second are covers, and
  // need not be stored.
  void covers_with_more_edges(const Graph<Set>& graph, const Visit& visit) {
    std::vector<Set> buckets = graph.buckets();
    std::set<Set> areas = bucket_unions(graph, buckets, this->limits);
    std::vector<Graph<Set>> candidates;
    for (const Set& bucket : buckets) {
      Set ruled_out = graph.possible_descendants(bucket) | parents_of(graph, bucket);
      for (int parent : graph.vertices() - ruled_out) {
        Graph<Set> next = graph;
        for (int v : bucket) {
          next.add(parent, v);
        }
        if (areas.empty()) {
          visit(next);
        } else {
          candidates.push_back(next);
        }
        this->limits.poll(graph.effort());
        this->limits.require_memory(candidates.size() * graph.bytes());
      }
    }
    for (const Set& area : areas) {
      add_edges_inside(graph, area, buckets, candidates, this->limits);
    }
    visit_nearest(candidates, true, visit);
  }

  void covers_with_same_skeleton(const Graph<Set>& graph, const Visit& visit) {
    std::set<Graph<Set>> seen;
    std::vector<Graph<Set>> candidates;
    for (int tail = 0; tail < graph.n(); ++tail) {
      for (int head : graph.children(tail)) {
        undirect(graph, graph, {tail, head}, seen, candidates);
      }
    }
    visit_nearest(candidates, true, visit);
  }

  // Undirects an arc. If a Meek rule then fires, one of its premises must go too, so each is tried.
  void undirect(const Graph<Set>& graph, Graph<Set> upper, Mark arc, std::set<Graph<Set>>& seen,
                std::vector<Graph<Set>>& candidates) {
    auto [tail, head] = arc;
    bool in_v_structure = !graph.parents(head).without(tail).is_subset_of(graph.adjacent(tail));
    if (in_v_structure) {
      return;
    }
    upper.add(head, tail);
    this->limits.poll(4 * graph.effort());
    bool is_new = seen.insert(upper).second;
    if (!is_new) {
      return;
    }
    this->limits.require_memory(seen.size() * graph.bytes());
    std::optional<MeekRule> rule = first_rule(upper, upper.vertices());
    if (!rule) {
      candidates.push_back(upper);
      return;
    }
    for (Mark premise : rule->premises) {
      undirect(graph, upper, premise, seen, candidates);
    }
  }
};

}  // namespace posetdist
