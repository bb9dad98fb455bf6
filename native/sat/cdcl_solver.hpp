// A small incremental CDCL solver, after Een and Sorensson (2003), for schedules and timelines.
//
// Handing millions of clauses to CaDiCaL through Python cost several times what solving them did.
// This solver only proposes: CaDiCaL confirms each cut before it counts.
//
// Level 0 holds what the clauses force, and level 1 all the assumptions at once.
#pragma once

#include <initializer_list>

#include "core/limits.hpp"
#include "core/span.hpp"
#include "sat/activity_heap.hpp"
#include "sat/literal.hpp"

namespace posetdist {

class CdclSolver {
 public:
  CdclSolver();

  Literal new_variable();
  void add_clause(std::initializer_list<Literal> literals) {
    add_clause(Span<Literal>{literals.begin(), literals.end()});
  }
  void add_clause(const Literals& literals) {
    add_clause(Span<Literal>{literals.data(), literals.data() + literals.size()});
  }
  bool solve(const Literals& assumptions, Limits& limits);

  // After a success: the literal's value in the model.
  bool holds(Literal literal) const { return model_[variable_of(literal)] == is_positive(literal); }
  // After a failure: whether the assumption has a part in it.
  bool failed(Literal assumption) const { return failed_[variable_of(assumption)]; }

 private:
  using Clause = int;  // where it starts in the arena
  static constexpr Clause kNoClause = -1;

  struct Watch {
    Clause clause;
    Literal blocker;  // another of its literals: if that is true, the clause need not be read
  };

  struct LearnedClause {
    int glue;  // the number of levels that it spanned, less one
    Clause clause;
  };

  // What conflict analysis knows of a variable.
  enum class Seen : char {
    no,
    yes,     // in the learned clause, resolved away, or implied by the clause's literals
    poison,  // not implied by them
  };

  bool is_true(Literal literal) const { return value_[literal] > 0; }
  bool is_false(Literal literal) const { return value_[literal] < 0; }
  bool is_unassigned(Literal literal) const { return value_[literal] == 0; }
  int level() const { return static_cast<int>(level_starts_.size()); }
  int level_of(Literal literal) const { return level_[variable_of(literal)]; }
  Span<Literal> literals_of(Clause clause) const {
    const Literal* first = arena_.data() + clause + 1;
    return {first, first + arena_[clause]};
  }

  // cdcl_solver.cpp
  void add_clause(Span<Literal> literals);
  Clause store_clause(const Literals& literals);
  void assign(Literal literal, Clause reason);
  Clause propagate();
  Clause propagate_falsified(Literal falsified);
  void backtrack(int target);
  void new_level();
  bool assume(const Literals& assumptions);
  bool decide();
  void restart();
  void reduce_learned();
  void save_model();

  // conflict_analysis.cpp
  void learn(Clause conflict);
  void derive_first_uip(Clause conflict);
  bool is_redundant(Literal literal, int depth);
  void set_seen(int variable, Seen state);
  void fail_on_conflict(Clause conflict);
  void fail_on_assumption(Literal assumption);
  void trace_to_assumptions();

  std::vector<int> arena_;  // for each clause its size, or 0 once deleted, and then its literals
  std::vector<LearnedClause> learned_;
  size_t most_learned_ = 4000;
  bool unsatisfiable_ = false;  // whatever is assumed

  // For each literal.
  std::vector<std::vector<Watch>> watches_;
  std::vector<signed char> value_;

  // For each variable.
  std::vector<int> level_;
  std::vector<Clause> reason_;
  std::vector<char> saved_phase_;
  std::vector<char> model_;
  std::vector<char> failed_;
  std::vector<Seen> seen_;

  Literals trail_;
  std::vector<size_t> level_starts_;
  size_t propagated_ = 0;
  ActivityHeap heap_;
  Literals clause_;            // the one being added or learned
  std::vector<int> analysed_;  // the variables whose `seen_` is to be cleared
};

}  // namespace posetdist
