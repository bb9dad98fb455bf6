// Short up-down paths, by a local search over the orders of a block.
//
// For an order, the least DAG above a graph gives each vertex those predecessors as parents that
// the others do not separate from it. The union of the two graphs' least DAGs is above both, and
// every DAG of that order which is above both contains it. So the best order gives a shortest path.
#pragma once

#include "core/sparse_graph.hpp"
#include "paths/twin_dags.hpp"

namespace posetdist {

class OrderSearch {
 public:
  explicit OrderSearch(const TwinDags& ends);

  // Improves the order for about this much `work`, in visits to vertices, or until its path has at
  // most `enough` steps. The next call goes on from there.
  void improve(long enough, long work, Limits& limits);

  long length() const { return 2 * best_arcs_ - given_arcs_; }
  std::vector<DagStep> path(TwinDags dags, Limits& limits);

 private:
  using Lists = std::vector<std::vector<int>>;

  uint64_t random() { return hash_word(random_state_ += 0x9e3779b97f4a7c15); }
  void start(Limits& limits);
  std::vector<int> topological_order(int side) const;
  long adopt(const std::vector<int>& order, Limits& limits);
  void find_parents(int v, std::vector<int>& found, Limits& limits);
  void swap_with_next(int place, Limits& limits);
  void slide(int v, int target, Limits& limits);
  void settle(int v, Limits& limits);
  void descend(Limits& limits);
  std::vector<int> kick(Limits& limits);
  void make_sink(TwinDags& dags, int side, int v, Limits& limits) const;

  int n_;
  int movable_;
  Lists parents_[2];
  Lists children_[2];
  long given_arcs_ = 0;

  std::vector<int> order_;
  Positions position_;        // -1 for the block's parents, which come first
  Lists top_;                 // each vertex's parents in the union
  long arcs_ = 0;             // of the union
  std::vector<int> waiting_;  // the vertices that may have a better place
  int kicks_left_ = 0;        // without a gain, before the next round
  std::vector<int> best_order_;
  long best_arcs_ = 0;

  std::vector<long> seen_;  // stamps: a vertex entered from a child, from a parent, and found
  std::vector<int> stack_;
  long stamp_ = 0;
  long work_left_ = 0;
  uint64_t random_state_ = 0;
};

}  // namespace posetdist
