// Shortest paths in a Hasse diagram: A* with branch and bound, and a search from both ends.
#pragma once

#include <climits>
#include <map>

#include "core/poset.hpp"
#include "core/visited_graphs.hpp"
#include "master/hitting_set.hpp"

namespace posetdist {

enum class Shape { any, down_up, up_down };
constexpr int kNoPath = INT_MAX / 4;

// The bounds of one search. `report` hears of every improvement, with the path if there is one.
template <class Set>
struct Standing {
  using Path = std::vector<Graph<Set>>;
  int lower = 0, upper = kNoPath;
  std::function<void(int, const Path&)> report = [](int, const Path&) {};

  void prove(int bound) {
    bound = std::min(bound, upper);
    if (bound > lower) report(lower = bound, {});
  }
  void offer(const Path& path) {
    if (static_cast<int>(path.size()) - 1 >= upper) return;
    upper = static_cast<int>(path.size()) - 1;
    report(lower, path);
  }
};

template <class Set>
int count_differing_marks(const Graph<Set>& graph, const Graph<Set>& goal) {
  int total = 0;
  for (int v = 0; v < graph.n(); ++v) total += (graph.out(v) ^ goal.out(v)).count();
  return total;
}

// A triple that is unshielded in both graphs and a collider in only one costs two steps on one of
// its pairs: a leg on a down-up path, the shield on an up-down path, and either otherwise. Returns
// the cuts, and the pair that each of their items stands for.
template <class Set>
std::pair<Cuts, Marks> seed_cuts(const Graph<Set>& graph, const Graph<Set>& goal, Shape shape,
                                 Watch& watch) {
  Cuts cuts;
  std::vector<Mark> items;
  auto term = [&](int u, int v) {
    Mark edge = std::minmax(u, v);
    auto place = std::find(items.begin(), items.end(), edge) - items.begin();
    if (place == static_cast<long>(items.size())) items.push_back(edge);
    return Term{static_cast<int>(place), 1};
  };
  for (int middle = 0; middle < graph.n(); ++middle) {
    Set legs = graph.adjacent(middle) & goal.adjacent(middle);
    Set here = graph.parents(middle) & legs, there = goal.parents(middle) & legs;
    for (int u : here ^ there) {
      Set partners = (here.has(u) ? here : there) - graph.adjacent(u) - goal.adjacent(u);
      for (int v : partners - ((here ^ there) & Set::first_n(u + 1))) {
        watch.poll(items.size());
        cuts.emplace_back();
        if (shape != Shape::down_up) cuts.back().push_back(term(u, v));
        if (shape == Shape::up_down) continue;
        cuts.back().push_back(term(u, middle));
        cuts.back().push_back(term(v, middle));
      }
    }
  }
  return {std::move(cuts), std::move(items)};
}

// The paper's lower bound for CPDAGs: a step for each differing pair, and the seed cuts' optimum.
template <class Set>
int cpdag_lower_bound(const Graph<Set>& graph, const Graph<Set>& goal, Shape shape, Watch& watch) {
  int differing = 0;
  for (int v = 0; v < graph.n(); ++v) differing += (graph.adjacent(v) ^ goal.adjacent(v)).count();
  Cuts cuts = seed_cuts(graph, goal, shape, watch).first;
  int extras = static_cast<int>(cuts.size() < 2 ? cuts.size() : hitting_set(cuts, watch)->size());
  return differing / 2 + 2 * extras;
}

// The paper's Algorithm 1, for a graded poset.
template <class Set>
class AStar {
 public:
  using G = Graph<Set>;
  using Heuristic = std::function<int(const G&, Shape)>;

  AStar(Poset<Set>& poset, const G& goal, Heuristic heuristic, bool use_turning_bounds)
      : poset_(poset), goal_(goal), heuristic_(heuristic), turning_bounds_(use_turning_bounds) {}

  // Ends with lower == upper, unless `most_expansions` is not negative and runs out.
  void run(const G& start, Shape shape, Standing<Set>& standing, long most_expansions = -1) {
    Store<Set> store(start.n(), poset_.watch);
    // By estimate, and the deepest first among equals.
    std::map<std::pair<int, int>, std::vector<int>> open;
    open[{heuristic_(start, shape), 0}].push_back(store.insert(start, {0, store.kAbsent}).first);
    for (long expansions = 0; !open.empty() && expansions != most_expansions;) {
      auto [estimate, minus_depth] = open.begin()->first;
      int index = open.begin()->second.back(), depth = -minus_depth;
      open.begin()->second.pop_back();
      if (open.begin()->second.empty()) open.erase(open.begin());
      standing.prove(estimate);
      if (estimate >= standing.upper) return;
      if (depth > store[index].depth) continue;
      G graph = store.graph(index);
      if (graph == goal_) return standing.offer(store.path_to(index));
      if (shape == Shape::any && turning_bounds_ && expansions % kBoundEvery == 0) {
        try_turning_paths(store.path_to(index), standing);
        if (estimate >= standing.upper) return;
      }
      ++expansions;
      neighbours(graph, shape, [&](const G& next) {
        int known = store.find(next);
        if (known != store.kAbsent && store[known].depth <= depth + 1) return;
        int through = depth + 1 + heuristic_(next, shape);
        if (through >= standing.upper) return;
        known = store.insert(next, {}).first;
        store[known] = {depth + 1, index};
        open[{through, -depth - 1}].push_back(known);
      });
    }
    if (open.empty()) standing.prove(kNoPath);
  }

 private:
  // The down-up and up-down bounds are searches themselves, so they are tried now and then only,
  // and with a limit.
  static constexpr long kBoundEvery = 256;

