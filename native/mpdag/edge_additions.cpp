// Both stages of the search take the pairs (u, v) with u < v in the order of v and then u. So once
// v is done, the graph on the vertices up to v is final and can be tested.
#include "mpdag/edge_additions.hpp"

namespace posetdist {
namespace {

class EdgeAdditionSearch {
 public:
  EdgeAdditionSearch(const SmallGraph& lower, const std::vector<SmallSet>& sink_buckets,
                     Limits& limits)
      : lower_(lower),
        upper_(lower),
        sink_buckets_(sink_buckets),
        limits_(limits),
        dags_(lower, limits) {
    assert(lower.n() >= 2);
    for (int v = 0; v < lower.n(); ++v) {
      bucket_of_.push_back(lower.bucket(v));
    }
  }

  std::vector<SmallGraph> run() {
    std::vector<int> image;
    find_automorphisms(image);
    choose_edge(0, 1);
    assert(upper_ == lower_);
    return std::move(found_);
  }

 private:
  // Extends the images of the first few vertices in every possible way.
  void find_automorphisms(std::vector<int>& image) {
    int v = static_cast<int>(image.size());
    if (v == lower_.n()) {
      automorphisms_.push_back(image);
      return;
    }
    for (int target = 0; target < lower_.n(); ++target) {
      limits_.poll(v);
      if (can_map_next_to(image, target)) {
        image.push_back(target);
        find_automorphisms(image);
        image.pop_back();
      }
    }
  }

  bool can_map_next_to(const std::vector<int>& image, int target) const {
    int v = static_cast<int>(image.size());
    for (int u = 0; u < v; ++u) {
      if (image[u] == target || lower_.has(u, v) != lower_.has(image[u], target) ||
          lower_.has(v, u) != lower_.has(target, image[u])) {
        return false;
      }
    }
    return true;
  }

  bool has_smaller_image(const std::vector<int>& image) const {
    for (int v = 1; v < lower_.n(); ++v) {
      for (int u = 0; u < v; ++u) {
        if (upper_.has(u, v) != upper_.has(image[u], image[v])) {
          return upper_.has(u, v);
        }
      }
    }
    return false;
  }

  // Of the skeletons that automorphisms of G carry into each other, only the least is oriented.
  bool is_least_in_orbit() const {
    limits_.poll(automorphisms_.size());
    for (const std::vector<int>& image : automorphisms_) {
      if (has_smaller_image(image)) {
        return false;
      }
    }
    return true;
  }

  // First the skeleton. New edges are undirected, which allows the most.
  void choose_edge(int u, int v) {
    limits_.poll(2);
    if (u == v) {
      finish_edges_of(v);
      return;
    }
    choose_edge(u + 1, v);
    if (!lower_.are_adjacent(u, v)) {
      upper_.connect(u, v);
      choose_edge(u + 1, v);
      upper_.disconnect(u, v);
    }
  }

  void finish_edges_of(int v) {
    if (v + 1 < lower_.n()) {
      if (is_viable(v + 1)) {
        choose_edge(0, v + 1);
      }
    } else if (!has_spare_vertex() && upper_.component(0) == upper_.vertices() &&
               is_viable(lower_.n()) && is_least_in_orbit()) {
      choose_direction(0, 1);
    }
  }

  // Then the direction of each new edge. Those not yet reached are still undirected.
  void choose_direction(int u, int v) {
    limits_.poll(2);
    if (u == v) {
      finish_directions_of(v);
      return;
    }
    if (triples_fit(u, v)) {
      choose_direction(u + 1, v);
    }
    if (lower_.are_adjacent(u, v) || !upper_.has(u, v)) {
      return;
    }
    for (auto [tail, head] : {Mark{u, v}, Mark{v, u}}) {
      if (dags_.may_precede(head, tail)) {
        continue;
      }
      upper_.remove(head, tail);
      bool parent_of_bucket = bucket_of_[head].is_subset_of(upper_.children(tail));
      if (!parent_of_bucket && triples_fit(u, v)) {
        choose_direction(u + 1, v);
      }
      upper_.add(head, tail);
    }
  }

  void finish_directions_of(int v) {
    SmallSet old_arcs = lower_.children(v) | lower_.parents(v);
    bool has_new_arc = upper_.siblings(v) != upper_.adjacent(v) - old_arcs;
    if (has_new_arc && !is_viable(lower_.n())) {
      return;
    }
    if (v + 1 < lower_.n()) {
      choose_direction(0, v + 1);
    } else if (is_candidate()) {
      record_orbit();
    }
  }

