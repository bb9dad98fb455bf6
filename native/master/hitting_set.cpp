#include "master/hitting_set.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "master/local_search.hpp"

namespace posetdist {
namespace {

struct Cut {
  std::vector<Term> terms;
  double weight;  // its Lagrange multiplier, handed down the tree as a warm start
  int demand(int item) const {
    for (Term term : terms) {
      if (term.item == item) return term.demand;
    }
    return 0;
  }
  void drop(int item) {
    auto is_it = [&](Term term) { return term.item == item; };
    terms.erase(std::remove_if(terms.begin(), terms.end(), is_it), terms.end());
  }
};
using Problem = std::vector<Cut>;
using Uses = std::vector<std::vector<int>>;
struct GaveUp {};

void pay(Problem& problem, int item) {
  auto met = [&](const Cut& cut) { return cut.demand(item) == 1; };
  problem.erase(std::remove_if(problem.begin(), problem.end(), met), problem.end());
  for (Cut& cut : problem) {
    for (Term& term : cut.terms) term.demand -= term.item == item;
  }
}

// Renumbers the items from 0, and returns their old numbers.
std::vector<int> renumber(Problem& problem) {
  int most = 0;
  for (const Cut& cut : problem) {
    for (Term term : cut.terms) most = std::max(most, term.item);
  }
  std::vector<int> number(most + 1, -1), old;
  for (Cut& cut : problem) {
    for (Term& term : cut.terms) {
      if (number[term.item] < 0) {
        number[term.item] = static_cast<int>(old.size());
        old.push_back(term.item);
      }
      term.item = number[term.item];
    }
  }
  return old;
}

Uses uses_of(const Problem& problem, size_t items) {
  Uses uses(items);
  for (size_t i = 0; i < problem.size(); ++i) {
    for (Term term : problem[i].terms) uses[term.item].push_back(static_cast<int>(i));
  }
  return uses;
}

// Drops each item that another can stand in for, and each cut that another implies.
bool drop_dominated(Problem& problem, size_t items) {
  Uses uses = uses_of(problem, items);
  bool changed = false;
  for (int item = 0; item < static_cast<int>(items); ++item) {
    const auto& cuts = uses[item];
    if (cuts.empty()) continue;
    const auto& terms = problem[cuts[0]].terms;
    bool dominated = std::any_of(terms.begin(), terms.end(), [&](Term other) {
      return other.item != item && std::all_of(cuts.begin(), cuts.end(), [&](int i) {
               int demand = problem[i].demand(other.item);
               return demand && demand <= problem[i].demand(item);
             });
    });
    if (!dominated) continue;
    for (int i : cuts) problem[i].drop(item);
    changed = true;
  }
  std::vector<char> implied(problem.size());
  for (size_t i = 0; i < problem.size(); ++i) {
    const auto& terms = problem[i].terms;
    if (implied[i]) continue;
    for (size_t j : uses[terms[0].item]) {
      if (j == i || implied[j] || problem[j].terms.size() < terms.size()) continue;
      implied[j] = std::all_of(terms.begin(), terms.end(), [&](Term term) {
        int demand = problem[j].demand(term.item);
        return demand && demand <= term.demand;
      });
    }
  }
  size_t kept = 0;
  for (size_t i = 0; i < problem.size(); ++i) {
    if (!implied[i]) std::swap(problem[kept++], problem[i]);
  }
  changed |= kept < problem.size();
  problem.resize(kept);
  return changed;
}

std::vector<Problem> components(Problem problem, size_t items) {
  std::vector<int> root(items), slot(items, -1);
  std::iota(root.begin(), root.end(), 0);
  auto find = [&](int x) {
    while (root[x] != x) x = root[x] = root[root[x]];
    return x;
  };
  for (const Cut& cut : problem) {
    for (Term term : cut.terms) root[find(term.item)] = find(cut.terms[0].item);
  }
  std::vector<Problem> parts;
  for (Cut& cut : problem) {
    int& index = slot[find(cut.terms[0].item)];
    if (index < 0) {
      index = static_cast<int>(parts.size());
      parts.emplace_back();
    }
    parts[index].push_back(std::move(cut));
  }
  std::stable_sort(parts.begin(), parts.end(),
                   [](const Problem& x, const Problem& y) { return x.size() < y.size(); });
  return parts;
}

class BranchAndReduce {
 public:
  BranchAndReduce(Watch& watch, long most_nodes) : watch_(watch), nodes_left_(most_nodes) {}

  // An optimum if it is below `cap`. Any solution that costs `floor` or less is taken as optimal.
  std::optional<Spending> solve(Problem problem, int floor, int cap) {
    std::vector<int> old = renumber(problem);
    Spending spent;
    if (!reduce(problem, old.size(), spent)) return std::nullopt;
    std::vector<Problem> parts = components(std::move(problem), old.size());
    for (size_t i = 0; i < parts.size(); ++i) {
      int so_far = static_cast<int>(spent.size()), later = static_cast<int>(parts.size() - i - 1);
      auto more = branch(std::move(parts[i]), later ? 0 : floor - so_far, cap - so_far - later);
      if (!more) return std::nullopt;
      spent.insert(spent.end(), more->begin(), more->end());
    }
    if (static_cast<int>(spent.size()) >= cap) return std::nullopt;
    for (int& item : spent) item = old[item];
    return spent;
  }

