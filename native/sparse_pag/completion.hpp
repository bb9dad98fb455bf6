// The PAG of a MAG by the rules of Zhang (2008), kept up to date while the MAG is edited.
//
// Call a set of vertices *closed* if it holds their spouses in the MAG and their possible
// descendants in the PAG. A rule that decides a mark outside such a set reads nothing inside it. So
// after an edit only the edges into a closed set around it are worked out again.
#pragma once

#include "sparse_pag/sparse_mag.hpp"

namespace posetdist::pag {

class Completion {
 public:
  // It starts with no edges.
  explicit Completion(int n);

  void set(int u, int v, Kind kind);
  // For edits that have led to a MAG: what they toggle in each part of its PAG.
  Drawing update(Limits& limits);

 private:
  // One edge, seen from one of its vertices. Its kind is the MAG's. An open end is a circle.
  struct Side {
    int vertex;
    Kind kind;
    bool near_open = true;
    bool far_open = true;
    uint64_t search = 0;  // the last one that went along it

    bool near_head() const { return !near_open && has_near_head(kind); }
    bool far_head() const { return !far_open && has_far_head(kind); }
    bool arc_out() const { return kind == kOut && !near_open && !far_open; }
    bool arc_in() const { return kind == kIn && !near_open && !far_open; }
  };

  Side* side(int u, int v);
  void remember(int u, int v);
  void decide(int u, int v);
  bool any_apart(const std::vector<int>& vertices, int other);
  bool close_region(Limits& limits);
  void reopen_region(Limits& limits);
  void find_heads(Limits& limits);
  void apply_head_rules(int v, int w, Limits& limits);
  bool is_discriminated(int u, int v, int end, Limits& limits);
  void find_tails(Limits& limits);
  void find_firsts(int u, Limits& limits);
  bool is_forced_tail(int v, Limits& limits);
  Drawing changes();

  std::vector<std::vector<Side>> around_;
  std::vector<std::vector<int>> heads_;         // at each vertex, where its known heads come from
  std::vector<std::pair<Pair, Side>> earlier_;  // the first entry of a pair is as last reported
  std::vector<int> decided_at_;                 // the vertices with newly decided edges
  Visited region_, reached_;
  std::vector<std::vector<int>> firsts_;  // for each vertex in `reached_`, after `find_firsts`
  uint64_t searches_ = 0;
};

// The PAG that a valid PAG or a MAG stands for, and whether that is the graph as it was given.
// Nothing for any other graph.
std::optional<std::pair<Drawing, bool>> read_pag(int n, Drawing given, Limits& limits);

}  // namespace posetdist::pag
