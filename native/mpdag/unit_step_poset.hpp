// MPDAGs with only the covers that add or remove one mark. Paths of these give the pseudo distance,
// and among polytrees they are all the covers.
#pragma once

#include "core/poset.hpp"
#include "mpdag/mpdag_order.hpp"

namespace posetdist {

template <class Set>
class UnitStepPoset : public Poset<Set> {
 public:
  using typename Poset<Set>::Visit;
  using Poset<Set>::Poset;

  bool is_below(const Graph<Set>& lower, const Graph<Set>& upper) override {
    return is_mpdag_below(lower, upper, this->limits);
  }

  void covers_above(const Graph<Set>& graph, const Visit& visit) override {
    Graph<Set> scratch = graph;
    for (int u = 0; u < graph.n(); ++u) {
      for (int v : graph.parents(u) | this->joinable(graph, u)) {
        try_toggle(scratch, u, v, visit);
      }
    }
  }

  void covers_below(const Graph<Set>& graph, const Visit& visit) override {
    Graph<Set> scratch = graph;
    for (int u = 0; u < graph.n(); ++u) {
      for (int v : graph.out(u)) {
        try_toggle(scratch, u, v, visit);
      }
    }
  }

 private:
  // Between valid graphs, one mark is a cover unless it is an arc across u -- w -- v.
  void try_toggle(Graph<Set>& graph, int u, int v, const Visit& visit) {
    this->limits.poll(2 * graph.effort());
    if (!graph.has(v, u) && graph.siblings(u).intersects(graph.siblings(v))) {
      return;
    }
    graph.toggle(u, v);
    if (is_mpdag(graph)) {
      visit(graph);
    }
    graph.toggle(u, v);
  }
};

}  // namespace posetdist
