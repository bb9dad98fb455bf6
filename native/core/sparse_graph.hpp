// Graphs as sorted adjacency lists, for work that must stay linear on thousands of vertices.
#pragma once

#include <cstdint>
#include <optional>

#include "core/marks.hpp"
#include "core/span.hpp"

namespace posetdist {

// What a vertex is to another. There is a bit for each mark, so a sibling is both child and parent.
enum class Role : uint8_t { none = 0, child = 1, parent = 2, sibling = 3 };

struct Neighbour {
  int vertex;
  Role role;
};

using Positions = std::vector<int>;  // for each vertex, its place in an order

class SparseGraph {
 public:
  SparseGraph(int n, const Marks& marks);

  int n() const { return static_cast<int>(starts_.size()) - 1; }
  size_t count_edges() const { return neighbours_.size() / 2; }
  Span<Neighbour> neighbours(int v) const {
    return {neighbours_.data() + starts_[v], neighbours_.data() + starts_[v + 1]};
  }
  Role role(int of, int to) const;
  bool are_adjacent(int u, int v) const { return role(u, v) != Role::none; }
  Marks marks() const;

  // A topological order of one of the graph's DAGs, or nothing if it has none. Of the vertices that
  // could come last, the one that is latest in `preferred` does. With `ignore_arcs`, each bucket is
  // ordered on its own, as a CPDAG allows.
  std::optional<Positions> extension_order(const Positions& preferred, bool ignore_arcs) const;
  std::optional<Positions> extension_order() const {
    return extension_order(Positions(n()), false);
  }

  // The graph with each undirected edge pointing to its later end.
  SparseGraph oriented(const Positions& position) const;

 private:
  std::vector<int> starts_;
  std::vector<Neighbour> neighbours_;
};

}  // namespace posetdist
