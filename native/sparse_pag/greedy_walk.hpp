// A greedy search for a path of unit steps between two MAGs, from both ends at once.
//
// Each end toggles pairs, and changes single marks within its class, until the two MAGs are equal.
// A pair is *settled* once it will not be toggled again. A triple with order among settled pairs
// keeps its collider status for good, so it is *doomed* if the ends disagree on that, and the
// search avoids it. Every move is tested on the whole MAG, so whatever it finds is a path.
#pragma once

#include <array>
#include <unordered_map>

#include "core/distance_bounds.hpp"
#include "sparse_pag/sparse_mag.hpp"

namespace posetdist::pag {

struct MagStep {
  std::vector<Edge> reoriented;  // first, to an equivalent MAG
  Edge edge;
  bool add;
};

class GreedyWalk {
 public:
  using Moment = std::array<size_t, 2>;

  GreedyWalk(SparseMag a, SparseMag b, PathShape shape, Limits& limits)
      : mags_{std::move(a), std::move(b)}, shape_(shape), limits_(limits), habits_(mags_[0].n()) {}

  // Tries to make the ends agree on `differing`, with two more toggles for each of `extras`. If it
  // is `lavish`, it deletes further edges when stuck. Returns those it spent. A failure is undone.
  std::optional<Pairs> attempt(const Pairs& differing, const Pairs& extras, bool lavish,
                               uint64_t seed);

  // Attempts fail once they have together taken this effort, in the units of `Limits::poll`.
  void allow(long effort) { effort_left_ = effort; }
  bool has_effort_left() const { return effort_left_ > 0; }

  // The pairs at which the last attempt failed.
  const Pairs& stuck() const { return stuck_; }
  // Makes later attempts go another way near those pairs, and returns the vertices concerned.
  std::vector<int> change_habits();

  Moment now() const { return {moves_[0].size(), moves_[1].size()}; }
  void go_back(Moment moment);
  // For ends that have met: the first end's moves, and then the second's backwards.
  std::vector<MagStep> steps() const;

 private:
  struct Move {
    int u;
    int v;
    Kind before;
    Kind after;
  };
  struct Budget {
    int left = 0;
    int last_side = -1;
    bool deletes_only = false;
  };

  static uint64_t key(int u, int v) { return uint64_t(std::min(u, v)) << 32 | std::max(u, v); }
  void spend(long effort) const;
  size_t random_below(size_t bound);
  Budget& watch(int u, int v);
  void grant(int u, int v, int toggles);
  void move(int side, int u, int v, Kind kind);
  bool is_settled(int u, int v) const;
  bool is_disputed(int u, int v) const;
  bool is_foreign(int u, int v) const;
  bool disagree_on(int x, int middle, int y) const;
  bool has_order_through(int q, int a, int b, int c) const;
  bool dooms_unshielded(int u, int v) const;
  bool dooms_discriminated(int u, int v) const;
  bool try_toggle(int side, Pair pair, bool careful);
  uint64_t habit(int u, int v) const;
  bool toggle_pending(int round);
  bool put_head(int side, int u, int v, int& effort);
  bool put_tail(int side, int u, int v, int& effort);
  bool reorient(int side, int u, int v, Kind kind, int effort);
  size_t agree(bool halfway);
  void shake();
  Pairs disputed() const;
  bool spend_more();

  SparseMag mags_[2];
  std::vector<Move> moves_[2];
  PathShape shape_;
  Limits& limits_;
  mutable long effort_left_ = 0;
  std::vector<uint64_t> habits_;  // a random word for each vertex near a failure, or else 0
  Pairs stuck_;
  // The state of one attempt.
  std::unordered_map<uint64_t, Budget> budgets_;
  Pairs watched_;  // the keys of `budgets_`: every pair on which this attempt may find a difference
  Pairs pending_;  // those with toggles left
  Pairs spent_;
  uint64_t random_state_ = 0;
};

}  // namespace posetdist::pag
