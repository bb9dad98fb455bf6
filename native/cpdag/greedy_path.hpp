// A greedy search for a path that spends given extras, from both ends at once.
//
// It toggles any pair that it can without dooming a triple, and reverses covered arcs when it is
// stuck. It may fail where a path exists, but what it returns is a path.
#pragma once

#include "cpdag/seed_search.hpp"

namespace posetdist {

template <class Set>
class Guided {
 public:
  using G = Graph<Set>;

  // The DAGs hold the arcs into `movable`.
  Guided(const G& a, const G& b, const Set& movable, Watch& watch)
      : ends_{a, b}, movable_(movable), watch_(watch) {}

  std::optional<std::vector<Step>> attempt(const Marks& extras, uint64_t seed) {
    random_ = seed;
    unsettled_ = barred_[0] = barred_[1] = G(ends_[0].n());
    pending_.clear();
    for (int side : {0, 1}) dags_[side] = ends_[side], log_[side].clear();
    for (int v : movable_) {
      for (int u : ends_[0].adjacent(v) ^ ends_[1].adjacent(v)) {
        if (!unsettled_.has(u, v)) open(u, v);
      }
    }
    Marks unspent = extras;
    for (auto [u, v] : unspent) unsettled_.add(u, v), unsettled_.add(v, u);
    for (size_t i = pending_.size(); i > 1; --i) std::swap(pending_[i - 1], pending_[below(i)]);
    int patience = 6 + movable_.count() / 2;
    for (int idle = 0; !pending_.empty() || !unspent.empty(); ++idle) {
      if (idle > patience) return std::nullopt;
      watch_.poll(dags_[0].effort() * (1 + pending_.size()));
      // The first attempt spends its extras at once. Later ones try other moments.
      while (!unspent.empty() && (seed == 0 || pending_.empty() || below(3))) {
        std::swap(unspent[below(unspent.size())], unspent.back());
        spend(unspent.back());
        unspent.pop_back();
        idle = 0;
      }
      reverse_some(idle > 0);
      if (settle_some()) idle = -1;
    }
    return steps();
  }

 private:
  struct Move {
    Mark arc;
    bool reversal;
  };

  size_t below(size_t bound) { return mix(random_ += 0x9e3779b97f4a7c15) % bound; }

  void open(int u, int v) {
    unsettled_.add(u, v);
    unsettled_.add(v, u);
    pending_.emplace_back(u, v);
  }

  bool can_add(const G& dag, int u, int v) const {
    return movable_.has(v) && !dag.possible_descendants(Set::of(v)).has(u);
  }

  void toggle(int side, Mark arc) {
    dags_[side].toggle(arc.first, arc.second);
    log_[side].push_back({arc, false});
  }

  // One end drops a common edge or gains a missing one, which makes it a differing pair.
  void spend(Mark edge) {
    auto [u, v] = edge;
    int side = static_cast<int>(below(2));
    const G& dag = dags_[side];
    if (below(2)) std::swap(u, v);
    bool forward = dag.adjacent(u).has(v) ? dag.has(u, v) : can_add(dag, u, v);
    toggle(side, forward ? Mark{u, v} : Mark{v, u});
    pending_.insert(pending_.begin() + below(pending_.size() + 1), {u, v});
    // The second toggle goes to the other end, or it would only undo the first.
    barred_[side].add(u, v);
    barred_[side].add(v, u);
  }

  // A triple whose three pairs are settled keeps its collider status for good.
  bool dooms(int u, int v) const {
    const G &x = dags_[0], &y = dags_[1];
    Set fixed = x.vertices().without(u).without(v) - unsettled_.out(u) - unsettled_.out(v);
    if (!x.adjacent(u).has(v)) return bool(((x.out(u) & x.out(v)) ^ (y.out(u) & y.out(v))) & fixed);
    for (auto [end, middle] : {Mark{u, v}, Mark{v, u}}) {
      Set here = x.has(end, middle) ? x.in(middle) : Set();
      Set there = y.has(end, middle) ? y.in(middle) : Set();
      if ((here ^ there) & (fixed - x.adjacent(end))) return true;
    }
    return false;
  }

  bool settle(int side, int u, int v) {
    G& dag = dags_[side];
    if (barred_[side].has(u, v)) return false;
    if (dags_[!side].has(v, u)) std::swap(u, v);
    bool present = dag.adjacent(u).has(v);
    for (auto [tail, head] : {Mark{u, v}, Mark{v, u}}) {
      if (present && !dag.has(tail, head)) continue;
      dag.toggle(tail, head);
      bool doomed = dooms(u, v);
      dag.toggle(tail, head);
      if (doomed || !(present || can_add(dag, tail, head))) continue;
      toggle(side, {tail, head});
      unsettled_.disconnect(u, v);
      return true;
    }
    return false;
  }

  // Deleting an edge leaves the most freedom, so one is added only when none can be deleted.
  bool settle_some() {
    bool progress = false;
    for (bool adding : {false, true}) {
      for (size_t i = 0; i < pending_.size() && !(adding && progress);) {
        auto [u, v] = pending_[i];
        bool settled = settle(dags_[0].adjacent(u).has(v) == adding, u, v);
        settled ? void(pending_.erase(pending_.begin() + i)) : void(++i);
        progress |= settled;
      }
    }
    return progress;
  }

  // Reverses covered arcs: those that the other end has the other way, and when `roaming` any.
  void reverse_some(bool roaming) {
    int first = static_cast<int>(below(2));
    for (int side : {first, 1 - first}) {
      G& dag = dags_[side];
      for (int v : movable_) {
        for (int u : dag.in(v) & movable_) {
          if (dag.in(v).without(u) != dag.in(u) || !dag.has(u, v)) continue;
          if (roaming ? below(2) : !dags_[!side].has(v, u)) continue;
          dag.remove(u, v);
          dag.add(v, u);
          log_[side].push_back({{u, v}, true});
        }
      }
    }
  }

  // With every pair settled and no triple doomed, the two ends have met in one class.
  std::vector<Step> steps() const {
    std::vector<Step> found;
    G dag = ends_[0], last = dag;
    auto replay = [&](const Move& move) {
      auto [u, v] = move.arc;
      if (move.reversal) return dag.toggle(u, v), dag.toggle(v, u);
      Step& step = found.emplace_back(Step{{}, move.arc, !dag.has(u, v)});
      for (int tail : movable_) {
        for (int head : last.out(tail) - dag.out(tail)) step.reverse.emplace_back(tail, head);
      }
      dag.toggle(u, v);
      last = dag;
    };
    std::for_each(log_[0].begin(), log_[0].end(), replay);
    dag = dags_[1];
    std::for_each(log_[1].rbegin(), log_[1].rend(), replay);
    return found;
  }

  G ends_[2], dags_[2], barred_[2], unsettled_;
  Set movable_;
  Watch& watch_;
  Marks pending_;
  std::vector<Move> log_[2];
  uint64_t random_ = 0;
};

}  // namespace posetdist
