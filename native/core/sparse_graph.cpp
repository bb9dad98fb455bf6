#include "core/sparse_graph.hpp"

#include <numeric>
#include <queue>

namespace posetdist {
namespace {

// One end of a mark in one word, so that sorting words sorts by vertex and then by neighbour.
uint64_t pack_end(uint64_t vertex, uint64_t neighbour, Role role) {
  return (vertex << 33) | (neighbour << 2) | static_cast<uint64_t>(role);
}

// The sink elimination of Dor and Tarsi (1992). A vertex is tried again only when a neighbour goes.
class SinkElimination {
 public:
  SinkElimination(const SparseGraph& graph, const Positions& preferred, bool ignore_arcs)
      : graph_(graph),
        preferred_(preferred),
        ignore_arcs_(ignore_arcs),
        position_(graph.n(), kUnplaced),
        children_left_(graph.n()),
        queued_(graph.n(), false),
        last_obstacle_(graph.n(), {kUnplaced, kUnplaced}) {}

  std::optional<Positions> run() {
    for (int v = 0; v < graph_.n(); ++v) {
      enqueue(v);
      for (Neighbour neighbour : graph_.neighbours(v)) {
        if (neighbour.role == Role::child && !ignore_arcs_) {
          ++children_left_[v];
        }
      }
    }
    int unplaced = graph_.n();
    while (!queue_.empty()) {
      int v = queue_.top().second;
      queue_.pop();
      queued_[v] = false;
      if (can_be_sink(v)) {
        --unplaced;
        place(v, unplaced);
      }
    }
    if (unplaced > 0) {
      return std::nullopt;
    }
    return std::move(position_);
  }

 private:
  static constexpr int kUnplaced = -1;

  bool remains(int v) const { return position_[v] == kUnplaced; }

  bool matters(Neighbour neighbour) const {
    return remains(neighbour.vertex) && (neighbour.role == Role::sibling || !ignore_arcs_);
  }

  void enqueue(int v) {
    if (!queued_[v]) {
      queued_[v] = true;
      queue_.emplace(preferred_[v], v);
    }
  }

  bool can_be_sink(int v) {
    if (children_left_[v] > 0) {
      return false;
    }
    // The pair that last kept v from being a sink usually still does, which spares a hub's list.
    auto [first, second] = last_obstacle_[v];
    if (first != kUnplaced && remains(first) && remains(second)) {
      return false;
    }
    for (Neighbour sibling : graph_.neighbours(v)) {
      if (sibling.role != Role::sibling || !matters(sibling)) {
        continue;
      }
      for (Neighbour other : graph_.neighbours(v)) {
        if (other.vertex != sibling.vertex && matters(other) &&
            !graph_.are_adjacent(other.vertex, sibling.vertex)) {
          last_obstacle_[v] = {sibling.vertex, other.vertex};
          return false;
        }
      }
    }
    return true;
  }

  void place(int sink, int position) {
    assert(remains(sink));
    position_[sink] = position;
    for (Neighbour neighbour : graph_.neighbours(sink)) {
      if (!matters(neighbour)) {
        continue;
      }
      assert(neighbour.role != Role::child);
      if (neighbour.role == Role::parent) {
        --children_left_[neighbour.vertex];
      }
      enqueue(neighbour.vertex);
    }
  }

  const SparseGraph& graph_;
  const Positions& preferred_;
  bool ignore_arcs_;
  Positions position_;
  std::vector<int> children_left_;
  std::vector<char> queued_;
  Pairs last_obstacle_;
  std::priority_queue<std::pair<int, int>> queue_;  // a vertex's preferred position, and the vertex
};

}  // namespace

SparseGraph::SparseGraph(int n, const Marks& marks) : starts_(n + 1) {
  std::vector<uint64_t> ends;
  ends.reserve(2 * marks.size());
  for (auto [u, v] : marks) {
    require_mark(n, u, v);
    ends.push_back(pack_end(u, v, Role::child));
    ends.push_back(pack_end(v, u, Role::parent));
  }
  std::sort(ends.begin(), ends.end());
  neighbours_.reserve(ends.size());
  for (size_t i = 0; i < ends.size(); ++i) {
    int vertex = static_cast<int>(ends[i] >> 33);
    int neighbour = static_cast<int>((ends[i] >> 2) & 0x7fffffff);
    Role role = static_cast<Role>(ends[i] & 3);
    bool same_pair = i > 0 && (ends[i] >> 2) == (ends[i - 1] >> 2);
    if (!same_pair) {
      neighbours_.push_back({neighbour, role});
      ++starts_[vertex + 1];
    } else if (role != neighbours_.back().role) {
      neighbours_.back().role = Role::sibling;
    }
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

Role SparseGraph::role(int of, int to) const {
  Span<Neighbour> around = neighbours(to);
  auto precedes = [](const Neighbour& neighbour, int v) { return neighbour.vertex < v; };
  const Neighbour* found = std::lower_bound(around.begin(), around.end(), of, precedes);
  if (found == around.end() || found->vertex != of) {
    return Role::none;
  }
  return found->role;
}

Marks SparseGraph::marks() const {
  Marks found;
  for (int u = 0; u < n(); ++u) {
    for (Neighbour neighbour : neighbours(u)) {
      if (neighbour.role != Role::parent) {
        found.emplace_back(u, neighbour.vertex);
      }
    }
  }
  return found;
}

std::optional<Positions> SparseGraph::extension_order(const Positions& preferred,
                                                      bool ignore_arcs) const {
  return SinkElimination(*this, preferred, ignore_arcs).run();
}

SparseGraph SparseGraph::oriented(const Positions& position) const {
  SparseGraph dag = *this;
  for (int v = 0; v < n(); ++v) {
    for (int i = starts_[v]; i < starts_[v + 1]; ++i) {
      Neighbour& neighbour = dag.neighbours_[i];
      if (neighbour.role == Role::sibling) {
        neighbour.role = position[neighbour.vertex] < position[v] ? Role::parent : Role::child;
      }
    }
  }
  return dag;
}

}  // namespace posetdist
