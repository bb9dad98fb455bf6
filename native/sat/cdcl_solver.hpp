// A small incremental CDCL solver, after Een and Sorensson (2003), for the schedule formula.
//
// Handing millions of clauses to CaDiCaL through Python cost several times what solving them did.
// This solver only proposes: CaDiCaL confirms each cut before it counts.
#pragma once

#include <initializer_list>
#include <vector>

#include "core/limits.hpp"

namespace posetdist {

class Cdcl {
 public:
  using Lit = int;  // twice the variable, plus one if it is negated
  static constexpr Lit kTrue = 0, kFalse = 1;

  Cdcl();
  Lit variable();
  void add(std::initializer_list<Lit> literals);
  bool solve(const std::vector<Lit>& assumptions, Watch& watch);
  bool holds(Lit x) const { return model_[x >> 1] != (x & 1); }
  // After a failure: whether the assumption has a part in it.
  bool failed(Lit x) const { return failed_[x >> 1]; }

 private:
  struct Watcher {
    int clause;
    Lit blocker;
  };
  static constexpr int kNone = -1;

  int value(Lit x) const { return values_[x]; }
  int level() const { return static_cast<int>(level_starts_.size()); }
  int size(int clause) const { return arena_[clause]; }
  Lit* literals(int clause) { return &arena_[clause + 1]; }

  int attach(const std::vector<Lit>& clause);
  void assign(Lit x, int reason);
  int propagate();
  void backtrack(int to);
  void learn(int conflict);
  bool redundant(Lit x, int depth);
  void explain(Lit falsified);
  void forget();
  void bump(int variable);
  void sift_up(int place);
  int most_active();

  std::vector<int> arena_;                   // each clause: its size, then its literals
  std::vector<std::pair<int, int>> learnt_;  // a clause's number of levels, and the clause
  std::vector<std::vector<Watcher>> watchers_;
  std::vector<signed char> values_;
  std::vector<char> phases_, model_, seen_, failed_;
  std::vector<int> levels_, reasons_, level_starts_, heap_, heap_places_, touched_;
  std::vector<double> activities_;
  std::vector<Lit> trail_, clause_;
  size_t propagated_ = 0, most_learnt_ = 4000;
  double increment_ = 1;
  bool refuted_ = false;
};

}  // namespace posetdist
