// Good solutions of the master problem, with no proof that they are the best.
//
// The search keeps its spending below the best solution so far. Each step meets one unmet cut and
// takes back what is least missed. Cuts gain weight while they stay unmet, which drives it out of
// local minima.
#pragma once

#include <cassert>
#include <tuple>

#include "core/bits.hpp"
#include "core/limits.hpp"
#include "master/cuts.hpp"

namespace posetdist {

class LocalSearch {
 public:
  LocalSearch(const Cuts& cuts, const Spending& start, Limits& limits)
      : cuts_(cuts), limits_(limits), times_met_(cuts.size(), 0), weight_(cuts.size(), 1) {
    assert(!cuts.empty());
    for (size_t i = 0; i < cuts.size(); ++i) {
      for (Term term : cuts[i]) {
        if (term.item >= count_items()) {
          occurrences_.resize(term.item + 1);
        }
        occurrences_[term.item].push_back({static_cast<int>(i), term.demand});
      }
    }
    extra_.resize(count_items());
    last_moved_.resize(count_items());
    for (int item : start) {
      if (item < count_items()) {
        raise(item);
      }
    }
  }

  // Takes `steps` steps, or more if it has no solution by then, or fewer if it reaches `floor`.
  Spending run(int floor, long steps) {
    Spending best;
    for (long step = 1; best.empty() || step < steps; ++step) {
      limits_.poll(cuts_.size());
      std::vector<int> unmet = weigh_unmet_cuts();
      if (unmet.empty()) {
        assert(meets_all(spending_, cuts_));
        if (best.empty() || spending_.size() < best.size()) {
          best = spending_;
        }
        if (static_cast<int>(best.size()) <= std::max(floor, 1)) {
          break;
        }
      } else {
        meet(cuts_[unmet[hash_word(step) % unmet.size()]], step);
      }
      while (!best.empty() && spending_.size() >= best.size()) {
        take_one_back(step);
      }
    }
    return best;
  }

 private:
  struct Occurrence {
    int cut;
    int demand;
  };

  int count_items() const { return static_cast<int>(occurrences_.size()); }

  std::vector<int> weigh_unmet_cuts() {
    std::vector<int> unmet;
    for (size_t i = 0; i < cuts_.size(); ++i) {
      if (times_met_[i] == 0) {
        unmet.push_back(static_cast<int>(i));
        ++weight_[i];
      }
    }
    return unmet;
  }

  void raise(int item) {
    ++extra_[item];
    for (Occurrence occurrence : occurrences_[item]) {
      if (occurrence.demand == extra_[item]) {
        ++times_met_[occurrence.cut];
      }
    }
    spending_.push_back(item);
  }

  void lower(int item) {
    assert(extra_[item] > 0);
    for (Occurrence occurrence : occurrences_[item]) {
      if (occurrence.demand == extra_[item]) {
        --times_met_[occurrence.cut];
      }
    }
    --extra_[item];
    spending_.erase(std::find(spending_.begin(), spending_.end(), item));
  }

  // First that the item has not just moved, then the weight gained for each unit, then its rest.
  std::tuple<bool, double, long> merit(Term term, long step) const {
    assert(term.demand > extra_[term.item]);
    double gain = 0;
    for (Occurrence occurrence : occurrences_[term.item]) {
      if (times_met_[occurrence.cut] == 0 && occurrence.demand <= term.demand) {
        gain += weight_[occurrence.cut];
      }
    }
    long moved = last_moved_[term.item];
    return {moved < step - 1, gain / (term.demand - extra_[term.item]), -moved};
  }

  void meet(const Cut& cut, long step) {
    auto is_worse = [&](Term x, Term y) { return merit(x, step) < merit(y, step); };
    Term term = *std::max_element(cut.begin(), cut.end(), is_worse);
    while (extra_[term.item] < term.demand) {
      raise(term.item);
    }
    last_moved_[term.item] = step;
  }

  // First that the item has just moved, then the weight that only its last unit meets, then how
  // lately it moved.
  std::tuple<bool, long, long> regret(int item, long step) const {
    long loss = 0;
    for (Occurrence occurrence : occurrences_[item]) {
      if (occurrence.demand == extra_[item] && times_met_[occurrence.cut] == 1) {
        loss += weight_[occurrence.cut];
      }
    }
    return {last_moved_[item] == step, loss, last_moved_[item]};
  }

  void take_one_back(long step) {
    int choice = spending_[0];
    auto least = regret(choice, step);
    for (size_t i = 1; i < spending_.size(); ++i) {
      auto candidate = regret(spending_[i], step);
      if (candidate < least) {
        choice = spending_[i];
        least = candidate;
      }
    }
    lower(choice);
    last_moved_[choice] = step;
  }

  const Cuts& cuts_;
  Limits& limits_;
  Spending spending_;
  // For each cut.
  std::vector<int> times_met_;
  std::vector<long> weight_;
  // For each item.
  std::vector<std::vector<Occurrence>> occurrences_;
  std::vector<int> extra_;
  std::vector<long> last_moved_;
};

}  // namespace posetdist
