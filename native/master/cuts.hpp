// The master problem: the least total of extras y such that every cut has a term with
// y(item) >= demand.
#pragma once

#include <algorithm>
#include <vector>

namespace posetdist {

struct Term {
  int item;
  int demand;  // at least 1
};
using Cut = std::vector<Term>;  // no item twice
using Cuts = std::vector<Cut>;
using Spending = std::vector<int>;  // each item as often as its extra

// For assertions and tests: it takes no care to be fast.
inline bool meets_all(const Spending& spending, const Cuts& cuts) {
  auto is_met = [&](Term term) {
    return std::count(spending.begin(), spending.end(), term.item) >= term.demand;
  };
  for (const Cut& cut : cuts) {
    if (std::none_of(cut.begin(), cut.end(), is_met)) {
      return false;
    }
  }
  return true;
}

}  // namespace posetdist
