// Breadth-first search from both ends, for a poset in which no lower bound is known.
#pragma once

#include "core/distance_bounds.hpp"
#include "core/poset.hpp"
#include "core/visited_graphs.hpp"

namespace posetdist {

template <class Set>
class BidirectionalSearch {
 public:
  BidirectionalSearch(Poset<Set>& poset, const Graph<Set>& a, const Graph<Set>& b,
                      DistanceBounds<Set>& bounds)
      : poset_(poset), bounds_(bounds), balls_{Ball(a, poset.limits), Ball(b, poset.limits)} {
    if (a == b) {
      bounds.offer({a});
    }
  }

  void run(PathShape shape) {
    if (shape == PathShape::any) {
      find_any_path();
    } else {
      find_one_turn(shape);
    }
    assert(bounds_.closed());
  }

 private:
  // The graphs within `radius` of one end. Those from index `frontier` on are just that far.
  struct Ball {
    Ball(const Graph<Set>& centre, Limits& limits) : visited(centre.n(), limits, 2) {
      visited.insert(centre, {0, kNoGraph});
    }
    int frontier_size() const { return visited.size() - frontier; }

    VisitedGraphs<Set> visited;
    int frontier = 0;
    int radius = 0;
  };

  // Every edge of the diagram is found from its upper end, so the two balls grow only until an edge
  // joins them. The side that grows looks below each graph as it comes, and may stop part way.
  void find_any_path() {
    bounds_.raise_lower(1);
    look_below(0, 0);
    int grown = 0;
    while (!bounds_.closed()) {
      int other = 1 - grown;
      for (int index = balls_[other].frontier; index < balls_[other].visited.size(); ++index) {
        look_below(other, index);
      }
      bounds_.raise_lower(balls_[0].radius + balls_[1].radius + 2);
      grown = balls_[1].frontier_size() < balls_[0].frontier_size() ? 1 : 0;
      if (!bounds_.closed()) {
        grow(grown, PathShape::any);
      }
    }
  }

  // The balls are disjoint, so only the far frontier can hold a cover. Reading through that
  // frontier is much cheaper than listing the covers of a dense graph.
  void look_below(int side, int index) {
    if (bounds_.closed()) {
      return;
    }
    Graph<Set> graph = balls_[side].visited.graph(index);
    Ball& far = balls_[1 - side];
    if (far.frontier_size() > poset_.effort_below(graph)) {
      poset_.covers_below(graph, [&](const Graph<Set>& next) { try_to_join(side, index, next); });
      return;
    }
    for (int candidate : far.visited.with_only_marks_of(graph, far.frontier)) {
      Graph<Set> next = far.visited.graph(candidate);
      if (poset_.is_cover(next, graph)) {
        try_to_join(side, index, next);
        return;
      }
    }
  }

  // A turning point that has not been met is beyond the radius of a ball that can still grow.
  void find_one_turn(PathShape shape) {
    while (!bounds_.closed()) {
      int side = smaller_growing_side();
      if (balls_[side].frontier_size() == 0) {
        bounds_.raise_lower(kNoPath);
      } else {
        bounds_.raise_lower(balls_[side].radius + 1);
      }
      if (!bounds_.closed()) {
        grow(side, shape);
      }
    }
  }

  int smaller_growing_side() const {
    if (balls_[0].frontier_size() == 0) {
      return 1;
    }
    if (balls_[1].frontier_size() == 0) {
      return 0;
    }
    return balls_[1].radius < balls_[0].radius ? 1 : 0;
  }

  void grow(int side, PathShape shape) {
    Ball& ball = balls_[side];
    int end = ball.visited.size();
    for (int from = ball.frontier; from < end && !bounds_.closed(); ++from) {
      assert(ball.visited.arrival(from).depth == ball.radius);
      Graph<Set> graph = ball.visited.graph(from);
      typename Poset<Set>::Visit visit = [&](const Graph<Set>& next) {
        auto [index, is_new] = ball.visited.insert(next, {ball.radius + 1, from});
        if (!is_new) {
          return;
        }
        if (shape == PathShape::any) {
          look_below(side, index);
        } else {
          try_to_join(side, from, next);
        }
      };
      if (shape != PathShape::up_down) {
        poset_.covers_below(graph, visit);
      }
      if (shape != PathShape::down_up && !bounds_.closed()) {
        poset_.covers_above(graph, visit);
      }
    }
    ball.frontier = end;
    ++ball.radius;
  }

  // `next` is a neighbour of this side's graph `from`. If the far side has it, that makes a path.
  void try_to_join(int side, int from, const Graph<Set>& next) {
    VisitedGraphs<Set>& near = balls_[side].visited;
    VisitedGraphs<Set>& far = balls_[1 - side].visited;
    int found = far.find(next);
    if (found == kNoGraph) {
      return;
    }
    if (near.arrival(from).depth + 1 + far.arrival(found).depth >= bounds_.upper) {
      return;
    }
    Path<Set> path = near.path_to(from);
    for (int index = found; index != kNoGraph; index = far.arrival(index).previous) {
      path.push_back(far.graph(index));
    }
    if (side == 1) {
      std::reverse(path.begin(), path.end());
    }
    bounds_.offer(path);
  }

  Poset<Set>& poset_;
  DistanceBounds<Set>& bounds_;
  Ball balls_[2];
};

}  // namespace posetdist
