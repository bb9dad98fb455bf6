// From extras to a real path, without a solver, in a block of any size.
#pragma once

#include "core/sparse_graph.hpp"
#include "cpdag/twin_dags.hpp"

namespace posetdist {

class PathFinder {
 public:
  // `a` and `b` are DAGs, in which no arc from the block leads back to it through other vertices.
  PathFinder(const SparseGraph& a, const SparseGraph& b, const std::vector<int>& block, Turn turn);

  // The shortest path of at most `longest` steps that some attempts find. It stops at one that
  // spends only these extras, and otherwise spends as few more as it can.
  std::optional<std::vector<DagStep>> find(const Pairs& extras, long longest, int attempts,
                                           Limits& limits);

 private:
  int number(int vertex);
  uint64_t random();
  void salt_near(Pair trouble, std::vector<uint64_t>& salts);

  std::vector<int> original_;  // for each local number, the vertex
  std::unordered_map<int, int> numbers_;
  TwinDags ends_{0, 0};
  Turn turn_;
  std::vector<uint64_t> salts_;  // of the best attempt, from which the next search starts
  uint64_t random_state_ = 0;
};

}  // namespace posetdist
