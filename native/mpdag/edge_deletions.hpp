// The hard kind of MPDAG cover, seen from above: H without some of the edges inside one bucket.
#pragma once

#include <functional>

#include "mpdag/mpdag_order.hpp"

namespace posetdist {

// The edges of a bucket that a cover below may lack, apart from those of `kept`, sorted and with
// the larger vertex first. An edge in no triangle is a bridge, and a bridge cannot be needed both
// ways.
template <class Set>
Pairs deletable_edges(const Graph<Set>& graph, const Set& bucket, const Graph<Set>& kept) {
  Pairs edges;
  for (int u : bucket) {
    Set around = graph.adjacent(u) & bucket;
    for (int v : (around & Set::first_n(u)) - kept.adjacent(u)) {
      if (around.intersects(graph.adjacent(v))) {
        edges.emplace_back(u, v);
      }
    }
  }
  return edges;
}

// Lists the MPDAGs below `upper` that lack some of the given edges and are otherwise the same.
template <class Set>
class EdgeDeletionSearch {
 public:
  using Found = std::function<bool(const Graph<Set>&)>;  // returns whether to go on

  EdgeDeletionSearch(const Graph<Set>& upper, const Set& bucket, Pairs edges, const Found& found,
                     Limits& limits)
      : upper_(upper),
        lower_(upper),
        induced_(upper.n()),
        bucket_(bucket),
        edges_(std::move(edges)),
        found_(found),
        limits_(limits) {
    assert(std::is_sorted(edges_.begin(), edges_.end()));
  }

  void run() {
    choose(0);
    assert(lower_ == upper_);
  }

 private:
  // A set of vertices, and those of them that can come last among them in a DAG of `upper`.
  struct Obstacle {
    Set members;
    Set sinks;
  };
  static constexpr size_t kMostObstacles = 32;

  // Keeps the next edge, and then deletes it. Returns whether to go on.
  bool choose(size_t next) {
    limits_.poll(upper_.effort());
    if (next == edges_.size()) {
      if (lower_ != upper_ && induces_mpdag(bucket_) && is_below_upper()) {
        return found_(lower_);
      }
      return true;
    }
    auto [u, v] = edges_[next];
    // The graph on the vertices before u is final, and an induced part of an MPDAG is an MPDAG.
    bool is_first_of_vertex = next == 0 || u != edges_[next - 1].first;
    if (is_first_of_vertex && !induces_mpdag(bucket_ & Set::first_n(u))) {
      return true;
    }
    if (!choose(next + 1)) {
      return false;
    }
    lower_.disconnect(u, v);
    bool go_on = choose(next + 1);
    if (upper_.has(u, v)) {
      lower_.add(u, v);
    }
    if (upper_.has(v, u)) {
      lower_.add(v, u);
    }
    return go_on;
  }

  bool induces_mpdag(const Set& part) {
    induced_.clear();
    for (int u : part) {
      for (int v : lower_.out(u) & part) {
        induced_.add(u, v);
      }
    }
    return is_mpdag(induced_);
  }

  // Most graphs fail as the ones just before them did, so recent obstacles are tried first.
  bool is_below_upper() {
    for (auto obstacle = obstacles_.begin(); obstacle != obstacles_.end(); ++obstacle) {
      if (runs_into(*obstacle)) {
        std::rotate(obstacles_.begin(), obstacle, obstacle + 1);
        return false;
      }
    }
    return all_dags(lower_, bucket_, limits_, [&](const Graph<Set>& dag) {
      Set left = left_unordered(dag, upper_, bucket_);
      if (!left.empty()) {
        remember_obstacle(left);
      }
      return left.empty();
    });
  }

  // A DAG in which each of the obstacle's sinks has a child among its members lies in no DAG of
  // `upper`, because one of those sinks would have to come last.
  bool runs_into(const Obstacle& obstacle) const {
    auto may_go = [&](int v, const Set& remaining) {
      return !obstacle.sinks.has(v) || lower_.out(v).intersects(obstacle.members - remaining);
    };
    return lower_.eliminate_sinks(bucket_, may_go).empty();
  }

  void remember_obstacle(const Set& members) {
    Obstacle obstacle{members, {}};
    for (int v : members) {
      if (upper_.can_be_sink(v, members)) {
        obstacle.sinks.insert(v);
      }
    }
    assert(runs_into(obstacle));
    if (obstacles_.size() < kMostObstacles) {
      obstacles_.push_back(obstacle);
    } else {
      obstacles_.back() = obstacle;
    }
    std::rotate(obstacles_.begin(), obstacles_.end() - 1, obstacles_.end());
  }

  const Graph<Set>& upper_;
  Graph<Set> lower_;
  Graph<Set> induced_;  // scratch space
  Set bucket_;
  Pairs edges_;
  const Found& found_;
  Limits& limits_;
  std::vector<Obstacle> obstacles_;  // the most recently useful first
};

}  // namespace posetdist
