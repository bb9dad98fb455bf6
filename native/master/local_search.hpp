// Good solutions of the master problem, with no proof that they are the best.
#pragma once

#include <algorithm>
#include <tuple>

#include "master/hitting_set.hpp"

namespace posetdist {

// Swaps one unit of spending at a time, raising the weights of the cuts that stay unmet.
class LocalSearch {
 public:
  LocalSearch(const Cuts& cuts, const Spending& start, Watch& watch) : cuts_(cuts), watch_(watch) {
    for (size_t i = 0; i < cuts.size(); ++i) {
      for (Term term : cuts[i]) {
        if (term.item >= static_cast<int>(uses_.size())) uses_.resize(term.item + 1);
        uses_[term.item].push_back({static_cast<int>(i), term.demand});
      }
    }
    extra_.resize(uses_.size());
    moved_.resize(uses_.size());
    met_.resize(cuts.size());
    weight_.assign(cuts.size(), 1);
    for (int item : start) {
      if (item < static_cast<int>(uses_.size())) change(item, +1);
    }
  }

  Spending run(int floor, long steps) {
    Spending best;
    for (long step = 1; best.empty() || step < steps; ++step) {
      watch_.poll(cuts_.size());
      std::vector<int> unmet;
      for (size_t i = 0; i < cuts_.size(); ++i) {
        if (!met_[i]) unmet.push_back(static_cast<int>(i)), ++weight_[i];
      }
      if (unmet.empty()) {
        if (best.empty() || spent_.size() < best.size()) best = spent_;
        if (static_cast<int>(best.size()) <= std::max(floor, 1)) break;
      } else {
        Term term = best_term(cuts_[unmet[mix(step) % unmet.size()]], step);
        while (extra_[term.item] < term.demand) change(term.item, +1);
        moved_[term.item] = step;
      }
      while (!best.empty() && spent_.size() >= best.size()) release(step);
    }
    return best;
  }

 private:
  struct Use {
    int cut, demand;
  };

  void change(int item, int by) {
    int level = by > 0 ? ++extra_[item] : extra_[item]--;
    for (Use use : uses_[item]) met_[use.cut] += by * (use.demand == level);
    if (by > 0) return spent_.push_back(item);
    spent_.erase(std::find(spent_.begin(), spent_.end(), item));
  }

  Term best_term(const std::vector<Term>& cut, long step) const {
    auto merit = [&](Term term) {
      double gain = 0;
      for (Use use : uses_[term.item]) {
        if (!met_[use.cut] && use.demand <= term.demand) gain += weight_[use.cut];
      }
      return std::make_tuple(moved_[term.item] < step - 1, gain / (term.demand - extra_[term.item]),
                             -moved_[term.item]);
    };
    return *std::max_element(cut.begin(), cut.end(),
                             [&](Term x, Term y) { return merit(x) < merit(y); });
  }

  void release(long step) {
    int choice = -1;
    std::tuple<bool, long, long> least;
    for (int item : spent_) {
      long loss = 0;
      for (Use use : uses_[item]) {
        if (use.demand == extra_[item] && met_[use.cut] == 1) loss += weight_[use.cut];
      }
      auto key = std::make_tuple(moved_[item] == step, loss, moved_[item]);
      if (choice < 0 || key < least) choice = item, least = key;
    }
    change(choice, -1);
    moved_[choice] = step;
  }

  const Cuts& cuts_;
  Watch& watch_;
  std::vector<std::vector<Use>> uses_;
  std::vector<int> extra_, met_;
  std::vector<long> weight_, moved_;
  Spending spent_;
};

}  // namespace posetdist
