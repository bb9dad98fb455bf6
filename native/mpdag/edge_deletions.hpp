// The hard kind of MPDAG cover, seen from above: H without some of the edges inside one bucket.
#pragma once

#include <functional>

#include "mpdag/meek_rules.hpp"

namespace posetdist {

// The edges of a bucket that a cover below may lack, apart from those of `kept`. An edge in no
// triangle is a bridge, and a bridge cannot be needed both ways.
template <class Set>
Marks loose_edges(const Graph<Set>& graph, const Set& bucket, const Graph<Set>& kept) {
  Marks loose;
  for (int u : bucket) {
    for (int v : (graph.adjacent(u) & bucket & Set::first_n(u)) - kept.adjacent(u)) {
      if (graph.adjacent(u) & graph.adjacent(v) & bucket) loose.emplace_back(u, v);
    }
  }
  return loose;
}

// Lists the MPDAGs below `upper` that lack some of the loose edges and are otherwise the same.
template <class Set>
class Thinner {
 public:
  using G = Graph<Set>;
  using Keep = std::function<bool(const G&)>;  // returns whether to go on

  Thinner(const G& upper, const Set& bucket, Marks loose, const Keep& keep, Watch& watch)
      : upper_(upper),
        lower_(upper),
        induced_(upper.n()),
        bucket_(bucket),
        loose_(std::move(loose)),
        keep_(keep),
        watch_(watch) {}

  void run() { decide(0); }

 private:
  // A set of vertices, and those of them that can come last in a DAG of `upper`.
  struct Obstacle {
    Set members, sinks;
  };
  static constexpr size_t kMostObstacles = 32;

  bool decide(size_t next) {
    watch_.poll(upper_.effort());
    if (next == loose_.size()) return lower_ == upper_ || !fits() || keep_(lower_);
    auto [u, v] = loose_[next];
    bool starts_a_vertex = next == 0 || u != loose_[next - 1].first;
    if (starts_a_vertex && !valid_on(bucket_ & Set::first_n(u))) return true;
    if (!decide(next + 1)) return false;
    lower_.disconnect(u, v);
    bool go_on = decide(next + 1);
    if (upper_.has(u, v)) lower_.add(u, v);
    if (upper_.has(v, u)) lower_.add(v, u);
    return go_on;
  }

  // An induced part of an MPDAG is an MPDAG.
  bool valid_on(const Set& part) {
    induced_.clear();
    for (int u : part) {
      for (int v : lower_.out(u) & part) induced_.add(u, v);
    }
    return is_mpdag(induced_);
  }

  // Most graphs fail as the ones just before them did, so recent obstacles are tried first.
  bool fits() {
    if (!valid_on(bucket_)) return false;
    auto known = std::find_if(obstacles_.begin(), obstacles_.end(),
                              [&](const Obstacle& obstacle) { return blocks(obstacle); });
    if (known != obstacles_.end()) {
      std::rotate(obstacles_.begin(), known, known + 1);
      return false;
    }
    return all_dags(lower_, bucket_, watch_, [&](const G& dag) {
      Set left = bucket_;
      auto is_sink = [&](int v, const Set& alive) { return !(dag.out(v) & alive); };
      if (upper_.peel(bucket_, is_sink, [&](int v, const Set&) { left.reset(v); })) return true;
      remember(left);
      return false;
    });
  }

  // A DAG in which each of the obstacle's sinks has a child among its members lies in no DAG of
  // `upper`, because one of those sinks would have to come last.
  bool blocks(const Obstacle& obstacle) const {
    return lower_.peel(bucket_, [&](int v, const Set& alive) {
      return !obstacle.sinks.has(v) || (lower_.out(v) & obstacle.members) - alive;
    });
  }

  void remember(const Set& members) {
    Obstacle obstacle{members, {}};
    for (int v : members) {
      if (upper_.can_be_sink(v, members)) obstacle.sinks.set(v);
    }
    if (obstacles_.size() == kMostObstacles) obstacles_.pop_back();
    obstacles_.insert(obstacles_.begin(), obstacle);
  }

  const G& upper_;
  G lower_, induced_;
  Set bucket_;
  Marks loose_;
  const Keep& keep_;
  Watch& watch_;
  std::vector<Obstacle> obstacles_;
};

}  // namespace posetdist
