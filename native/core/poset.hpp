// What the searches need from a class of graphs.
#pragma once

#include <functional>

#include "core/graph.hpp"
#include "core/limits.hpp"

namespace posetdist {

template <class Set>
class Poset {
 public:
  using G = Graph<Set>;
  using Visit = std::function<void(const G&)>;

  Poset(bool forest, Watch& watch) : forest(forest), watch(watch) {}
  virtual ~Poset() = default;

  // A cover may be visited more than once.
  virtual void covers_above(const G& graph, const Visit& visit) = 0;
  virtual void covers_below(const G& graph, const Visit& visit) = 0;
  virtual bool is_below(const G& lower, const G& upper) = 0;

  virtual bool is_cover(const G& lower, const G& upper) {
    bool found = false;
    covers_below(upper, [&](const G& cover) { found |= cover == lower; });
    return found;
  }
  // Roughly how many graphs `covers_below` tries.
  virtual long effort_below(const G&) { return 1; }

  void covers(const G& graph, bool upward, const Visit& visit) {
    upward ? covers_above(graph, visit) : covers_below(graph, visit);
  }

  const bool forest;
  Watch& watch;

 protected:
  // The vertices that v may not be joined to.
  Set barred(const G& graph, int v) const {
    return forest ? graph.component(v) : graph.adjacent(v).with(v);
  }
};

}  // namespace posetdist
