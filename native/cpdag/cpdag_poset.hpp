// CPDAGs: covers by Chickering's (2002) insert and delete operators, and the order.
#pragma once

#include "core/poset.hpp"

namespace posetdist {

// Replaces an extendable PDAG by its CPDAG (Chickering 1995).
template <class Set>
void complete(Graph<Set>& graph) {
  std::vector<int> order = graph.extend();
  std::vector<int> place(graph.n());
  for (int i = 0; i < graph.n(); ++i) place[order[i]] = i;
  std::vector<Set> parents(graph.n());
  for (int i = graph.n() - 1; i >= 0; --i) {
    int v = order[i];
    parents[v] = graph.in(v);
    if (!parents[v]) continue;
    int last = parents[v].first();
    for (int u : parents[v]) last = place[u] < place[last] ? u : last;
    Set compelled = graph.parents(last);
    if (compelled.within(parents[v]) && parents[v].without(last).within(parents[last])) {
      for (int u : parents[v] - compelled) graph.add(v, u);
    }
  }
}

template <class Set>
class Cpdags : public Poset<Set> {
 public:
  using G = Graph<Set>;
  using typename Poset<Set>::Visit;
  using Poset<Set>::Poset;

  void covers_above(const G& graph, const Visit& visit) override {
    G next;
    for (int y = 0; y < graph.n(); ++y) {
      for (int x : graph.vertices() - this->barred(graph, y)) {
        Set shared = graph.siblings(y) & graph.adjacent(x);
        if (!graph.is_clique(shared)) continue;
        Set options = graph.siblings(y) - shared;
        for (int v : shared) options &= graph.adjacent(v);
        cliques(graph, shared, options, [&](const Set& parents) {
          auto step = [&](int v) { return graph.out(v) - parents; };
          if (G::reach(Set::of(y), step).has(x)) return;
          next = graph;
          next.add(x, y);
          for (int v : parents - shared) next.remove(y, v);
          complete(next);
          visit(next);
        });
      }
    }
  }

  void covers_below(const G& graph, const Visit& visit) override {
    G next;
    for (int y = 0; y < graph.n(); ++y) {
      for (int x : graph.in(y)) {
        if (x > y && graph.has(y, x)) continue;  // both ends of x -- y give the same covers
        Set shared = graph.siblings(y) & graph.adjacent(x);
        cliques(graph, Set(), shared, [&](const Set& parents) {
          next = graph;
          next.disconnect(x, y);
          for (int v : shared - parents) {
            next.remove(v, y);
            if (graph.siblings(x).has(v)) next.remove(v, x);
          }
          complete(next);
          visit(next);
        });
      }
    }
  }

  // `lower` must imply that each vertex of `upper` is independent of its predecessors given its
  // parents.
  bool is_below(const G& lower, const G& upper) override {
    for (int v = 0; v < lower.n(); ++v) {
      if (!lower.adjacent(v).within(upper.adjacent(v))) return false;
    }
    G small = lower, large = upper;
    small.extend();
    Set earlier = lower.vertices();
    for (int v : large.extend()) {
      this->watch.poll(lower.effort());
      if (connected(small, v, large.in(v)) & earlier.reset(v)) return false;
    }
    return true;
  }

 private:
  template <class Found>
  void cliques(const G& graph, const Set& clique, Set options, const Found& found) {
    this->watch.poll(4 * graph.effort());
    found(clique);
    while (options) {
      int v = options.first();
      cliques(graph, clique.with(v), options.reset(v) & graph.adjacent(v), found);
    }
  }

  // Bayes ball: the vertices outside `given` that are d-connected to the source.
  static Set connected(const G& dag, int source, const Set& given) {
    Set rising = Set::of(source), falling, risen, fallen;
    while (rising || falling) {
      risen |= rising;
      fallen |= falling;
      Set up, down;
      for (int v : (rising - given) | (falling & given)) up |= dag.in(v);
      for (int v : (rising | falling) - given) down |= dag.out(v);
      rising = up - risen;
      falling = down - fallen;
    }
    return (risen | fallen) - given;
  }
};

}  // namespace posetdist
