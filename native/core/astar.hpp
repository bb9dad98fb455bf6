// A* with branch and bound in the Hasse diagram of a graded poset: the paper's Algorithm 1.
#pragma once

#include <map>

#include "core/distance_bounds.hpp"
#include "core/poset.hpp"
#include "core/visited_graphs.hpp"

namespace posetdist {

template <class Set>
class AStar {
 public:
  // A lower bound on the length of a path of this shape to the goal.
  using Heuristic = std::function<int(const Graph<Set>&, PathShape)>;

  // With `try_one_turn`, down-up and up-down paths serve as upper bounds along the way.
  AStar(Poset<Set>& poset, const Graph<Set>& goal, Heuristic heuristic, bool try_one_turn)
      : poset_(poset), goal_(goal), heuristic_(std::move(heuristic)), try_one_turn_(try_one_turn) {}

  // Closes the bounds, unless `most_expansions` is not negative and runs out.
  void run(const Graph<Set>& start, PathShape shape, DistanceBounds<Set>& bounds,
           long most_expansions = -1) {
    VisitedGraphs<Set> visited(start.n(), poset_.limits);
    OpenList open;
    open.push({heuristic_(start, shape), 0, visited.insert(start, {0, kNoGraph}).first});
    long expansions = 0;
    while (!open.empty() && expansions != most_expansions) {
      Entry entry = open.pop();
      bounds.raise_lower(entry.estimate);
      if (entry.estimate >= bounds.upper) {
        return;
      }
      if (entry.depth > visited.arrival(entry.index).depth) {
        continue;  // reached by a shorter path since it was queued
      }
      Graph<Set> graph = visited.graph(entry.index);
      if (graph == goal_) {
        assert(entry.estimate == entry.depth);
        bounds.offer(visited.path_to(entry.index));
        return;
      }
      if (shape == PathShape::any && try_one_turn_ && expansions % kOneTurnInterval == 0) {
        finish_with_one_turn(visited.path_to(entry.index), bounds);
        if (entry.estimate >= bounds.upper) {
          return;
        }
      }
      ++expansions;
      int depth = entry.depth + 1;
      visit_successors(graph, shape, [&](const Graph<Set>& next) {
        int index = visited.find(next);
        if (index != kNoGraph && visited.arrival(index).depth <= depth) {
          return;
        }
        int estimate = depth + heuristic_(next, shape);
        if (estimate >= bounds.upper) {
          return;
        }
        index = visited.insert(next, {}).first;
        visited.arrival(index) = {depth, entry.index};
        open.push({estimate, depth, index});
      });
    }
    if (open.empty()) {
      bounds.raise_lower(kNoPath);
    }
  }

 private:
  struct Entry {
    int estimate;
    int depth;
    int index;
  };

  // The lowest estimate first. Among equals the deepest, and then the latest.
  class OpenList {
   public:
    bool empty() const { return stacks_.empty(); }
    void push(Entry entry) { stacks_[{entry.estimate, -entry.depth}].push_back(entry.index); }

    Entry pop() {
      auto& [key, stack] = *stacks_.begin();
      Entry entry{key.first, -key.second, stack.back()};
      stack.pop_back();
      if (stack.empty()) {
        stacks_.erase(stacks_.begin());
      }
      return entry;
    }

   private:
    std::map<std::pair<int, int>, std::vector<int>> stacks_;
  };

  // The down-up and up-down bounds are searches themselves, so they are tried now and then only,
  // and with a limit.
  static constexpr long kOneTurnInterval = 256;

  void finish_with_one_turn(const Path<Set>& prefix, DistanceBounds<Set>& bounds) {
    int depth = static_cast<int>(prefix.size()) - 1;
    for (PathShape shape : {PathShape::down_up, PathShape::up_down}) {
      if (bounds.closed()) {
        return;
      }
      DistanceBounds<Set> rest;
      rest.upper = bounds.upper - depth;
      rest.report = [&](int, const Path<Set>& suffix) {
        if (!suffix.empty()) {
          Path<Set> path(prefix.begin(), prefix.end() - 1);
          for (const Graph<Set>& graph : suffix) {
            path.push_back(graph);
          }
          bounds.offer(path);
        }
      };
      run(prefix.back(), shape, rest, 2L * heuristic_(prefix.back(), shape));
    }
  }

  // In a graded poset, a path may as well turn as soon as it can head straight for the goal. So the
  // graph alone tells on which side of the turn it is.
  void visit_successors(const Graph<Set>& graph, PathShape shape,
                        const typename Poset<Set>::Visit& visit) {
    if (shape == PathShape::any) {
      poset_.covers_above(graph, visit);
      poset_.covers_below(graph, visit);
      return;
    }
    bool up_first = shape == PathShape::up_down;
    if (can_head_for_goal(graph, up_first)) {
      poset_.covers(graph, !up_first, [&](const Graph<Set>& next) {
        if (can_head_for_goal(next, up_first)) {
          visit(next);
        }
      });
    } else if (up_first && poset_.forest) {
      // A common upper bound of two polytrees stays one when the edges of neither are deleted.
      poset_.covers_above(graph, [&](const Graph<Set>& next) {
        if (!adds_edge_outside_goal(graph, next)) {
          visit(next);
        }
      });
    } else {
      poset_.covers(graph, up_first, visit);
    }
  }

  bool can_head_for_goal(const Graph<Set>& graph, bool downward) {
    if (downward) {
      return poset_.is_below(goal_, graph);
    }
    return poset_.is_below(graph, goal_);
  }

  bool adds_edge_outside_goal(const Graph<Set>& graph, const Graph<Set>& next) const {
    for (int v = 0; v < graph.n(); ++v) {
      if (!next.adjacent(v).is_subset_of(graph.adjacent(v) | goal_.adjacent(v))) {
        return true;
      }
    }
    return false;
  }

  Poset<Set>& poset_;
  const Graph<Set>& goal_;
  Heuristic heuristic_;
  bool try_one_turn_;
};

}  // namespace posetdist
