// Graphs as sorted adjacency lists, for work that must stay linear on thousands of vertices.
#pragma once

#include <optional>

#include "core/graph.hpp"
#include "core/limits.hpp"

namespace posetdist {

class Sparse {
 public:
  enum Role : uint8_t { none = 0, child = 1, parent = 2, sibling = 3 };
  struct Link {
    int vertex;
    Role role;
  };
  struct Links {
    const Link *first, *last;
    const Link* begin() const { return first; }
    const Link* end() const { return last; }
  };

  Sparse(int n, const Marks& marks);

  int n() const { return static_cast<int>(starts_.size()) - 1; }
  Links links(int v) const { return {links_.data() + starts_[v], links_.data() + starts_[v + 1]}; }
  Role role(int of, int to) const;  // what `of` is to `to`
  Marks marks() const;
  size_t count_edges() const { return links_.size() / 2; }

  // Removes possible sinks, the highest `place` first, and returns when each went, counting down.
  // With `ignore_arcs`, each undirected component is taken apart on its own, as a CPDAG allows.
  std::optional<std::vector<int>> order(const std::vector<int>& place, bool ignore_arcs) const;
  Sparse oriented(const std::vector<int>& place) const;

 private:
  std::vector<int> starts_;
  std::vector<Link> links_;
};

// The marks to toggle to make a PDAG its CPDAG, or nothing if it has no consistent extension.
std::optional<Marks> completion(const Sparse& graph);

Marks toggled(const Marks& sorted, Marks toggles);

// From a DAG and the marks that each step toggles in it, the marks toggled in its CPDAG. The first
// entry turns the DAG into its own CPDAG.
std::vector<Marks> completed_steps(int n, Marks dag, std::vector<Marks> steps, Watch& watch);

// Sets of vertices on whose order two DAGs disagree: the strong components of their union.
std::vector<std::vector<int>> blocks(const Sparse& a, const Sparse& b);

}  // namespace posetdist
