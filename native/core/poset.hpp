// What the searches need from a class of graphs: its order and its covers.
#pragma once

#include <functional>

#include "core/graph.hpp"
#include "core/limits.hpp"

namespace posetdist {

template <class Set>
class Poset {
 public:
  using Visit = std::function<void(const Graph<Set>&)>;

  Poset(bool forest, Limits& limits) : forest(forest), limits(limits) {}
  virtual ~Poset() = default;

  // A cover may be visited more than once.
  virtual void covers_above(const Graph<Set>& graph, const Visit& visit) = 0;
  virtual void covers_below(const Graph<Set>& graph, const Visit& visit) = 0;
  // True of equal graphs too.
  virtual bool is_below(const Graph<Set>& lower, const Graph<Set>& upper) = 0;

  virtual bool is_cover(const Graph<Set>& lower, const Graph<Set>& upper) {
    bool found = false;
    covers_below(upper, [&](const Graph<Set>& cover) {
      if (cover == lower) {
        found = true;
      }
    });
    return found;
  }

  // Roughly how many graphs `covers_below` tries.
  virtual long effort_below(const Graph<Set>&) { return 1; }

  void covers(const Graph<Set>& graph, bool upward, const Visit& visit) {
    if (upward) {
      covers_above(graph, visit);
    } else {
      covers_below(graph, visit);
    }
  }

  const bool forest;
  Limits& limits;

 protected:
  // The vertices to which v may get a new edge.
  Set joinable(const Graph<Set>& graph, int v) const {
    if (forest) {
      return graph.vertices() - graph.component(v);
    }
    return graph.vertices() - graph.adjacent(v).with(v);
  }
};

}  // namespace posetdist
