// CPDAGs: covers by Chickering's (2002) insert and delete operators, and the order.
//
// They hold under tiers too. Give each tier two more vertices, as parents of all its own: the graph
// of a tiered class is then a CPDAG, in which these vertices take part in no operator's condition.
#pragma once

#include "core/poset.hpp"
#include "cpdag/completion.hpp"

namespace posetdist {

// Bayes ball: the source, and the vertices outside `given` that are d-connected to it.
template <class Set>
Set d_connected(const Graph<Set>& dag, int source, const Set& given) {
  Set rising = Set::of(source);  // just entered from a child
  Set falling;                   // just entered from a parent
  Set risen;
  Set fallen;
  while (!rising.empty() || !falling.empty()) {
    risen |= rising;
    fallen |= falling;
    Set up;
    for (int v : (rising - given) | (falling & given)) {
      up |= dag.in(v);
    }
    Set down;
    for (int v : (rising | falling) - given) {
      down |= dag.out(v);
    }
    rising = up - risen;
    falling = down - fallen;
  }
  return (risen | fallen) - given;
}

template <class Set>
class CpdagPoset : public Poset<Set> {
 public:
  using typename Poset<Set>::Visit;

  CpdagPoset(bool forest, Tiers tiers, Limits& limits)
      : Poset<Set>(forest, limits), tiers_(std::move(tiers)) {}

  // Insert adds tail -> head, and makes a clique of the head's siblings its parents. The clique
  // must hold every sibling that is adjacent to the tail, and block every path of marks back to it.
  void covers_above(const Graph<Set>& graph, const Visit& visit) override {
    Graph<Set> next;
    for (int head = 0; head < graph.n(); ++head) {
      for (int tail : this->joinable(graph, head)) {
        Set shared = graph.siblings(head) & graph.adjacent(tail);
        if (!tiers_.allow(tail, head) || !graph.is_clique(shared)) {
          continue;
        }
        Set options = graph.siblings(head) - shared;
        for (int v : shared) {
          options &= graph.adjacent(v);
        }
        visit_cliques(graph, shared, options, [&](const Set& parents) {
          auto unblocked = [&](int v) { return graph.out(v) - parents; };
          if (reachable(Set::of(head), unblocked).has(tail)) {
            return;
          }
          next = graph;
          next.add(tail, head);
          for (int v : parents - shared) {
            next.remove(head, v);
          }
          complete(next, tiers_);
          visit(next);
        });
      }
    }
  }

  // Delete removes an edge. Of the head's siblings that are adjacent to the tail, a clique may
  // still be parents, and the others become common children.
  void covers_below(const Graph<Set>& graph, const Visit& visit) override {
    Graph<Set> next;
    for (int head = 0; head < graph.n(); ++head) {
      for (int tail : graph.in(head)) {
        if (tail > head && graph.has(head, tail)) {
          continue;  // both ends of an undirected edge give the same covers
        }
        Set shared = graph.siblings(head) & graph.adjacent(tail);
        visit_cliques(graph, Set(), shared, [&](const Set& parents) {
          next = graph;
          next.disconnect(tail, head);
          for (int child : shared - parents) {
            next.remove(child, head);
            if (graph.has(tail, child) && graph.has(child, tail)) {
              next.remove(child, tail);
            }
          }
          complete(next, tiers_);
          visit(next);
        });
      }
    }
  }

  // `lower` must imply that each vertex of `upper` is independent of its predecessors given its
  // parents.
  bool is_below(const Graph<Set>& lower, const Graph<Set>& upper) override {
    for (int v = 0; v < lower.n(); ++v) {
      if (!lower.adjacent(v).is_subset_of(upper.adjacent(v))) {
        return false;
      }
    }
    Graph<Set> lower_dag = lower;
    Graph<Set> upper_dag = upper;
    lower_dag.extend_to_dag();
    Set predecessors = lower.vertices();
    for (int v : upper_dag.extend_to_dag()) {
      this->limits.poll(lower.effort());
      predecessors.erase(v);
      if (d_connected(lower_dag, v, upper_dag.in(v)).intersects(predecessors)) {
        return false;
      }
    }
    return true;
  }

 private:
  // Visits `clique`, and every larger clique whose other members are among `options`.
  template <class VisitClique>
  void visit_cliques(const Graph<Set>& graph, const Set& clique, Set options,
                     const VisitClique& visit) {
    assert(graph.is_clique(clique));
    this->limits.poll(4 * graph.effort());
    visit(clique);
    while (!options.empty()) {
      int v = options.first();
      options.erase(v);
      visit_cliques(graph, clique.with(v), options & graph.adjacent(v), visit);
    }
  }

  Tiers tiers_;
};

}  // namespace posetdist
