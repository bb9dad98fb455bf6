#include "master/lagrangian_bound.hpp"

#include <cassert>
#include <cmath>

namespace posetdist {
namespace {

constexpr int kMostRounds = 60;
constexpr int kIdleRoundsPerHalving = 4;
constexpr double kMomentum = 0.6;
// Rounding errors in the bound are far below this, so they cannot prune a solution.
constexpr double kSlack = 1e-6;

class Relaxation {
 public:
  Relaxation(Subproblem& problem, int items)
      : problem_(problem), extra_(items), direction_(problem.size()) {
    for (const WeightedCut& cut : problem) {
      for (Term term : cut.terms) {
        highest_demand_ = std::max(highest_demand_, term.demand);
      }
    }
    weight_met_.resize(items * highest_demand_);
  }

  // The weight of the cuts that an item meets just when its extra reaches `level`.
  double& weight_met(int item, int level) {
    return weight_met_[item * highest_demand_ + level - 1];
  }

  // Chooses each item's extra on its own, and returns the bound for the present weights.
  double solve() {
    std::fill(weight_met_.begin(), weight_met_.end(), 0);
    double bound = 0;
    for (const WeightedCut& cut : problem_) {
      assert(cut.weight >= 0);
      bound += cut.weight;
      for (Term term : cut.terms) {
        weight_met(term.item, term.demand) += cut.weight;
      }
    }
    for (int item = 0; item < static_cast<int>(extra_.size()); ++item) {
      double cost = 0;
      double least_cost = 0;
      int best_level = 0;
      for (int level = 1; level <= highest_demand_; ++level) {
        cost += 1 - weight_met(item, level);
        if (cost < least_cost) {
          least_cost = cost;
          best_level = level;
        }
      }
      extra_[item] = best_level;
      bound += least_cost;
    }
    return bound;
  }

  // Raises the weights of the cuts that the chosen extras miss, and lowers those of the cuts that
  // they meet twice, by Polyak's step for this gain. False if there is nowhere to go.
  bool move_weights(double hoped_gain) {
    double squared_norm = 0;
    for (size_t i = 0; i < problem_.size(); ++i) {
      int times_met = 0;
      for (Term term : problem_[i].terms) {
        if (extra_[term.item] >= term.demand) {
          ++times_met;
        }
      }
      direction_[i] = (1 - times_met) + kMomentum * direction_[i];
      if (problem_[i].weight == 0 && direction_[i] < 0) {
        direction_[i] = 0;
      }
      squared_norm += direction_[i] * direction_[i];
    }
    if (squared_norm == 0) {
      return false;
    }
    double step = hoped_gain / squared_norm;
    for (size_t i = 0; i < problem_.size(); ++i) {
      problem_[i].weight = std::max(0.0, problem_[i].weight + step * direction_[i]);
    }
    return true;
  }

 private:
  Subproblem& problem_;
  int highest_demand_ = 1;
  std::vector<double> weight_met_;
  std::vector<int> extra_;
  std::vector<double> direction_;
};

}  // namespace

int lagrangian_bound(Subproblem& problem, int goal, std::vector<double>& profit, Limits& limits) {
  int items = static_cast<int>(profit.size());
  Relaxation relaxation(problem, items);
  std::vector<double> best_weights(problem.size());
  double best = -1;
  double pace = 1;
  int idle_rounds = 0;
  for (int round = 0; round < kMostRounds && best <= goal - 1 + kSlack; ++round) {
    limits.poll(2 * problem.size());
    double bound = relaxation.solve();
    if (bound > best) {
      best = bound;
      idle_rounds = 0;
      for (size_t i = 0; i < problem.size(); ++i) {
        best_weights[i] = problem[i].weight;
      }
      for (int item = 0; item < items; ++item) {
        profit[item] = relaxation.weight_met(item, 1);
      }
    } else {
      ++idle_rounds;
      if (idle_rounds == kIdleRoundsPerHalving) {
        pace /= 2;
        idle_rounds = 0;
      }
    }
    if (!relaxation.move_weights(pace * std::min(goal - bound, 1 + 0.1 * std::abs(bound)))) {
      break;
    }
  }
  for (size_t i = 0; i < problem.size(); ++i) {
    problem[i].weight = best_weights[i];
  }
  return static_cast<int>(std::ceil(best - kSlack));
}

}  // namespace posetdist