  void try_turning_paths(const std::vector<G>& prefix, Standing<Set>& standing) {
    int depth = static_cast<int>(prefix.size()) - 1;
    for (Shape shape : {Shape::down_up, Shape::up_down}) {
      if (standing.lower == standing.upper) return;
      Standing<Set> rest;
      rest.upper = standing.upper - depth;
      rest.report = [&](int, const std::vector<G>& tail) {
        if (tail.empty()) return;
        std::vector<G> path(prefix.begin(), prefix.end() - 1);
        path.insert(path.end(), tail.begin(), tail.end());
        standing.offer(path);
      };
      run(prefix.back(), shape, rest, 2L * heuristic_(prefix.back(), shape));
    }
  }

  // In a graded poset, a path may as well turn as soon as it can head straight for the goal.
  void neighbours(const G& graph, Shape shape, const typename Poset<Set>::Visit& visit) {
    if (shape == Shape::any) {
      poset_.covers_above(graph, visit);
      return poset_.covers_below(graph, visit);
    }
    bool first_up = shape == Shape::up_down;
    auto can_turn = [&](const G& at) {
      return first_up ? poset_.is_below(goal_, at) : poset_.is_below(at, goal_);
    };
    bool turned = can_turn(graph);
    poset_.covers(graph, first_up != turned, [&](const G& next) {
      if (turned ? can_turn(next) : !(first_up && poset_.forest && strays(graph, next)))
        visit(next);
    });
  }

  // A common upper bound of two polytrees stays one when the edges of neither are deleted.
  bool strays(const G& graph, const G& next) const {
    for (int v = 0; v < graph.n(); ++v) {
      if (next.adjacent(v) - graph.adjacent(v) - goal_.adjacent(v)) return true;
    }
    return false;
  }

  Poset<Set>& poset_;
  const G& goal_;
  Heuristic heuristic_;
  bool turning_bounds_;
};

// Breadth-first search from both ends, for a poset in which no lower bound is known.
template <class Set>
class TwoEnded {
 public:
  using G = Graph<Set>;

  TwoEnded(Poset<Set>& poset, const G& a, const G& b, Standing<Set>& standing)
      : poset_(poset), standing_(standing), sides_{Side(a, poset.watch), Side(b, poset.watch)} {
    if (a == b) standing.offer({a});
  }

  void run(Shape shape) { shape == Shape::any ? any_path() : one_turn(shape); }

 private:
  struct Side {
    Side(const G& start, Watch& watch) : store(start.n(), watch, 2) {
      store.insert(start, {0, store.kAbsent});
    }
    int width() const { return store.size() - frontier; }
    Store<Set> store;
    int frontier = 0, radius = 0;  // the graphs from `frontier` on are `radius` away
  };

  bool open() const { return standing_.lower < standing_.upper; }

  // Every edge of the diagram is found from its upper end, so the two balls grow only until an edge
  // joins them. The side that grows looks below each graph as it comes, and may stop part way.
  void any_path() {
    standing_.prove(1);
    look_below(0, 0);
    for (int grown = 0; open();) {
      Side& other = sides_[!grown];
      for (int i = other.frontier; i < other.store.size(); ++i) look_below(!grown, i);
      standing_.prove(sides_[0].radius + sides_[1].radius + 2);
      grown = sides_[1].width() < sides_[0].width();
      if (open()) expand(grown, Shape::any);
    }
  }

  // The balls are disjoint, so only the far frontier can hold a cover. Reading through that
  // frontier is much cheaper than listing the covers of a dense graph.
  void look_below(int s, int from) {
    if (!open()) return;
    G graph = sides_[s].store.graph(from);
    Side& far = sides_[!s];
    if (far.width() > poset_.effort_below(graph)) {
      return poset_.covers_below(graph, [&](const G& next) { meet(s, from, next); });
    }
    for (int index : far.store.within(graph, far.frontier)) {
      G next = far.store.graph(index);
      if (poset_.is_cover(next, graph)) return meet(s, from, next);
    }
  }

  // A turning point that has not been met is beyond the radius of a side that can still grow.
  void one_turn(Shape shape) {
    while (open()) {
      int s = !sides_[0].width() || (sides_[1].width() && sides_[1].radius < sides_[0].radius);
      standing_.prove(sides_[s].width() ? sides_[s].radius + 1 : kNoPath);
      if (open()) expand(s, shape);
    }
  }

  void expand(int s, Shape shape) {
    Side& side = sides_[s];
    int end = side.store.size();
    for (int i = side.frontier; i < end && open(); ++i) {
      G graph = side.store.graph(i);
      auto visit = [&](const G& next) {
        auto [index, is_new] = side.store.insert(next, {side.radius + 1, i});
        if (is_new) shape == Shape::any ? look_below(s, index) : meet(s, i, next);
      };
      if (shape != Shape::up_down) poset_.covers_below(graph, visit);
      if (shape != Shape::down_up && open()) poset_.covers_above(graph, visit);
    }
    side.frontier = end;
    ++side.radius;
  }

  void meet(int s, int from, const G& next) {
    auto &near = sides_[s].store, &far = sides_[!s].store;
    int found = far.find(next);
    if (found == far.kAbsent || near[from].depth + 1 + far[found].depth >= standing_.upper) return;
    std::vector<G> path = near.path_to(from), rest = far.path_to(found);
    path.insert(path.end(), rest.rbegin(), rest.rend());
    if (s == 1) std::reverse(path.begin(), path.end());
    standing_.offer(path);
  }

  Poset<Set>& poset_;
  Standing<Set>& standing_;
  Side sides_[2];
};

}  // namespace posetdist
