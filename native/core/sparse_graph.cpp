#include "core/sparse_graph.hpp"

#include <numeric>
#include <queue>

namespace posetdist {
namespace {

// Which vertices are adjacent, as bit rows. Only a dense graph has them, so they take no more room
// than its lists.
class DenseRows {
 public:
  explicit DenseRows(const SparseGraph& graph) {
    size_t n = graph.n();
    if (graph.count_edges() < n * std::max<size_t>(8, n / 128)) {
      return;
    }
    words_ = (n + 63) / 64;
    rows_.resize(n * words_);
    for (size_t v = 0; v < n; ++v) {
      insert(&rows_[v * words_], v);
      for (Neighbour neighbour : graph.neighbours(v)) {
        insert(&rows_[v * words_], neighbour.vertex);
      }
    }
  }

  bool exist() const { return words_ > 0; }
  std::vector<uint64_t> empty_row() const { return std::vector<uint64_t>(words_); }
  static void insert(uint64_t* row, size_t v) { row[v / 64] |= uint64_t{1} << (v % 64); }

  // Whether v is equal or adjacent to every vertex in the row.
  bool sees_all(int v, const std::vector<uint64_t>& row) const {
    for (size_t word = 0; word < words_; ++word) {
      if (row[word] & ~rows_[v * words_ + word]) {
        return false;
      }
    }
    return true;
  }

 private:
  size_t words_ = 0;
  std::vector<uint64_t> rows_;
};

// The sink elimination of Dor and Tarsi (1992). A vertex is tried again only when a neighbour goes.
class SinkElimination {
 public:
  SinkElimination(const SparseGraph& graph, const Positions& preferred, bool ignore_arcs)
      : graph_(graph),
        dense_(graph),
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
    std::vector<uint64_t> around = dense_.empty_row();
    if (dense_.exist()) {
      for (Neighbour other : graph_.neighbours(v)) {
        if (matters(other)) {
          DenseRows::insert(around.data(), other.vertex);
        }
      }
    }
    for (Neighbour sibling : graph_.neighbours(v)) {
      if (sibling.role != Role::sibling || !matters(sibling) ||
          (dense_.exist() && dense_.sees_all(sibling.vertex, around))) {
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
  DenseRows dense_;
  const Positions& preferred_;
  bool ignore_arcs_;
  Positions position_;
  std::vector<int> children_left_;
  std::vector<char> queued_;
  Pairs last_obstacle_;
  std::priority_queue<std::pair<int, int>> queue_;  // a vertex's preferred position, and the vertex
};

}  // namespace

// Two passes of a counting sort: by neighbour, and then by vertex. The two marks of an undirected
// edge then stand side by side, and are merged.
SparseGraph::SparseGraph(int n, const Marks& marks) : starts_(n + 1) {
  for (auto [u, v] : marks) {
    require_mark(n, u, v);
    ++starts_[u + 1];
    ++starts_[v + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<Neighbour> unsorted(2 * marks.size());  // each with the list's owner's role to it
  std::vector<int> ends = starts_;
  for (auto [u, v] : marks) {
    unsorted[ends[u]++] = {v, Role::parent};
    unsorted[ends[v]++] = {u, Role::child};
  }
  neighbours_.resize(unsorted.size());
  ends = starts_;
  for (int u = 0; u < n; ++u) {
    for (int i = starts_[u]; i < starts_[u + 1]; ++i) {
      neighbours_[ends[unsorted[i].vertex]++] = {u, unsorted[i].role};
    }
  }
  int kept = 0;
  for (int v = 0; v < n; ++v) {
    for (int i = std::exchange(starts_[v], kept); i < ends[v]; ++i) {
      Neighbour neighbour = neighbours_[i];
      if (kept == starts_[v] || neighbours_[kept - 1].vertex != neighbour.vertex) {
        neighbours_[kept++] = neighbour;
      } else if (neighbours_[kept - 1].role != neighbour.role) {
        neighbours_[kept - 1].role = Role::sibling;
      }
    }
  }
  starts_[n] = kept;
  neighbours_.resize(kept);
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
