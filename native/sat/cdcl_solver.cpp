// Clauses, unit propagation and the search loop.
#include "sat/cdcl_solver.hpp"

#include <algorithm>

namespace posetdist {
namespace {

// Restarts follow the Luby sequence, which Knuth's reluctant doubling generates.
class RestartSchedule {
 public:
  bool is_due() const { return conflicts_left_ <= 0; }
  void count_conflict() { --conflicts_left_; }

  void advance() {
    long lowest_bit_of_run = run_ & -run_;
    if (lowest_bit_of_run == length_) {
      ++run_;
      length_ = 1;
    } else {
      length_ *= 2;
    }
    conflicts_left_ = kUnit * length_;
  }

 private:
  static constexpr long kUnit = 100;
  long run_ = 1;
  long length_ = 1;
  long conflicts_left_ = kUnit;
};

}  // namespace

CdclSolver::CdclSolver() {
  new_variable();
  assign(kTrue, kNoClause);
}

Literal CdclSolver::new_variable() {
  int variable = static_cast<int>(level_.size());
  watches_.resize(2 * variable + 2);
  value_.resize(2 * variable + 2);
  level_.push_back(0);
  reason_.push_back(kNoClause);
  saved_phase_.push_back(false);
  seen_.push_back(Seen::no);
  heap_.add_variable();
  return positive(variable);
}

// Values on level 0 are final, so the clause is simplified by them.
void CdclSolver::add_clause(Span<Literal> literals) {
  assert(level() == 0);
  clause_.clear();
  for (Literal literal : literals) {
    if (is_true(literal)) {
      return;
    }
    if (is_unassigned(literal)) {
      clause_.push_back(literal);
    }
  }
  if (clause_.empty()) {
    unsatisfiable_ = true;
  } else if (clause_.size() == 1) {
    assign(clause_[0], kNoClause);
  } else {
    store_clause(clause_);
  }
}

CdclSolver::Clause CdclSolver::store_clause(const Literals& literals) {
  assert(literals.size() >= 2);
  Clause clause = static_cast<Clause>(arena_.size());
  arena_.push_back(static_cast<int>(literals.size()));
  arena_.insert(arena_.end(), literals.begin(), literals.end());
  watches_[literals[0]].push_back({clause, literals[1]});
  watches_[literals[1]].push_back({clause, literals[0]});
  return clause;
}

void CdclSolver::assign(Literal literal, Clause reason) {
  assert(is_unassigned(literal));
  value_[literal] = 1;
  value_[negated(literal)] = -1;
  level_[variable_of(literal)] = level();
  reason_[variable_of(literal)] = reason;
  trail_.push_back(literal);
}

// Returns a clause that has become false, if there is one.
CdclSolver::Clause CdclSolver::propagate() {
  Clause conflict = kNoClause;
  while (conflict == kNoClause && propagated_ < trail_.size()) {
    Literal literal = trail_[propagated_];
    ++propagated_;
    conflict = propagate_falsified(negated(literal));
  }
  return conflict;
}

// A clause watches its first two literals, and can force nothing while neither is false. So each
// clause that watches this one moves its watch to a literal that is not false, or else forces its
// other watch. The watches that stay are compacted in place.
inline CdclSolver::Clause CdclSolver::propagate_falsified(Literal falsified) {
  std::vector<Watch>& watches = watches_[falsified];
  auto kept = watches.begin();
  auto next = watches.begin();
  const auto end = watches.end();
  Clause conflict = kNoClause;
  while (next != end) {
    Watch watch = *next++;
    if (is_true(watch.blocker)) {
      *kept++ = watch;
      continue;
    }
    int size = arena_[watch.clause];
    if (size == 0) {
      continue;  // the watches of a deleted clause are dropped as they are met
    }
    Literal* literals = &arena_[watch.clause + 1];
    assert(literals[0] == falsified || literals[1] == falsified);
    Literal other = literals[0] ^ literals[1] ^ falsified;
    literals[0] = other;
    literals[1] = falsified;
    if (is_true(other)) {
      *kept++ = {watch.clause, other};
      continue;
    }
    int replacement = 2;
    while (replacement < size && is_false(literals[replacement])) {
      ++replacement;
    }
    if (replacement < size) {
      std::swap(literals[1], literals[replacement]);
      watches_[literals[1]].push_back({watch.clause, other});
      continue;
    }
    *kept++ = {watch.clause, other};
    if (is_false(other)) {
      conflict = watch.clause;
      break;
    }
    assign(other, watch.clause);
  }
  watches.erase(kept, next);
  return conflict;
}

void CdclSolver::backtrack(int target) {
  if (level() <= target) {
    return;
  }
  while (trail_.size() > level_starts_[target]) {
    Literal literal = trail_.back();
    trail_.pop_back();
    value_[literal] = 0;
    value_[negated(literal)] = 0;
    saved_phase_[variable_of(literal)] = is_positive(literal);
    heap_.reinsert(variable_of(literal));
  }
  level_starts_.resize(target);
  propagated_ = trail_.size();
}

void CdclSolver::new_level() {
  assert(propagated_ == trail_.size());
  level_starts_.push_back(trail_.size());
}

// False if one of them is false already.
bool CdclSolver::assume(const Literals& assumptions) {
  assert(level() == 0);
  new_level();
  for (Literal assumption : assumptions) {
    if (is_false(assumption)) {
      fail_on_assumption(assumption);
      return false;
    }
    if (is_unassigned(assumption)) {
      assign(assumption, kNoClause);
    }
  }
  return true;
}

// Gives the most active free variable the value that it last had. False if none is free.
bool CdclSolver::decide() {
  while (!heap_.empty()) {
    int variable = heap_.pop();
    Literal literal = positive(variable);
    if (is_unassigned(literal)) {
      new_level();
      assign(saved_phase_[variable] ? literal : negated(literal), kNoClause);
      return true;
    }
  }
  return false;
}

// Keeps the assumptions, unless clauses are to be deleted.
void CdclSolver::restart() {
  backtrack(learned_.size() > most_learned_ ? 0 : 1);
  if (level() == 0) {
    reduce_learned();
  }
}

// Keeps the clauses of lowest glue, and the newest among equals. Analysis never reads the reason of
// a literal on level 0, so here any clause may go.
void CdclSolver::reduce_learned() {
  assert(level() == 0);
  std::sort(learned_.begin(), learned_.end(), [](LearnedClause x, LearnedClause y) {
    if (x.glue != y.glue) {
      return x.glue < y.glue;
    }
    return x.clause > y.clause;
  });
  while (learned_.size() > most_learned_ / 2) {
    arena_[learned_.back().clause] = 0;
    learned_.pop_back();
  }
  most_learned_ += 500;
}

void CdclSolver::save_model() {
  assert(trail_.size() == level_.size());
  model_.resize(level_.size());
  for (Literal literal : trail_) {
    model_[variable_of(literal)] = is_positive(literal);
  }
}

bool CdclSolver::solve(const Literals& assumptions, Limits& limits) {
  failed_.assign(level_.size(), false);
  RestartSchedule restarts;
  bool satisfied = false;
  while (!unsatisfiable_ && !satisfied) {
    limits.poll(50);
    Clause conflict = propagate();
    if (conflict != kNoClause) {
      if (level() == 0) {
        unsatisfiable_ = true;
      } else if (level() == 1) {
        fail_on_conflict(conflict);
        break;
      } else {
        learn(conflict);
        restarts.count_conflict();
      }
    } else if (restarts.is_due()) {
      restarts.advance();
      restart();
      limits.require_memory(arena_.size() * 3 * sizeof(int));
    } else if (level() == 0) {
      if (!assume(assumptions)) {
        break;
      }
    } else if (!decide()) {
      save_model();
      satisfied = true;
    }
  }
  backtrack(0);
  return satisfied;
}

}  // namespace posetdist
