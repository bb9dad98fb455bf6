// The schedule formula of encodings/schedule.py, for paths of any shape, built in place.
#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "core/sparse_graph.hpp"
#include "sat/cdcl_solver.hpp"

namespace posetdist {

class Schedule {
 public:
  using Budget = std::pair<Mark, int>;  // a pair, smaller vertex first, and its extra

  // `movable` is in the order in which vertices are eliminated to fill in a chordal graph.
  Schedule(const Sparse& a, const Sparse& b, int layers, const std::vector<int>& movable);

  // The budgets that together admit no schedule, or nothing if there is one.
  std::optional<std::vector<Budget>> conflict(const std::vector<Budget>& budgets, Watch& watch);
  // Of the last schedule found, layer by layer.
  std::vector<bool> before(int u, int v);
  std::vector<bool> changes(Budget budget) const;

 private:
  using Lit = Cdcl::Lit;
  using Lits = std::vector<Lit>;
  struct Allowance {
    Lit guard;
    std::vector<Lits> toggles;
  };

  Lits variables(int count);
  const Lits& order(int u, int v);
  const Allowance& allow(Budget budget, Watch& watch);
  void open_triples(Mark edge, bool newly_present);
  void keep_collider(int x, int middle, int y);

  const Sparse &a_, &b_;
  int layers_;
  Cdcl solver_;
  Lits always_, never_;
  std::unordered_map<int, int> ranks_;
  std::map<int, std::vector<int>> later_, legs_;
  std::map<Mark, Lits> orders_, states_[2];  // for each skeleton: may be absent, may be present
  std::map<Budget, Allowance> allowances_;
  std::set<std::pair<int, Mark>> stated_;
};

}  // namespace posetdist
