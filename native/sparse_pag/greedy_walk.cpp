#include "sparse_pag/greedy_walk.hpp"

#include <map>

#include "core/bits.hpp"

namespace posetdist::pag {

constexpr int kLongestWait = 6;  // rounds

void GreedyWalk::spend(long effort) const {
  effort_left_ -= effort;
  limits_.poll(effort);
}

size_t GreedyWalk::random_below(size_t bound) {
  random_state_ += 0x9e3779b97f4a7c15;
  return hash_word(random_state_) % bound;
}

GreedyWalk::Budget& GreedyWalk::watch(int u, int v) {
  auto [place, is_new] = budgets_.try_emplace(key(u, v));
  if (is_new) {
    watched_.emplace_back(u, v);
  }
  return place->second;
}

void GreedyWalk::grant(int u, int v, int toggles) {
  Budget& budget = watch(u, v);
  if (budget.left == 0) {
    pending_.emplace_back(u, v);
    std::swap(pending_.back(), pending_[random_below(pending_.size())]);
  }
  budget.left += toggles;
  budget.last_side = -1;
  if (toggles == 2) {
    spent_.push_back(ordered_pair(u, v));
  }
}

void GreedyWalk::move(int side, int u, int v, Kind kind) {
  watch(u, v);
  moves_[side].push_back({u, v, mags_[side].kind(u, v), kind});
  mags_[side].set(u, v, kind);
}

void GreedyWalk::go_back(Moment moment) {
  for (int side : {0, 1}) {
    for (; moves_[side].size() > moment[side]; moves_[side].pop_back()) {
      const Move& last = moves_[side].back();
      mags_[side].set(last.u, last.v, last.before);
    }
  }
}

bool GreedyWalk::is_settled(int u, int v) const {
  auto place = budgets_.find(key(u, v));
  return place != budgets_.end() ? place->second.left == 0 : !is_foreign(u, v);
}

bool GreedyWalk::is_disputed(int u, int v) const {
  Kind first = mags_[0].kind(u, v);
  Kind second = mags_[1].kind(u, v);
  return first != second && first != kAbsent && second != kAbsent;
}

// A difference that is left to another attempt.
bool GreedyWalk::is_foreign(int u, int v) const {
  return mags_[0].kind(u, v) != mags_[1].kind(u, v) && budgets_.count(key(u, v)) == 0;
}

// A new edge takes the other end's marks by preference.
bool GreedyWalk::try_toggle(int side, Pair pair, bool careful) {
  auto [u, v] = pair;
  SparseMag& mag = mags_[side];
  Budget& budget = watch(u, v);
  Kind old = mag.kind(u, v);
  bool adding = old == kAbsent;
  bool may_add = shape_ != PathShape::down_up && !budget.deletes_only;
  bool would_undo = careful && budget.left == 1 && budget.last_side == side;
  if (would_undo || (adding ? !may_add : shape_ == PathShape::up_down)) {
    return false;
  }
  std::vector<Kind> kinds{kAbsent};
  if (adding) {
    kinds = {kIn, kOut, kLink};
    std::swap(kinds[0], kinds[random_below(3)]);
    std::swap(kinds[1], kinds[1 + random_below(2)]);
    std::stable_partition(kinds.begin(), kinds.end(), [&](Kind kind) {
      return kind == mags_[1 - side].kind(pair.first, pair.second);
    });
  }
  spend(50);
  --budget.left;
  for (Kind kind : kinds) {
    mag.set(u, v, kind);
    bool doomed =
        careful && budget.left == 0 && (dooms_unshielded(u, v) || dooms_discriminated(u, v));
    mag.set(u, v, old);
    if (!doomed && (adding ? mag.can_add(u, v, kind, limits_) : mag.can_delete(u, v, limits_))) {
      move(side, u, v, kind);
      budget.last_side = side;
      return true;
    }
  }
  ++budget.left;
  return false;
}

uint64_t GreedyWalk::habit(int u, int v) const { return hash_word(habits_[u] ^ habits_[v]); }

std::vector<int> GreedyWalk::change_habits() {
  std::vector<int> near;
  for (auto [u, v] : stuck_) {
    for (int end : {u, v}) {
      near.push_back(end);
      for (auto [w, kind] : mags_[random_below(2)].around(end)) {
        near.push_back(w);
      }
    }
  }
  std::sort(near.begin(), near.end());
  near.erase(std::unique(near.begin(), near.end()), near.end());
  for (int v : near) {
    habits_[v] = random_below(SIZE_MAX);
  }
  return near;
}

// Deleting an edge leaves the most freedom, so one is added only when none can be deleted. But a
// mark may have to change first, so by habit a pair waits for some rounds.
bool GreedyWalk::toggle_pending(int round) {
  bool toggled = false;
  for (bool adding : {false, true}) {
    size_t additions = 1 + pending_.size() / 64;
    for (size_t i = 0; i < pending_.size() && additions > 0 && has_effort_left(); ++i) {
      auto [u, v] = pending_[i];
      bool is_extra = watch(u, v).left > 1;
      if (watch(u, v).left == 0 || round < static_cast<int>(habit(u, v) % kLongestWait)) {
        continue;
      }
      int first = static_cast<int>(random_below(2));
      for (int side : {first, 1 - first}) {
        bool is_due = is_extra && shape_ == PathShape::any
                          ? !adding
                          : mags_[side].are_adjacent(u, v) != adding;
        if (is_due && try_toggle(side, pending_[i], true)) {
          toggled = true;
          additions -= adding;
          break;
        }
      }
    }
    if (toggled) {
      break;
    }
  }
  auto is_done = [&](Pair pair) { return watch(pair.first, pair.second).left == 0; };
  pending_.erase(std::remove_if(pending_.begin(), pending_.end(), is_done), pending_.end());
  return toggled;
}

// From u -> v to u <-> v. While `effort` lasts, it first turns away the heads at u that forbid it.
bool GreedyWalk::put_head(int side, int u, int v, int& effort) {
  SparseMag& mag = mags_[side];
  for (size_t i = 0; effort > 0 && i < mag.around(u).size(); ++i) {
    auto [w, kind] = mag.around(u)[i];
    if (has_near_head(kind) && !mag.are_adjacent(w, v) && w != v &&
        !put_tail(side, u, w, --effort)) {
      return false;
    }
  }
  if (mag.kind(u, v) != kOut || is_foreign(u, v) || !mag.can_change_mark(u, v, limits_)) {
    return false;
  }
  move(side, u, v, kLink);
  return true;
}

// From a head at u to u -> v.
bool GreedyWalk::put_tail(int side, int u, int v, int& effort) {
  SparseMag& mag = mags_[side];
  if (mag.kind(u, v) == kIn && !put_head(side, v, u, effort)) {
    return false;
  }
  if (is_foreign(u, v) || !mag.can_change_mark(u, v, limits_)) {
    return false;
  }
  move(side, u, v, kOut);
  return true;
}

// Gives an edge another kind within the class, or changes nothing.
bool GreedyWalk::reorient(int side, int u, int v, Kind kind, int effort) {
  Kind old = mags_[side].kind(u, v);
  assert(old != kind && old != kAbsent);
  spend(20 + mags_[side].around(u).size() + mags_[side].around(v).size());
  if (kind == kIn || (kind == kLink && old == kIn)) {
    std::swap(u, v);
  }
  Moment before = now();
  bool done = kind == kLink ? put_head(side, u, v, effort) : put_tail(side, u, v, effort);
  if (!done) {
    go_back(before);
  }
  return done;
}

// Moves marks towards the other end's, and returns how many edges are still in dispute. With
// `halfway`, opposite arcs may meet in a bidirected edge. By habit, one end goes there alone.
size_t GreedyWalk::agree(bool halfway) {
  Pairs open = disputed();
  size_t before = 0;
  while (before != open.size() && has_effort_left()) {
    before = open.size();
    Pairs left;
    for (auto [u, v] : open) {
      int side = static_cast<int>(random_below(2));
      Kind near = mags_[side].kind(u, v);
      Kind far = mags_[1 - side].kind(u, v);
      if (reorient(side, u, v, far, 0) || reorient(1 - side, u, v, near, 0)) {
        continue;
      }
      bool are_opposite = near != kLink && far != kLink;
      if (are_opposite && habit(u, v) / kLongestWait % 3 == 1) {
        if (!reorient(side, u, v, kLink, 0)) {
          reorient(1 - side, u, v, kLink, 0);
        }
        left.emplace_back(u, v);
        continue;
      }
      Moment moment = now();
      if (!halfway || !are_opposite || !reorient(0, u, v, kLink, 0) ||
          !reorient(1, u, v, kLink, 0)) {
        go_back(moment);
        left.emplace_back(u, v);
      }
    }
    open.assign(left.rbegin(), left.rend());
  }
  return open.size();
}

// Random changes of marks at the pairs that are stuck.
void GreedyWalk::shake() {
  constexpr int kEffort = 30;
  Pairs stuck = disputed();
  stuck.insert(stuck.end(), pending_.begin(), pending_.end());
  for (auto [u, v] : stuck) {
    for (int end : {u, v}) {
      int side = static_cast<int>(random_below(2));
      const std::vector<SparseMag::Neighbour>& around = mags_[side].around(end);
      for (size_t tries = std::min<size_t>(around.size(), 3); tries > 0; --tries) {
        auto [w, old] = around[random_below(around.size())];
        Kind kind = static_cast<Kind>(1 + (old + random_below(2)) % 3);
        reorient(side, end, w, kind, kEffort);
      }
    }
  }
}

Pairs GreedyWalk::disputed() const {
  Pairs found;
  spend(3 * watched_.size());
  std::copy_if(watched_.begin(), watched_.end(), std::back_inserter(found),
               [&](Pair pair) { return is_disputed(pair.first, pair.second); });
  return found;
}

// Returns false if there is nothing left to try.
bool GreedyWalk::spend_more() {
  agree(true);
  Pairs stuck = disputed();
  assert(shape_ != PathShape::up_down);
  Pairs doomed, settled;
  for (auto [u, v] : stuck) {
    if (is_settled(u, v) && has_effort_left()) {
      (dooms_unshielded(u, v) ? doomed : settled).emplace_back(u, v);
    }
  }
  const Pairs& choices = doomed.empty() ? settled : doomed;
  for (size_t count = (choices.size() + 15) / 16; count > 0; --count) {
    auto [u, v] = choices[random_below(choices.size())];
    if (is_settled(u, v)) {
      grant(u, v, 2);
      watch(u, v).deletes_only = true;
    }
  }
  return !choices.empty() || std::any_of(pending_.begin(), pending_.end(), [&](Pair pair) {
    int side = mags_[0].are_adjacent(pair.first, pair.second) ? 0 : 1;
    return try_toggle(side, pair, false);
  });
}

std::optional<Pairs> GreedyWalk::attempt(const Pairs& differing, const Pairs& extras, bool lavish,
                                         uint64_t seed) {
  Moment start = now();
  stuck_.clear();
  random_state_ = seed;
  budgets_ = {};
  watched_.clear();
  pending_.clear();
  spent_.clear();
  for (auto [u, v] : differing) {
    watch(u, v);
    if (mags_[0].are_adjacent(u, v) != mags_[1].are_adjacent(u, v)) {
      grant(u, v, 1);
    }
  }
  for (auto [u, v] : extras) {
    grant(u, v, 2);
  }
  const int patience = lavish ? 4 : 6;
  int idle_rounds = 0;
  size_t fewest = SIZE_MAX;  // edges in dispute, since the last toggle
  for (int round = 0;; ++round) {
    if (!has_effort_left()) {
      go_back(start);
      return std::nullopt;
    }
    if (idle_rounds > 1) {
      shake();
    }
    if (idle_rounds < 2 || pending_.empty() || random_below(3) == 0) {
      size_t open = agree(idle_rounds > 0);
      if (pending_.empty() && open == 0) {
        return spent_;
      }
      if (pending_.empty() && open < fewest) {
        fewest = open;
        idle_rounds = 0;
      }
    }
    if (toggle_pending(round) || (round < kLongestWait && !pending_.empty())) {
      idle_rounds = 0;
      fewest = SIZE_MAX;
    } else if (++idle_rounds > patience) {
      if (!lavish || !(spend_more() || (pending_.empty() && disputed().empty()))) {
        agree(true);
        stuck_ = disputed();
        stuck_.insert(stuck_.end(), pending_.begin(), pending_.end());
        go_back(start);
        return std::nullopt;
      }
      idle_rounds = 0;
    }
  }
}

std::vector<MagStep> GreedyWalk::steps() const {
  std::vector<Move> moves = moves_[0];
  for (auto last = moves_[1].rbegin(); last != moves_[1].rend(); ++last) {
    moves.push_back({last->u, last->v, last->after, last->before});
  }
  std::vector<MagStep> found;
  std::map<Pair, Move> changed;  // since the last step
  for (Move next : moves) {
    if (next.u > next.v) {
      next = {next.v, next.u, mirrored(next.before), mirrored(next.after)};
    }
    if (next.before != kAbsent && next.after != kAbsent) {
      changed.try_emplace({next.u, next.v}, next).first->second.after = next.after;
      continue;
    }
    bool add = next.before == kAbsent;
    MagStep step{{}, {next.u, next.v, add ? next.after : next.before}, add};
    for (const auto& [pair, change] : changed) {
      if (change.before != change.after) {
        step.reoriented.push_back({change.u, change.v, change.after});
      }
    }
    changed.clear();
    found.push_back(std::move(step));
  }
  return found;
}

}  // namespace posetdist::pag
