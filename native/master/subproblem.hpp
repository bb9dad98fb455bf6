// What is left of the master problem at a node of the search, and the reductions that keep its
// optimum.
#pragma once

#include "core/limits.hpp"
#include "master/cuts.hpp"

namespace posetdist {

struct WeightedCut {
  Cut terms;
  double weight;  // its Lagrange multiplier, handed down the tree as a warm start

  // Zero if the item is not in the cut.
  int demand(int item) const {
    for (Term term : terms) {
      if (term.item == item) {
        return term.demand;
      }
    }
    return 0;
  }

  bool is_met_by(int item, int extra) const {
    int needed = demand(item);
    return needed > 0 && needed <= extra;
  }

  void drop(int item) {
    auto has_item = [&](Term term) { return term.item == item; };
    terms.erase(std::remove_if(terms.begin(), terms.end(), has_item), terms.end());
  }
};

using Subproblem = std::vector<WeightedCut>;

// Spends one unit on the item: removes the cuts that this meets, and lowers its other demands.
void pay_once(Subproblem& problem, int item);

// Numbers the items from 0, so that arrays stay small deep in the tree. Returns their old numbers.
std::vector<int> renumber_items(Subproblem& problem);

// Applies the reductions until none is left, and adds what they force to `spending`. False if some
// cut can no longer be met.
bool reduce(Subproblem& problem, int items, Spending& spending, Limits& limits);

// The parts that share no item, those with the fewest cuts first.
std::vector<Subproblem> components(Subproblem problem, int items);

}  // namespace posetdist
