#include "master/subproblem.hpp"

#include <cassert>
#include <numeric>

namespace posetdist {
namespace {

constexpr int kUnassigned = -1;

using Occurrences = std::vector<std::vector<int>>;  // for each item, the cuts that have it

Occurrences find_occurrences(const Subproblem& problem, int items) {
  Occurrences occurrences(items);
  for (size_t i = 0; i < problem.size(); ++i) {
    for (Term term : problem[i].terms) {
      occurrences[term.item].push_back(static_cast<int>(i));
    }
  }
  return occurrences;
}

// If another item is in all of this one's cuts, and never with a higher demand, then moving this
// one's extra to it meets the same cuts at the same cost.
bool is_dominated(const Subproblem& problem, int item, const std::vector<int>& its_cuts) {
  for (Term other : problem[its_cuts[0]].terms) {
    auto other_serves = [&](int i) {
      return problem[i].is_met_by(other.item, problem[i].demand(item));
    };
    if (other.item != item && std::all_of(its_cuts.begin(), its_cuts.end(), other_serves)) {
      return true;
    }
  }
  return false;
}

bool drop_dominated_items(Subproblem& problem, const Occurrences& occurrences) {
  bool changed = false;
  for (int item = 0; item < static_cast<int>(occurrences.size()); ++item) {
    const std::vector<int>& its_cuts = occurrences[item];
    if (its_cuts.empty() || !is_dominated(problem, item, its_cuts)) {
      continue;
    }
    for (int i : its_cuts) {
      problem[i].drop(item);
      assert(!problem[i].terms.empty());
    }
    changed = true;
  }
  return changed;
}

bool implies(const WeightedCut& strong, const WeightedCut& weak) {
  if (weak.terms.size() < strong.terms.size()) {
    return false;
  }
  for (Term term : strong.terms) {
    if (!weak.is_met_by(term.item, term.demand)) {
      return false;
    }
  }
  return true;
}

// A cut that another implies has all of that one's items, so only those with its first are tried.
bool drop_implied_cuts(Subproblem& problem, const Occurrences& occurrences) {
  std::vector<char> implied(problem.size(), false);
  for (size_t i = 0; i < problem.size(); ++i) {
    if (implied[i]) {
      continue;
    }
    for (size_t j : occurrences[problem[i].terms[0].item]) {
      if (j != i && !implied[j]) {
        implied[j] = implies(problem[i], problem[j]);
      }
    }
  }
  size_t kept = 0;
  for (size_t i = 0; i < problem.size(); ++i) {
    if (!implied[i]) {
      std::swap(problem[kept], problem[i]);
      ++kept;
    }
  }
  bool changed = kept < problem.size();
  problem.erase(problem.begin() + kept, problem.end());
  return changed;
}

// A cut with one term leaves no choice.
bool pay_for_unit_cuts(Subproblem& problem, Spending& spending, Limits& limits) {
  auto is_unit = [](const WeightedCut& cut) { return cut.terms.size() == 1; };
  bool changed = false;
  while (true) {
    auto unit = std::find_if(problem.begin(), problem.end(), is_unit);
    if (unit == problem.end()) {
      return changed;
    }
    limits.poll(problem.size());
    int item = unit->terms[0].item;
    spending.push_back(item);
    pay_once(problem, item);
    changed = true;
  }
}

class DisjointSets {
 public:
  explicit DisjointSets(int size) : parent_(size) { std::iota(parent_.begin(), parent_.end(), 0); }

  int root(int element) {
    while (parent_[element] != element) {
      parent_[element] = parent_[parent_[element]];
      element = parent_[element];
    }
    return element;
  }

  void join(int first, int second) {
    int new_root = root(second);
    parent_[root(first)] = new_root;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace

void pay_once(Subproblem& problem, int item) {
  auto is_met = [&](const WeightedCut& cut) { return cut.demand(item) == 1; };
  problem.erase(std::remove_if(problem.begin(), problem.end(), is_met), problem.end());
  for (WeightedCut& cut : problem) {
    for (Term& term : cut.terms) {
      if (term.item == item) {
        --term.demand;
      }
      assert(term.demand >= 1);
    }
  }
}

std::vector<int> renumber_items(Subproblem& problem) {
  int highest = 0;
  for (const WeightedCut& cut : problem) {
    for (Term term : cut.terms) {
      highest = std::max(highest, term.item);
    }
  }
  std::vector<int> number(highest + 1, kUnassigned);
  std::vector<int> original;
  for (WeightedCut& cut : problem) {
    for (Term& term : cut.terms) {
      if (number[term.item] == kUnassigned) {
        number[term.item] = static_cast<int>(original.size());
        original.push_back(term.item);
      }
      term.item = number[term.item];
    }
  }
  return original;
}

bool reduce(Subproblem& problem, int items, Spending& spending, Limits& limits) {
  for (const WeightedCut& cut : problem) {
    if (cut.terms.empty()) {
      return false;
    }
  }
  bool changed = true;
  while (changed && !problem.empty()) {
    limits.poll(20 * problem.size());
    Occurrences occurrences = find_occurrences(problem, items);
    changed = drop_dominated_items(problem, occurrences);
    changed |= drop_implied_cuts(problem, occurrences);
    changed |= pay_for_unit_cuts(problem, spending, limits);
  }
  return true;
}

std::vector<Subproblem> components(Subproblem problem, int items) {
  DisjointSets connected(items);
  for (const WeightedCut& cut : problem) {
    for (Term term : cut.terms) {
      connected.join(term.item, cut.terms[0].item);
    }
  }
  std::vector<int> part_of_root(items, kUnassigned);
  std::vector<Subproblem> parts;
  for (WeightedCut& cut : problem) {
    int root = connected.root(cut.terms[0].item);
    if (part_of_root[root] == kUnassigned) {
      part_of_root[root] = static_cast<int>(parts.size());
      parts.emplace_back();
    }
    parts[part_of_root[root]].push_back(std::move(cut));
  }
  auto is_smaller = [](const Subproblem& x, const Subproblem& y) { return x.size() < y.size(); };
  std::stable_sort(parts.begin(), parts.end(), is_smaller);
  return parts;
}

}  // namespace posetdist
