// What the solver makes of a conflict: a learned clause, or the assumptions to blame.
#include <algorithm>

#include "sat/cdcl_solver.hpp"

namespace posetdist {

void CdclSolver::set_seen(int variable, Seen state) {
  assert(seen_[variable] == Seen::no);
  seen_[variable] = state;
  analysed_.push_back(variable);
}

// Resolves the conflict with the reasons of its literals, the latest first, until only one literal
// of the present level is left: the first unique implication point. It goes first in `clause_`.
void CdclSolver::derive_first_uip(Clause conflict) {
  clause_ = {kFalse};
  int unresolved = 0;
  size_t position = trail_.size();
  Clause reason = conflict;
  while (true) {
    assert(reason != kNoClause && arena_[reason] > 0);
    for (Literal literal : literals_of(reason)) {
      int variable = variable_of(literal);
      if (seen_[variable] != Seen::no || level_[variable] == 0) {
        continue;
      }
      assert(is_false(literal));
      set_seen(variable, Seen::yes);
      heap_.bump(variable);
      if (level_[variable] == level()) {
        ++unresolved;
      } else {
        clause_.push_back(literal);
      }
    }
    do {
      --position;
    } while (seen_[variable_of(trail_[position])] == Seen::no);
    --unresolved;
    if (unresolved == 0) {
      break;
    }
    reason = reason_[variable_of(trail_[position])];
  }
  clause_[0] = negated(trail_[position]);
}

// Whether the other literals of the learned clause already force this one.
bool CdclSolver::is_redundant(Literal literal, int depth) {
  constexpr int kMostDepth = 20;
  Clause reason = reason_[variable_of(literal)];
  if (reason == kNoClause || depth > kMostDepth) {
    return false;
  }
  for (Literal cause : literals_of(reason)) {
    int variable = variable_of(cause);
    if (variable == variable_of(literal) || level_[variable] == 0) {
      continue;
    }
    if (seen_[variable] == Seen::no) {
      set_seen(variable, is_redundant(cause, depth + 1) ? Seen::yes : Seen::poison);
    }
    if (seen_[variable] == Seen::poison) {
      return false;
    }
  }
  return true;
}

// Learns a clause, and jumps back to the lowest level on which it forces its first literal.
void CdclSolver::learn(Clause conflict) {
  assert(level() > 1);
  derive_first_uip(conflict);
  auto redundant = [&](Literal literal) { return is_redundant(literal, 0); };
  clause_.erase(std::remove_if(clause_.begin() + 1, clause_.end(), redundant), clause_.end());
  for (int variable : analysed_) {
    seen_[variable] = Seen::no;
  }
  analysed_.clear();

  // The second watch must be the literal that backtracking frees first.
  std::sort(clause_.begin() + 1, clause_.end(), [&](Literal x, Literal y) {
    return std::pair(level_of(x), x) > std::pair(level_of(y), y);
  });
  if (clause_.size() == 1) {
    backtrack(0);
    assign(clause_[0], kNoClause);
  } else {
    assert(level_of(clause_[1]) < level_of(clause_[0]));
    int glue = 0;
    for (size_t i = 1; i < clause_.size(); ++i) {
      if (level_of(clause_[i]) != level_of(clause_[i - 1])) {
        ++glue;
      }
    }
    backtrack(level_of(clause_[1]));
    Clause learned = store_clause(clause_);
    learned_.push_back({glue, learned});
    assign(clause_[0], learned);
  }
  heap_.decay();
}

void CdclSolver::fail_on_conflict(Clause conflict) {
  for (Literal literal : literals_of(conflict)) {
    seen_[variable_of(literal)] = Seen::yes;
  }
  trace_to_assumptions();
}

void CdclSolver::fail_on_assumption(Literal assumption) {
  failed_[variable_of(assumption)] = true;
  seen_[variable_of(assumption)] = Seen::yes;
  trace_to_assumptions();
}

// Follows the reasons of the seen variables back along the trail. On level 1, a literal that has no
// reason is an assumption.
void CdclSolver::trace_to_assumptions() {
  assert(level() == 1);
  for (auto assigned = trail_.rbegin(); assigned != trail_.rend(); ++assigned) {
    int variable = variable_of(*assigned);
    if (seen_[variable] == Seen::yes && level_[variable] > 0) {
      if (reason_[variable] == kNoClause) {
        failed_[variable] = true;
      } else {
        for (Literal cause : literals_of(reason_[variable])) {
          seen_[variable_of(cause)] = Seen::yes;
        }
      }
    }
    seen_[variable] = Seen::no;
  }
}

}  // namespace posetdist
