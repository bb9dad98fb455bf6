#include "master/hitting_set.hpp"

#include <cassert>

#include "master/lagrangian_bound.hpp"
#include "master/local_search.hpp"
#include "master/subproblem.hpp"

namespace posetdist {
namespace {

// Below these numbers of cuts, branching is cheaper than what would shorten it.
constexpr size_t kLeastCutsForBound = 7;
constexpr size_t kLeastCutsForLocalSearch = 41;

struct OutOfWork {};

// Prefers an item that is in many short cuts, and that the LP dual finds worth its price.
int branching_item(const Subproblem& problem, const std::vector<double>& profit) {
  std::vector<double> score(profit.size());
  for (const WeightedCut& cut : problem) {
    for (Term term : cut.terms) {
      score[term.item] += std::min(1.0, profit[term.item]) / (cut.terms.size() - 0.5) / term.demand;
    }
  }
  return static_cast<int>(std::max_element(score.begin(), score.end()) - score.begin());
}

void restore_items(Spending& spending, const std::vector<int>& original) {
  for (int& item : spending) {
    item = original[item];
  }
}

// Both routines return an optimum if it costs less than `cap`, and otherwise nothing. A solution
// that costs `floor` or less is taken as optimal.
class BranchAndReduce {
 public:
  BranchAndReduce(Limits& limits, long most_work) : limits_(limits), work_left_(most_work) {}

  // Components share no item, so their optima add up. Each costs at least 1, which tightens the cap
  // of those before it. The floor says something only about the last.
  std::optional<Spending> solve(Subproblem problem, int floor, int cap) {
    std::vector<int> original = renumber_items(problem);
    int items = static_cast<int>(original.size());
    Spending spending;
    if (!reduce(problem, items, spending, limits_)) {
      return std::nullopt;
    }
    std::vector<Subproblem> parts = components(std::move(problem), items);
    for (size_t i = 0; i < parts.size(); ++i) {
      int spent = static_cast<int>(spending.size());
      int later_parts = static_cast<int>(parts.size() - i - 1);
      int part_floor = later_parts == 0 ? floor - spent : 0;
      std::optional<Spending> more =
          branch(std::move(parts[i]), part_floor, cap - spent - later_parts);
      if (!more) {
        return std::nullopt;
      }
      spending.insert(spending.end(), more->begin(), more->end());
    }
    if (static_cast<int>(spending.size()) >= cap) {
      return std::nullopt;
    }
    restore_items(spending, original);
    return spending;
  }

 private:
  // A solution spends either at least one more on the chosen item, or no more.
  std::optional<Spending> branch(Subproblem problem, int floor, int cap) {
    assert(!problem.empty());
    if (cap <= 1) {
      return std::nullopt;
    }
    if (work_left_ == 0) {
      throw OutOfWork();
    }
    if (work_left_ > 0) {
      work_left_ -= std::min<long>(work_left_, problem.size());
    }
    std::vector<int> original = renumber_items(problem);
    std::vector<double> profit(original.size(), 1);
    if (problem.size() >= kLeastCutsForBound) {
      floor = std::max(floor, lagrangian_bound(problem, cap, profit, limits_));
      if (floor >= cap) {
        return std::nullopt;
      }
    }
    int item = branching_item(problem, profit);

    Subproblem paid = problem;
    pay_once(paid, item);
    std::optional<Spending> best = solve(std::move(paid), floor - 1, cap - 1);
    if (best) {
      best->push_back(item);
      assert(static_cast<int>(best->size()) < cap);
      cap = static_cast<int>(best->size());
    }
    if (cap > floor) {
      for (WeightedCut& cut : problem) {
        cut.drop(item);
      }
      std::optional<Spending> cheaper = solve(std::move(problem), floor, cap);
      if (cheaper) {
        best = std::move(cheaper);
      }
    }
    if (best) {
      restore_items(*best, original);
    }
    return best;
  }

  Limits& limits_;
  long work_left_;
};

}  // namespace

std::optional<Spending> hitting_set(const Cuts& cuts, Limits& limits, int floor,
                                    const Spending& start, long most_work) {
  Subproblem problem;
  int cap = 1;  // above the cost of meeting the first term of every cut
  for (const Cut& cut : cuts) {
    if (cut.empty()) {
      throw std::invalid_argument("an empty cut");
    }
    problem.push_back({cut, 0});
    cap += cut[0].demand;
  }
  std::optional<Spending> best;
  if (cuts.size() >= kLeastCutsForLocalSearch || (!start.empty() && !cuts.empty())) {
    long steps = std::min<long>(10 * cuts.size(), 5000);
    best = LocalSearch(cuts, start, limits).run(floor, steps);
    cap = static_cast<int>(best->size());
    if (cap <= floor) {
      return best;
    }
  }
  try {
    std::optional<Spending> cheaper =
        BranchAndReduce(limits, most_work).solve(std::move(problem), floor, cap);
    if (cheaper) {
      best = std::move(cheaper);
    }
  } catch (const OutOfWork&) {
    return std::nullopt;
  }
  assert(best && meets_all(*best, cuts));
  return best;
}

}  // namespace posetdist
