// MAGs of any size, as adjacency lists that can be edited, with tests that look only near an edit.
#pragma once

#include <cstdint>
#include <optional>

#include "core/limits.hpp"
#include "core/marks.hpp"

namespace posetdist::pag {

// The edge between two vertices, seen from the first: a bit for a head at each end.
enum Kind : uint8_t { kAbsent = 0, kIn = 1, kOut = 2, kLink = 3 };

inline Kind mirrored(Kind kind) { return kind == kIn ? kOut : kind == kOut ? kIn : kind; }
inline bool has_near_head(Kind kind) { return (kind & kIn) != 0; }
inline bool has_far_head(Kind kind) { return (kind & kOut) != 0; }

struct Edge {
  int u;
  int v;
  Kind kind;
};

// Python's MarkGraph: each end that is no head, the edges with two heads, and the circles.
struct Drawing {
  Marks marks;
  Pairs bidirected;
  Marks circles;
};

// A set of vertices that is emptied in constant time, and lists them in the order they came.
class Visited {
 public:
  explicit Visited(int n) : stamps_(n) {}

  void clear() {
    ++stamp_;
    listed_.clear();
  }
  bool has(int v) const { return stamps_[v] == stamp_; }
  bool add(int v) {
    if (has(v)) {
      return false;
    }
    stamps_[v] = stamp_;
    listed_.push_back(v);
    return true;
  }
  size_t size() const { return listed_.size(); }
  int operator[](size_t i) const { return listed_[i]; }
  const std::vector<int>& listed() const { return listed_; }

 private:
  std::vector<uint64_t> stamps_;
  uint64_t stamp_ = 1;
  std::vector<int> listed_;
};

// The entry for a vertex in a list that is sorted by vertex, or the place where it belongs.
template <class List>
auto place_of(List& list, int vertex) {
  return std::lower_bound(list.begin(), list.end(), vertex,
                          [](const auto& entry, int v) { return entry.vertex < v; });
}

class SparseMag {
 public:
  struct Neighbour {
    int vertex;
    Kind kind;
  };

  explicit SparseMag(int n) : around_(n), above_(n), below_(n), within_(n), reached_(n) {}

  int n() const { return static_cast<int>(around_.size()); }
  const std::vector<Neighbour>& around(int v) const { return around_[v]; }
  Kind kind(int u, int v) const {
    auto place = place_of(around_[u], v);
    return place != around_[u].end() && place->vertex == v ? place->kind : kAbsent;
  }
  bool are_adjacent(int u, int v) const { return kind(u, v) != kAbsent; }
  std::vector<Edge> edges() const;

  // It checks nothing, so the result may be no MAG.
  void set(int u, int v, Kind kind);

  // The place of each vertex in a topological order, or nothing if there is a directed cycle.
  std::optional<std::vector<int>> positions() const;
  bool is_valid(Limits& limits);

  // For a MAG: whether one results from adding this edge, or from deleting the pair's edge.
  bool can_add(int u, int v, Kind kind, Limits& limits);
  bool can_delete(int u, int v, Limits& limits);
  // For a MAG with u -> v or u <-> v: whether the other mark at u gives an equivalent MAG.
  bool can_change_mark(int u, int v, Limits& limits);

 private:
  void close(Visited& found, Kind along, Limits& limits) const;
  bool has_inducing_path(int u, int v, Limits& limits);
  bool is_sound_at(int v, Limits& limits);
  bool is_discriminated(int u, int v, Limits& limits);

  std::vector<std::vector<Neighbour>> around_;
  Visited above_, below_, within_, reached_;  // scratch
};

// Zhang's member of a PAG: each o-> becomes ->, and the o-o edges a DAG with no v-structure, which
// follows `preferred` where it can. Nothing if there is no such DAG. The result is not validated.
std::optional<SparseMag> member_of(int n, const Drawing& pag, const std::vector<int>& preferred);

}  // namespace posetdist::pag
