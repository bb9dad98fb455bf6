// The schedule formula: is there a path between two CPDAGs within given budgets?
//
// Layer l turns skeleton l into skeleton l + 1, and orients both by one vertex order. Between
// layers the DAG may change to an equivalent one. This is the formula of encodings/schedule.py,
// built inside the solver. It only proposes cuts: the Python formula confirms them.
#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "core/sparse_graph.hpp"
#include "cpdag/dag_step.hpp"
#include "sat/cdcl_solver.hpp"

namespace posetdist {

class ScheduleFormula {
 public:
  using Budget = std::pair<Pair, int>;  // a pair, smaller vertex first, and its extra

  // `movable` is in the order in which vertices are eliminated to fill in a chordal graph. The
  // other vertices come first in every layer. The DAGs must outlive the formula.
  ScheduleFormula(const SparseGraph& a, const SparseGraph& b, int layers,
                  const std::vector<int>& movable, Turn turn = Turn::anywhere);

  // Some of the budgets that together admit no schedule, or nothing if there is one.
  std::optional<std::vector<Budget>> conflict(const std::vector<Budget>& budgets, Limits& limits);

  // Of the last schedule found, layer by layer: whether u precedes v, and whether the pair changes.
  std::vector<bool> before(int u, int v);
  std::vector<bool> changes(Budget budget) const;

 private:
  struct EncodedBudget {
    Literal guard;                  // assumed true to put the budget in force
    std::vector<Literals> toggles;  // for each toggle, whether it has happened by each skeleton
  };

  bool is_movable(int v) const { return elimination_rank_.count(v) > 0; }
  void pay(int clauses, Limits& limits);
  Literals new_variables(int count);
  const Literals& precedes(int u, int v, Limits& limits);
  void declare_order(int u, int v, Pairs& unchecked);
  Literals new_toggle(const Literals& previous_toggle);
  void keep_shape(Literal guard, const Literals& done, bool removes);
  const EncodedBudget& encode(Budget budget, Limits& limits);
  void state_triples(Pair pair, bool newly_present, Limits& limits);
  void keep_collider(int left, int middle, int right, Limits& limits);

  const SparseGraph& a_;
  const SparseGraph& b_;
  int layers_;
  CdclSolver solver_;
  size_t clauses_ = 0;  // roughly
  Literals always_;
  Literals never_;
  Turn turn_;
  Literals turned_;  // whether the path has turned by each skeleton

  std::unordered_map<int, int> elimination_rank_;
  std::map<int, std::vector<int>> later_neighbours_;  // in the chordal graph of ordered pairs
  std::map<Mark, Literals> precedes_;                 // for each layer

  // For each skeleton, a literal that is forced when the pair is present in it, or absent from it.
  // A pair has no entry while no budget lets it be in that state.
  std::map<Pair, Literals> present_;
  std::map<Pair, Literals> absent_;
  std::map<int, std::vector<int>> possible_neighbours_;
  std::map<Budget, EncodedBudget> budgets_;
  std::set<std::pair<int, Pair>> stated_triples_;  // the middle, and the two ends
};

}  // namespace posetdist
