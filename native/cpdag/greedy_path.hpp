// A greedy search for a path that spends given extras, from both ends at once.
//
// A pair is *settled* once it will not be toggled again; the two DAGs then agree on whether it is
// an edge. A triple of settled pairs keeps its collider status for good, so it is *doomed* if the
// DAGs disagree on that. The search settles any pair that it can without dooming a triple, and
// reverses covered arcs when it is stuck. It may fail where a path exists, but what it returns is a
// path.
#pragma once

#include <optional>

#include "core/graph.hpp"
#include "core/limits.hpp"
#include "cpdag/dag_step.hpp"

namespace posetdist {

template <class Set>
class GreedyPath {
 public:
  // The DAGs hold only the arcs into `movable`.
  GreedyPath(const Graph<Set>& a, const Graph<Set>& b, const Set& movable, Limits& limits)
      : ends_{a, b}, movable_(movable), limits_(limits) {}

  // Seed 0 spends the extras at once. Other seeds try other moments.
  std::optional<std::vector<DagStep>> attempt(Pairs unspent, uint64_t seed) {
    restart(unspent, seed);
    int patience = 6 + movable_.count() / 2;
    int idle_rounds = 0;
    while (!pending_.empty() || !unspent.empty()) {
      if (idle_rounds > patience) {
        return std::nullopt;
      }
      limits_.poll(dags_[0].effort() * (1 + pending_.size()));
      while (!unspent.empty() && (seed == 0 || pending_.empty() || random_below(3) != 0)) {
        std::swap(unspent[random_below(unspent.size())], unspent.back());
        spend_extra(unspent.back());
        unspent.pop_back();
        idle_rounds = 0;
      }
      reverse_covered_arcs(idle_rounds > 0);
      if (settle_pending_pairs()) {
        idle_rounds = 0;
      } else {
        ++idle_rounds;
      }
    }
    return join_moves();
  }

 private:
  struct Move {
    Mark arc;
    bool is_reversal;  // or else a toggle
  };

  size_t random_below(size_t bound) {
    random_state_ += 0x9e3779b97f4a7c15;
    return hash_word(random_state_) % bound;
  }

  bool flip_coin() { return random_below(2) == 1; }

  void restart(const Pairs& extras, uint64_t seed) {
    random_state_ = seed;
    unsettled_ = Graph<Set>(ends_[0].n());
    for (int side : {0, 1}) {
      dags_[side] = ends_[side];
      spent_by_[side] = unsettled_;
      moves_[side].clear();
    }
    pending_.clear();
    for (int v : movable_) {
      for (int u : ends_[0].adjacent(v) ^ ends_[1].adjacent(v)) {
        if (!unsettled_.has(u, v)) {
          unsettled_.connect(u, v);
          pending_.emplace_back(u, v);
        }
      }
    }
    for (auto [u, v] : extras) {
      assert(!unsettled_.has(u, v));
      unsettled_.connect(u, v);
    }
    for (size_t left = pending_.size(); left > 1; --left) {
      std::swap(pending_[left - 1], pending_[random_below(left)]);
    }
  }

  bool can_add(const Graph<Set>& dag, int tail, int head) const {
    return movable_.has(head) && !dag.possible_descendants(Set::of(head)).has(tail);
  }

  void toggle(int side, int tail, int head) {
    assert(dags_[side].has(tail, head) || can_add(dags_[side], tail, head));
    dags_[side].toggle(tail, head);
    moves_[side].push_back({{tail, head}, false});
  }

  // One end drops a common edge or gains a missing one, which makes it a differing pair.
  void spend_extra(Pair pair) {
    auto [u, v] = pair;
    int side = static_cast<int>(random_below(2));
    if (flip_coin()) {
      std::swap(u, v);
    }
    const Graph<Set>& dag = dags_[side];
    bool forward = dag.are_adjacent(u, v) ? dag.has(u, v) : can_add(dag, u, v);
    if (forward) {
      toggle(side, u, v);
    } else {
      toggle(side, v, u);
    }
    pending_.insert(pending_.begin() + random_below(pending_.size() + 1), {u, v});
    spent_by_[side].connect(u, v);
  }

  // Whether settling this pair, as it now stands in the DAGs, would doom a triple.
  bool dooms_a_triple(int u, int v) const {
    const Graph<Set>& a = dags_[0];
    const Graph<Set>& b = dags_[1];
    assert(a.are_adjacent(u, v) == b.are_adjacent(u, v));
    Set thirds = a.vertices().without(u).without(v) - unsettled_.out(u) - unsettled_.out(v);
    if (!a.are_adjacent(u, v)) {
      Set disputed_colliders = (a.out(u) & a.out(v)) ^ (b.out(u) & b.out(v));
      return disputed_colliders.intersects(thirds);
    }
    for (auto [end, middle] : {Mark{u, v}, Mark{v, u}}) {
      Set colliding_in_a = a.has(end, middle) ? a.in(middle) : Set();
      Set colliding_in_b = b.has(end, middle) ? b.in(middle) : Set();
      if ((colliding_in_a ^ colliding_in_b).intersects(thirds - a.adjacent(end))) {
        return true;
      }
    }
    return false;
  }

