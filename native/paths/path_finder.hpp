// From extras to a real path, without a solver, in a block of any size.
#pragma once

#include "paths/order_search.hpp"
#include "paths/salt.hpp"

namespace posetdist {

class PathFinder {
 public:
  // `a` and `b` are DAGs, in which no arc from the block leads back to it through other vertices.
  PathFinder(const SparseGraph& a, const SparseGraph& b, const std::vector<int>& block, Turn turn);

  // The shortest path of at most `longest` steps that some attempts find. It stops at one that
  // spends only these extras, and otherwise spends as few more as it can. An up-down path is
  // chosen by its order, so there only the number of extras matters.
  std::optional<std::vector<DagStep>> find(const Pairs& extras, long longest, int attempts,
                                           Limits& limits);

  // The pairs at which the last greedy search had to spend more than its extras.
  const Pairs& troubles() const { return troubles_; }

  // A few vertices on which these extras leave no up-down path, if some tries find any.
  std::vector<int> obstacle(const Pairs& extras, int tries, Limits& limits);

 private:
  Pairs owned(const Pairs& extras) const;
  int number(int vertex);
  std::optional<std::vector<DagStep>> by_orders(long extras, long longest, int attempts,
                                                Limits& limits);
  std::optional<std::vector<DagStep>> greedily(const Pairs& extras, long longest, int attempts,
                                               Limits& limits);
  uint64_t random();
  void salt_near(Pair trouble, std::vector<Salt>& salts);

  std::vector<int> original_;  // for each local number, the vertex
  std::unordered_map<int, int> numbers_;
  TwinDags ends_{0, 0};
  Turn turn_;
  std::optional<OrderSearch> orders_;
  std::vector<Salt> salts_;  // of the best attempt, from which the next search starts
  Pairs troubles_;
  uint64_t random_state_ = 0;
};

}  // namespace posetdist