  // A lone vertex without children that is simplicial, although some new edge avoids it.
  bool has_spare_vertex() const {
    for (int v : upper_.vertices()) {
      if (!lower_.out(v).empty() || !upper_.is_clique(upper_.adjacent(v))) {
        continue;
      }
      for (int u : upper_.vertices().without(v)) {
        if (!upper_.adjacent(u).without(v).is_subset_of(lower_.adjacent(u))) {
          return true;
        }
      }
    }
    return false;
  }

  // A bucket has no v-structure, no directed triangle, and nothing on which Meek's first two rules
  // fire. This checks the triples that the pair (u, v) completes.
  bool triples_fit(int u, int v) const {
    SmallSet thirds = SmallSet::first_n(u);
    if (!upper_.are_adjacent(u, v)) {
      SmallSet meeting =
          (upper_.children(u) & upper_.out(v)) | (upper_.children(v) & upper_.out(u));
      return !meeting.intersects(thirds);
    }
    return mark_fits(u, v, thirds) && mark_fits(v, u, thirds);
  }

  // Two marks into `head` from vertices that are not adjacent must both be undirected edges, and a
  // cycle of three marks can hold one arc at most.
  bool mark_fits(int tail, int head, SmallSet thirds) const {
    if (!upper_.has(tail, head)) {
      return true;
    }
    SmallSet colliding;
    SmallSet closing;
    if (upper_.has(head, tail)) {
      colliding = upper_.parents(head);
      closing = upper_.children(head) & upper_.parents(tail);
    } else {
      colliding = upper_.in(head);
      closing =
          (upper_.children(head) & upper_.in(tail)) | (upper_.out(head) & upper_.parents(tail));
    }
    return !((colliding - upper_.adjacent(tail)) | closing).intersects(thirds);
  }

  // Every condition here holds of the whole graph only if it holds of the first `size` vertices.
  bool is_viable(int size) {
    SmallSet part = SmallSet::first_n(size);
    limits_.poll(dags_.effort());
    if (!sink_buckets_.empty() && !may_have_sink_bucket(part)) {
      return false;
    }
    return dags_.left_unordered(upper_, part).empty();
  }

  bool may_have_sink_bucket(SmallSet part) const {
    SmallSet sinks = lower_.vertices() - part;
    for (int v : part) {
      if (upper_.can_be_sink(v, part)) {
        sinks.insert(v);
      }
    }
    for (SmallSet bucket : sink_buckets_) {
      if (dags_.always_have_sink_in(bucket & sinks)) {
        return true;
      }
    }
    return false;
  }

  // An edge u -- v is needed as u -> v if some DAG keeps u for as long as v stays.
  bool is_candidate() const {
    SmallSet all = upper_.vertices();
    if (upper_.bucket(0) != all || upper_ == lower_) {
      return false;
    }
    for (int v = lower_.n() - 1; v >= 0; --v) {
      SmallSet new_siblings = upper_.siblings(v) - lower_.siblings(v);
      if (!new_siblings.empty() &&
          !new_siblings.is_subset_of(dags_.left_unordered(upper_, all, SmallSet::of(v)))) {
        return false;
      }
    }
    return !first_rule(upper_, all);
  }

  void record_orbit() {
    assert(is_mpdag(upper_) && is_mpdag_below(lower_, upper_, limits_));
    Marks added = upper_.difference(lower_);
    std::vector<SmallGraph> orbit;
    for (const std::vector<int>& image : automorphisms_) {
      SmallGraph& graph = orbit.emplace_back(lower_);
      for (auto [u, v] : added) {
        graph.add(image[u], image[v]);
      }
    }
    sort_distinct(orbit);
    std::move(orbit.begin(), orbit.end(), std::back_inserter(found_));
    limits_.require_memory(found_.size() * lower_.bytes());
  }

  const SmallGraph& lower_;
  SmallGraph upper_;
  const std::vector<SmallSet>& sink_buckets_;
  Limits& limits_;
  BitParallelDags dags_;
  std::vector<SmallGraph> found_;
  std::vector<std::vector<int>> automorphisms_;
  std::vector<SmallSet> bucket_of_;  // for each vertex, its bucket in G
};

}  // namespace

std::vector<SmallGraph> edge_additions(const SmallGraph& lower,
                                       const std::vector<SmallSet>& sink_buckets, Limits& limits) {
  return EdgeAdditionSearch(lower, sink_buckets, limits).run();
}

}  // namespace posetdist