  // Toggles the pair at one end if it can. A new arc takes the other end's direction by preference.
  bool try_to_settle(int side, int u, int v) {
    if (spent_by_[side].has(u, v)) {
      return false;  // this would only undo the first toggle
    }
    if (dags_[1 - side].has(v, u)) {
      std::swap(u, v);
    }
    Graph<Set>& dag = dags_[side];
    bool deleting = dag.are_adjacent(u, v);
    for (auto [tail, head] : {Mark{u, v}, Mark{v, u}}) {
      if (deleting && !dag.has(tail, head)) {
        continue;
      }
      dag.toggle(tail, head);
      bool doomed = dooms_a_triple(u, v);
      dag.toggle(tail, head);
      if (!doomed && (deleting || can_add(dag, tail, head))) {
        toggle(side, tail, head);
        unsettled_.disconnect(u, v);
        return true;
      }
    }
    return false;
  }

  int side_with_edge(int u, int v) const {
    assert(dags_[0].are_adjacent(u, v) != dags_[1].are_adjacent(u, v));
    return dags_[0].are_adjacent(u, v) ? 0 : 1;
  }

  // Deleting an edge leaves the most freedom, so one is added only when none can be deleted.
  bool settle_pending_pairs() {
    bool deleted = false;
    size_t next = 0;
    while (next < pending_.size()) {
      auto [u, v] = pending_[next];
      if (try_to_settle(side_with_edge(u, v), u, v)) {
        pending_.erase(pending_.begin() + next);
        deleted = true;
      } else {
        ++next;
      }
    }
    if (deleted) {
      return true;
    }
    for (size_t i = 0; i < pending_.size(); ++i) {
      auto [u, v] = pending_[i];
      if (try_to_settle(1 - side_with_edge(u, v), u, v)) {
        pending_.erase(pending_.begin() + i);
        return true;
      }
    }
    return false;
  }

  // An arc is covered if its ends have the same other parents, and reversing it then gives an
  // equivalent DAG. Those that the other end has the other way are reversed, or when stuck, any.
  void reverse_covered_arcs(bool stuck) {
    int first = static_cast<int>(random_below(2));
    for (int side : {first, 1 - first}) {
      Graph<Set>& dag = dags_[side];
      for (int head : movable_) {
        for (int tail : dag.in(head) & movable_) {
          if (!dag.has(tail, head) || dag.in(head).without(tail) != dag.in(tail)) {
            continue;
          }
          bool wanted = stuck ? !flip_coin() : dags_[1 - side].has(head, tail);
          if (wanted) {
            dag.remove(tail, head);
            dag.add(head, tail);
            moves_[side].push_back({{tail, head}, true});
          }
        }
      }
    }
  }

  // With every pair settled and no triple doomed, the two ends have met in one class. The path is
  // the first end's moves, and then the second's backwards.
  std::vector<DagStep> join_moves() const {
    std::vector<DagStep> steps;
    Graph<Set> dag = ends_[0];
    Graph<Set> after_last_step = dag;
    auto replay = [&](const Move& move) {
      auto [u, v] = move.arc;
      if (move.is_reversal) {
        dag.toggle(u, v);
        dag.toggle(v, u);
        return;
      }
      DagStep step{{}, move.arc, !dag.has(u, v)};
      for (int tail : movable_) {
        for (int head : after_last_step.out(tail) - dag.out(tail)) {
          assert(dag.has(head, tail));
          step.reversals.emplace_back(tail, head);
        }
      }
      steps.push_back(std::move(step));
      dag.toggle(u, v);
      after_last_step = dag;
    };
    std::for_each(moves_[0].begin(), moves_[0].end(), replay);
    assert(dag == dags_[0]);
    dag = dags_[1];
    std::for_each(moves_[1].rbegin(), moves_[1].rend(), replay);
    assert(dag == ends_[1]);
    return steps;
  }

  Graph<Set> ends_[2];
  Graph<Set> dags_[2];      // where each end has got to
  Graph<Set> spent_by_[2];  // the pairs whose extra each end began
  Graph<Set> unsettled_;
  Pairs pending_;  // the pairs on which the two skeletons now differ
  std::vector<Move> moves_[2];
  Set movable_;
  Limits& limits_;
  uint64_t random_state_ = 0;
};

}  // namespace posetdist
