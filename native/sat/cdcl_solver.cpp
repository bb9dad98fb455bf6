#include "sat/cdcl_solver.hpp"

#include <algorithm>

namespace posetdist {

Cdcl::Cdcl() { assign(variable(), kNone); }

Cdcl::Lit Cdcl::variable() {
  int v = static_cast<int>(levels_.size());
  watchers_.resize(2 * v + 2);
  values_.resize(2 * v + 2);
  for (auto* flags : {&phases_, &seen_}) flags->push_back(0);
  levels_.push_back(0);
  reasons_.push_back(kNone);
  activities_.push_back(0);
  heap_places_.push_back(static_cast<int>(heap_.size()));
  heap_.push_back(v);
  return 2 * v;
}

void Cdcl::add(std::initializer_list<Lit> given) {
  clause_.clear();
  for (Lit x : given) {
    if (value(x) > 0) return;
    if (value(x) == 0) clause_.push_back(x);
  }
  if (clause_.size() > 1) {
    attach(clause_);
  } else if (clause_.empty()) {
    refuted_ = true;
  } else {
    assign(clause_[0], kNone);
  }
}

int Cdcl::attach(const std::vector<Lit>& clause) {
  int start = static_cast<int>(arena_.size());
  arena_.push_back(static_cast<int>(clause.size()));
  arena_.insert(arena_.end(), clause.begin(), clause.end());
  watchers_[clause[0]].push_back({start, clause[1]});
  watchers_[clause[1]].push_back({start, clause[0]});
  return start;
}

void Cdcl::assign(Lit x, int reason) {
  values_[x] = 1;
  values_[x ^ 1] = -1;
  levels_[x >> 1] = level();
  reasons_[x >> 1] = reason;
  trail_.push_back(x);
}

int Cdcl::propagate() {
  while (propagated_ < trail_.size()) {
    Lit falsified = trail_[propagated_++] ^ 1;
    auto& list = watchers_[falsified];
    Watcher *kept = list.data(), *end = kept + list.size();
    int conflict = kNone;
    for (Watcher* next = kept; next != end; ++next) {
      if (value(next->blocker) > 0 || conflict != kNone) {
        *kept++ = *next;
        continue;
      }
      int clause = next->clause, count = size(clause), k = 2;
      if (count == 0) continue;  // forgotten
      Lit* x = literals(clause);
      Lit other = x[0] ^ x[1] ^ falsified;
      x[0] = other, x[1] = falsified;
      if (value(other) <= 0) {
        while (k < count && value(x[k]) < 0) ++k;
        if (k < count) {
          std::swap(x[1], x[k]);
          watchers_[x[1]].push_back({clause, other});
          continue;
        }
        value(other) < 0 ? void(conflict = clause) : assign(other, clause);
      }
      *kept++ = {clause, other};
    }
    list.resize(kept - list.data());
    if (conflict != kNone) return conflict;
  }
  return kNone;
}

void Cdcl::backtrack(int to) {
  if (level() <= to) return;
  for (; static_cast<int>(trail_.size()) > level_starts_[to]; trail_.pop_back()) {
    Lit x = trail_.back();
    int v = x >> 1;
    values_[x] = values_[x ^ 1] = 0;
    phases_[v] = !(x & 1);
    if (heap_places_[v] != kNone) continue;
    heap_.push_back(v);
    sift_up(static_cast<int>(heap_.size()) - 1);
  }
  level_starts_.resize(to);
  propagated_ = trail_.size();
}

void Cdcl::sift_up(int place) {
  int v = heap_[place];
  for (; place > 0 && activities_[heap_[(place - 1) / 2]] < activities_[v];
       place = (place - 1) / 2) {
    heap_places_[heap_[place] = heap_[(place - 1) / 2]] = place;
  }
  heap_places_[heap_[place] = v] = place;
}

int Cdcl::most_active() {
  while (!heap_.empty()) {
    int top = heap_[0], last = heap_.back(), place = 0;
    heap_.pop_back();
    int count = static_cast<int>(heap_.size());
    for (int child; (child = 2 * place + 1) < count; place = child) {
      child += child + 1 < count && activities_[heap_[child + 1]] > activities_[heap_[child]];
      if (activities_[heap_[child]] <= activities_[last]) break;
      heap_places_[heap_[place] = heap_[child]] = place;
    }
    if (count) heap_places_[heap_[place] = last] = place;
    heap_places_[top] = kNone;
    if (value(2 * top) == 0) return top;
  }
  return kNone;
}

void Cdcl::bump(int v) {
  if ((activities_[v] += increment_) > 1e100) {
    for (double& activity : activities_) activity *= 1e-100;
    increment_ *= 1e-100;
  }
  if (heap_places_[v] != kNone) sift_up(heap_places_[v]);
}

// Whether the other literals of the learnt clause already force this one. 1 in `seen_` marks those
// that do, and 2 those that do not.
bool Cdcl::redundant(Lit x, int depth) {
  int reason = reasons_[x >> 1];
  if (reason == kNone || depth > 20) return false;
  for (int k = 0; k < size(reason); ++k) {
    Lit y = literals(reason)[k];
    int v = y >> 1;
    if (v == x >> 1 || levels_[v] == 0) continue;
    if (!seen_[v]) {
      seen_[v] = redundant(y, depth + 1) ? 1 : 2;
      touched_.push_back(v);
    }
    if (seen_[v] == 2) return false;
  }
  return true;
}

// Learns the clause of the first unique implication point, and jumps back.
void Cdcl::learn(int conflict) {
  clause_ = {kFalse};
  size_t place = trail_.size();
  for (int open = 0;;) {
    for (int k = 0; k < size(conflict); ++k) {
      Lit x = literals(conflict)[k];
      if (seen_[x >> 1] || levels_[x >> 1] == 0) continue;
      seen_[x >> 1] = 1;
      touched_.push_back(x >> 1);
      bump(x >> 1);
      levels_[x >> 1] == level() ? void(++open) : clause_.push_back(x);
    }
    while (!seen_[trail_[--place] >> 1]) {
    }
    if (--open == 0) break;
    conflict = reasons_[trail_[place] >> 1];
  }
  clause_[0] = trail_[place] ^ 1;
  auto needless = [&](Lit x) { return redundant(x, 0); };
  clause_.erase(std::remove_if(clause_.begin() + 1, clause_.end(), needless), clause_.end());
  for (int v : touched_) seen_[v] = 0;
  touched_.clear();
  std::sort(clause_.begin() + 1, clause_.end(), [&](Lit x, Lit y) {
    return std::pair(levels_[x >> 1], x) > std::pair(levels_[y >> 1], y);
  });
  int spread = 0, reason = kNone;
  for (size_t k = 1; k < clause_.size(); ++k) {
    spread += levels_[clause_[k] >> 1] != levels_[clause_[k - 1] >> 1];
  }
  backtrack(clause_.size() > 1 ? levels_[clause_[1] >> 1] : 0);
  if (clause_.size() > 1) learnt_.emplace_back(spread, reason = attach(clause_));
  assign(clause_[0], reason);
  increment_ /= 0.92;
}

void Cdcl::explain(Lit falsified) {
  failed_[falsified >> 1] = seen_[falsified >> 1] = 1;
  for (size_t place = trail_.size(); place-- > 0;) {
    int v = trail_[place] >> 1, reason = reasons_[v];
    if (seen_[v] && levels_[v] > 0) {
      failed_[v] |= reason == kNone;
      for (int k = 0; reason != kNone && k < size(reason); ++k) seen_[literals(reason)[k] >> 1] = 1;
    }
    seen_[v] = 0;
  }
}

// At level 0, where no reason is needed any more.
void Cdcl::forget() {
  auto better = [](auto x, auto y) {
    return std::pair(x.first, -x.second) < std::pair(y.first, -y.second);
  };
  std::sort(learnt_.begin(), learnt_.end(), better);
  for (; learnt_.size() > most_learnt_ / 2; learnt_.pop_back()) arena_[learnt_.back().second] = 0;
  most_learnt_ += 500;
}

bool Cdcl::solve(const std::vector<Lit>& assumptions, Watch& watch) {
  failed_.assign(levels_.size(), 0);
  bool satisfied = false;
  // All the assumptions are decided on level 1. Restarts follow Knuth's reluctant doubling.
  for (long until_restart = 100, u = 1, v = 1; !refuted_ && !satisfied;) {
    watch.poll(50);
    if (int conflict = propagate(); conflict != kNone) {
      refuted_ = level() == 0;
      if (level() == 1) {
        for (int k = 0; k < size(conflict); ++k) seen_[literals(conflict)[k] >> 1] = 1;
        explain(kTrue);
      }
      if (level() <= 1) break;
      learn(conflict);
      --until_restart;
    } else if (until_restart <= 0) {
      (u & -u) == v ? void((++u, v = 1)) : void(v *= 2);
      until_restart = 100 * v;
      backtrack(learnt_.size() > most_learnt_ ? 0 : 1);
      if (level() == 0) forget();
      watch.require_memory(arena_.size() * 3 * sizeof(int));
    } else if (level() == 0) {
      level_starts_.push_back(static_cast<int>(trail_.size()));
      auto broken = std::find_if(assumptions.begin(), assumptions.end(), [&](Lit x) {
        if (value(x) == 0) assign(x, kNone);
        return value(x) < 0;
      });
      if (broken == assumptions.end()) continue;
      explain(*broken);
      break;
    } else if (int next = most_active(); next != kNone) {
      level_starts_.push_back(static_cast<int>(trail_.size()));
      assign(2 * next + !phases_[next], kNone);
    } else {
      satisfied = true;
      model_.resize(levels_.size());
      for (Lit x : trail_) model_[x >> 1] = !(x & 1);
    }
  }
  backtrack(0);
  return satisfied;
}

}  // namespace posetdist
