#include "cpdag/schedule_formula.hpp"

namespace posetdist {
namespace {

constexpr size_t kBytesPerClause = 100;

Literal is_collider(const SparseGraph& dag, int left, int middle, int right) {
  if (dag.role(left, middle) == Role::parent && dag.role(right, middle) == Role::parent) {
    return kTrue;
  }
  return kFalse;
}

}  // namespace

ScheduleFormula::ScheduleFormula(const SparseGraph& a, const SparseGraph& b, int layers,
                                 const std::vector<int>& movable, Turn turn)
    : a_(a),
      b_(b),
      layers_(layers),
      always_(layers + 1, kTrue),
      never_(layers + 1, kFalse),
      turn_(turn) {
  assert(layers >= 1);
  for (int v : movable) {
    elimination_rank_.emplace(v, elimination_rank_.size());
  }
  if (turn != Turn::anywhere) {
    turned_ = new_toggle(always_);
  }
}

// Called before the clauses are made, so that a formula too large for time or memory never is.
void ScheduleFormula::pay(int clauses, Limits& limits) {
  clauses_ += clauses;
  limits.require_memory(kBytesPerClause * clauses_);
  limits.poll(20 * clauses);
}

Literals ScheduleFormula::new_variables(int count) {
  Literals variables(count);
  for (Literal& variable : variables) {
    variable = solver_.new_variable();
  }
  return variables;
}

// Makes the pair's order variables if it has none, and queues it with its earlier vertex first.
void ScheduleFormula::declare_order(int u, int v, Pairs& unchecked) {
  assert(u != v);
  if (precedes_.count({u, v})) {
    return;
  }
  Literals literals = new_variables(layers_);
  precedes_[{u, v}] = literals;
  for (Literal& literal : literals) {
    literal = negated(literal);
  }
  precedes_[{v, u}] = std::move(literals);
  if (elimination_rank_.at(u) < elimination_rank_.at(v)) {
    unchecked.emplace_back(u, v);
  } else {
    unchecked.emplace_back(v, u);
  }
}

// An orientation of a chordal graph is acyclic if its triangles are. So the pairs that have order
// variables are kept chordal, by joining the later neighbours of each vertex, and only triangles
// get clauses. That is far fewer than transitivity on all triples.
const Literals& ScheduleFormula::precedes(int u, int v, Limits& limits) {
  if (!is_movable(v)) {
    return never_;
  }
  if (!is_movable(u)) {
    return always_;
  }
  Pairs unchecked;
  declare_order(u, v, unchecked);
  while (!unchecked.empty()) {
    auto [first, second] = unchecked.back();
    unchecked.pop_back();
    for (int third : later_neighbours_[first]) {
      pay(2 * layers_, limits);
      declare_order(second, third, unchecked);
      const Literals& one = precedes_.at({first, second});
      const Literals& two = precedes_.at({second, third});
      const Literals& three = precedes_.at({third, first});
      for (int layer = 0; layer < layers_; ++layer) {
        solver_.add_clause({one[layer], two[layer], three[layer]});
        solver_.add_clause({negated(one[layer]), negated(two[layer]), negated(three[layer])});
      }
    }
    later_neighbours_[first].push_back(second);
  }
  return precedes_.at({u, v});
}

// Whether a toggle has happened by each skeleton: not at first, surely at last, for good once it
// has, and never before the previous one. Two toggles in one layer cancel, which is how a path
// leaves part of a budget unspent.
Literals ScheduleFormula::new_toggle(const Literals& previous_toggle) {
  Literals done = never_;
  for (int skeleton = 1; skeleton <= layers_; ++skeleton) {
    done[skeleton] = skeleton < layers_ ? solver_.new_variable() : kTrue;
    solver_.add_clause({negated(done[skeleton - 1]), done[skeleton]});
    solver_.add_clause({negated(done[skeleton]), previous_toggle[skeleton]});
  }
  return done;
}

// A toggle comes before the turn if it goes the way that the path starts, and otherwise after it.
void ScheduleFormula::keep_shape(Literal guard, const Literals& done, bool removes) {
  bool is_early = removes == (turn_ == Turn::at_bottom);
  for (size_t skeleton = 0; skeleton < turned_.size(); ++skeleton) {
    Literal first = is_early ? done[skeleton] : turned_[skeleton];
    Literal second = is_early ? turned_[skeleton] : done[skeleton];
    solver_.add_clause({negated(guard), first, negated(second)});
  }
}

// Under its guard, the number of toggles so far decides whether the pair is present or absent.
const ScheduleFormula::EncodedBudget& ScheduleFormula::encode(Budget budget, Limits& limits) {
  auto [entry, is_new] = budgets_.try_emplace(budget);
  EncodedBudget& encoded = entry->second;
  if (!is_new) {
    return encoded;
  }
  pay(10 * layers_, limits);
  auto [pair, extra] = budget;
  assert(pair.first < pair.second && extra >= 0);
  bool could_be_present = present_.count(pair) > 0;
  bool is_present = a_.are_adjacent(pair.first, pair.second);
  int toggles = 2 * extra;
  if (is_present != b_.are_adjacent(pair.first, pair.second)) {
    ++toggles;
  }

  encoded.guard = solver_.new_variable();
  Literals at_least = always_;  // whether `count` toggles have happened
  for (int count = 0; count <= toggles; ++count) {
    Literals more = never_;
    if (count < toggles) {
      more = new_toggle(at_least);
      keep_shape(encoded.guard, more, is_present);
      encoded.toggles.push_back(more);
    }
    Literals& state = is_present ? present_[pair] : absent_[pair];
    if (state.empty()) {
      state = new_variables(layers_ + 1);
    }
    for (int skeleton = 0; skeleton <= layers_; ++skeleton) {
      solver_.add_clause(
          {negated(encoded.guard), negated(at_least[skeleton]), more[skeleton], state[skeleton]});
    }
    at_least = std::move(more);
    is_present = !is_present;
  }
  state_triples(pair, !could_be_present && present_.count(pair) > 0, limits);
  return encoded;
}

// States the triples that this pair may now help to be unshielded, as a leg or as the shield.
void ScheduleFormula::state_triples(Pair pair, bool newly_present, Limits& limits) {
  auto [u, v] = pair;
  if (newly_present) {
    precedes(u, v, limits);  // every possible edge takes part in acyclicity
    for (int other : possible_neighbours_[u]) {
      keep_collider(v, u, other, limits);
    }
    for (int other : possible_neighbours_[v]) {
      keep_collider(u, v, other, limits);
    }
    possible_neighbours_[u].push_back(v);
    possible_neighbours_[v].push_back(u);
  }
  if (possible_neighbours_[u].size() > possible_neighbours_[v].size()) {
    std::swap(u, v);
  }
  for (int middle : possible_neighbours_[u]) {
    if (present_.count(ordered_pair(middle, v))) {
      keep_collider(u, middle, v, limits);
    }
  }
}

// Two DAGs on one skeleton are equivalent exactly when they have the same unshielded colliders. So
// where a skeleton has this triple unshielded, the layers on either side agree on it. Each end
// graph acts as one more layer.
void ScheduleFormula::keep_collider(int left, int middle, int right, Limits& limits) {
  limits.poll(10);
  Pair ends = ordered_pair(left, right);
  auto shield = absent_.find(ends);
  if (!is_movable(middle) || shield == absent_.end()) {
    return;
  }
  bool is_new = stated_triples_.emplace(middle, ends).second;
  if (!is_new) {
    return;
  }
  pay(4 * layers_, limits);
  const Literals& shield_absent = shield->second;
  const Literals& left_present = present_.at(ordered_pair(left, middle));
  const Literals& right_present = present_.at(ordered_pair(right, middle));
  const Literals& left_inward = precedes(left, middle, limits);
  const Literals& right_inward = precedes(right, middle, limits);

  struct Arrowheads {
    Literal left;
    Literal right;
  };
  Literal at_start = is_collider(a_, left, middle, right);
  Literal at_end = is_collider(b_, left, middle, right);
  Arrowheads earlier{at_start, at_start};
  for (int skeleton = 0; skeleton <= layers_; ++skeleton) {
    Arrowheads later{at_end, at_end};
    if (skeleton < layers_) {
      later = {left_inward[skeleton], right_inward[skeleton]};
    }
    auto collider_implies = [&](Arrowheads collider, Literal arrowhead) {
      solver_.add_clause({negated(collider.left), arrowhead, negated(collider.right),
                          negated(left_present[skeleton]), negated(right_present[skeleton]),
                          negated(shield_absent[skeleton])});
    };
    collider_implies(earlier, later.left);
    collider_implies(earlier, later.right);
    collider_implies(later, earlier.left);
    collider_implies(later, earlier.right);
    earlier = later;
  }
}

std::optional<std::vector<ScheduleFormula::Budget>> ScheduleFormula::conflict(
    const std::vector<Budget>& budgets, Limits& limits) {
  Literals guards;
  for (Budget budget : budgets) {
    guards.push_back(encode(budget, limits).guard);
  }
  if (solver_.solve(guards, limits)) {
    return std::nullopt;
  }
  std::vector<Budget> core;
  for (size_t i = 0; i < budgets.size(); ++i) {
    if (solver_.failed(guards[i])) {
      core.push_back(budgets[i]);
    }
  }
  return core;
}

std::vector<bool> ScheduleFormula::before(int u, int v) {
  if (!is_movable(u) || !is_movable(v)) {
    return std::vector<bool>(layers_, is_movable(v));
  }
  std::vector<bool> values;
  for (Literal literal : precedes_.at({u, v})) {
    values.push_back(solver_.holds(literal));
  }
  return values;
}

std::vector<bool> ScheduleFormula::changes(Budget budget) const {
  std::vector<bool> changed(layers_, false);
  for (const Literals& done : budgets_.at(budget).toggles) {
    for (int layer = 0; layer < layers_; ++layer) {
      if (solver_.holds(done[layer]) != solver_.holds(done[layer + 1])) {
        changed[layer].flip();
      }
    }
  }
  return changed;
}

}  // namespace posetdist