 private:
  bool reduce(Problem& problem, size_t items, Spending& spent) {
    for (const Cut& cut : problem) {
      if (cut.terms.empty()) return false;
    }
    for (bool changed = true; changed && !problem.empty();) {
      watch_.poll(20 * problem.size());
      changed = drop_dominated(problem, items);
      auto alone = [](const Cut& cut) { return cut.terms.size() == 1; };
      for (auto cut = problem.begin();
           (cut = std::find_if(problem.begin(), problem.end(), alone)) != problem.end();) {
        watch_.poll(problem.size());
        spent.push_back(cut->terms[0].item);
        pay(problem, spent.back());
        changed = true;
      }
    }
    return true;
  }

  // For any weights w >= 0, the optimum is at least the sum of w, plus for each item the least of
  // y less the weight that y meets. Subgradient steps move w towards the LP dual.
  double lagrangian_bound(Problem& problem, int items, int goal, std::vector<double>& profit) {
    int levels = 1;
    for (const Cut& cut : problem) {
      for (Term term : cut.terms) levels = std::max(levels, term.demand);
    }
    std::vector<double> load(items * levels), slope(problem.size()), best_weights(problem.size());
    std::vector<int> chosen(items);
    double best = -1, pace = 1;
    for (int round = 0, idle = 0; round < 60 && best <= goal - 1 + kSlack; ++round) {
      watch_.poll(2 * problem.size());
      std::fill(load.begin(), load.end(), 0);
      double bound = 0, norm = 0;
      for (const Cut& cut : problem) {
        bound += cut.weight;
        for (Term term : cut.terms) load[term.item * levels + term.demand - 1] += cut.weight;
      }
      for (int item = 0; item < items; ++item) {
        double cost = 0, least = 0;
        chosen[item] = 0;
        for (int y = 1; y <= levels; ++y) {
          cost += 1 - load[item * levels + y - 1];
          if (cost < least) least = cost, chosen[item] = y;
        }
        bound += least;
      }
      if (bound > best) {
        best = bound, idle = 0;
        for (size_t i = 0; i < problem.size(); ++i) best_weights[i] = problem[i].weight;
        for (int item = 0; item < items; ++item) profit[item] = load[item * levels];
      } else if (++idle == 4) {
        pace /= 2, idle = 0;
      }
      for (size_t i = 0; i < problem.size(); ++i) {
        double gap = 1;
        for (Term term : problem[i].terms) gap -= chosen[term.item] >= term.demand;
        slope[i] = gap + 0.6 * slope[i];
        if (problem[i].weight == 0 && slope[i] < 0) slope[i] = 0;
        norm += slope[i] * slope[i];
      }
      if (norm == 0) break;
      double step = pace * std::min(goal - bound, 1 + 0.1 * std::abs(bound)) / norm;
      for (size_t i = 0; i < problem.size(); ++i) {
        problem[i].weight = std::max(0.0, problem[i].weight + step * slope[i]);
      }
    }
    for (size_t i = 0; i < problem.size(); ++i) problem[i].weight = best_weights[i];
    return best;
  }

  std::optional<Spending> branch(Problem problem, int floor, int cap) {
    if (cap <= 1) return std::nullopt;
    if (nodes_left_-- == 0) throw GaveUp();
    std::vector<int> old = renumber(problem);
    int items = static_cast<int>(old.size());
    std::vector<double> profit(items, 1), score(items);
    if (problem.size() > 6) {
      double bound = lagrangian_bound(problem, items, cap, profit);
      floor = std::max(floor, static_cast<int>(std::ceil(bound - kSlack)));
      if (floor >= cap) return std::nullopt;
    }
    for (const Cut& cut : problem) {
      for (Term term : cut.terms) {
        score[term.item] +=
            std::min(1.0, profit[term.item]) / (cut.terms.size() - 0.5) / term.demand;
      }
    }
    int item = static_cast<int>(std::max_element(score.begin(), score.end()) - score.begin());
    Problem paid = problem;
    pay(paid, item);
    auto best = solve(std::move(paid), floor - 1, cap - 1);
    if (best) {
      best->push_back(item);
      cap = static_cast<int>(best->size());
    }
    if (cap > floor) {
      for (Cut& cut : problem) cut.drop(item);
      if (auto other = solve(std::move(problem), floor, cap)) best = std::move(other);
    }
    if (best) {
      for (int& chosen : *best) chosen = old[chosen];
    }
    return best;
  }

  // Rounding errors in the bound are far below this, so they cannot prune a solution.
  static constexpr double kSlack = 1e-6;
  Watch& watch_;
  long nodes_left_;
};

}  // namespace

std::optional<Spending> hitting_set(const Cuts& cuts, Watch& watch, int floor,
                                    const Spending& start, long most_nodes) {
  Problem problem;
  int cap = 1;
  for (const auto& cut : cuts) {
    if (cut.empty()) throw std::invalid_argument("an empty cut");
    problem.push_back({cut, 0});
    cap += cut[0].demand;
  }
  std::optional<Spending> guess;
  if (cuts.size() > 40 || (!start.empty() && !cuts.empty())) {
    guess = LocalSearch(cuts, start, watch).run(floor, std::min<long>(10 * cuts.size(), 5000));
    cap = static_cast<int>(guess->size());
    if (cap <= floor) return guess;
  }
  try {
    auto better = BranchAndReduce(watch, most_nodes).solve(std::move(problem), floor, cap);
    return better ? better : guess;
  } catch (const GaveUp&) {
    return std::nullopt;
  }
}

}  // namespace posetdist
