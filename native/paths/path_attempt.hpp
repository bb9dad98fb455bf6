// One greedy attempt at a path that spends given extras, on adjacency lists.
//
// The terms are those of greedy_path.hpp: it settles pairs without dooming a triple. When that is
// no longer possible it spends another extra, so it always ends with a path unless that grows too
// long. Each choice depends on the *salts* of the vertices concerned, so changing a few salts
// changes the attempt near those vertices and leaves most of the rest alone.
#pragma once

#include <optional>

#include "paths/salt.hpp"
#include "paths/twin_dags.hpp"

namespace posetdist {

class PathAttempt {
 public:
  // Without `may_add`, both sides only go down, which makes a down-up path.
  PathAttempt(TwinDags dags, bool may_add, const std::vector<Salt>& salts, Limits& limits)
      : dags_(std::move(dags)),
        may_add_(may_add),
        salts_(salts),
        limits_(limits),
        dirty_(dags_.n()),
        rigid_(dags_.n()) {}

  // Whether it found a path of at most `longest` steps.
  bool run(const Pairs& extras, long longest) {
    start(extras);
    free_doomed_triples();
    int idle_rounds = 0;
    while (!pending_.empty()) {
      if (length_ > longest) {
        return false;
      }
      if (idle_rounds == 0) {
        align();
      } else {
        shake(idle_rounds);
      }
      if (settle(false) || settle(true) || begin_extras(idle_rounds)) {
        idle_rounds = 0;
      } else if (++idle_rounds > kPatience) {
        spend_more();
        idle_rounds = 0;
      }
    }
    return length_ <= longest;
  }

  long length() const { return length_; }
  const Pairs& troubles() const { return troubles_; }  // the pairs at which it spent more
  std::vector<DagStep> path() const { return dags_.path(); }

 private:
  static constexpr int kNone = TwinDags::kNone;
  static constexpr int kPatience = 8;         // rounds without progress
  static constexpr size_t kMostCounted = 16;  // of the triples in a pair's way

  struct Status {
    bool settled = true;
    int begun_by = kNone;  // the side that made the first of an extra's two toggles
    int times_unsettled = 0;
    uint64_t draws = 0;
  };

  uint64_t choice(int link, uint64_t purpose) const {
    return hash_word(salts_[dags_[link].u].value + salts_[dags_[link].v].value + purpose);
  }

  uint64_t draw(int link) { return choice(link, 16 + status_[link].draws++); }

  bool differs(int link) const { return dags_[link].is_edge(0) != dags_[link].is_edge(1); }

  bool allows(bool adding) const { return may_add_ || !adding; }

  void unsettle(int link) {
    status_.resize(dags_.count_links());
    if (status_[link].settled) {
      status_[link].settled = false;
      ++status_[link].times_unsettled;
      pending_.push_back(link);
      length_ += differs(link) ? 1 : 2;
      limits_.require_memory(kBytesPerStep * length_);
    }
  }

  void start(const Pairs& extras) {
    status_.resize(dags_.count_links());
    for (int link = 0; link < dags_.count_links(); ++link) {
      if (differs(link)) {
        unsettle(link);
      }
    }
    for (auto [u, v] : extras) {
      int link = dags_.find_or_make(u, v);
      status_.resize(dags_.count_links());
      if (allows(!dags_[link].is_edge(0))) {
        unsettle(link);
      }
    }
    shuffle(pending_);
    for (int v = 0; v < dags_.n(); ++v) {
      mark_dirty(v);
    }
    limits_.poll(10 * dags_.count_links());
  }

  void shuffle(std::vector<int>& links) const {
    std::vector<std::pair<uint64_t, int>> keyed;
    for (int link : links) {
      keyed.emplace_back(choice(link, 0), link);
    }
    std::sort(keyed.begin(), keyed.end());
    for (size_t i = 0; i < links.size(); ++i) {
      links[i] = keyed[i].second;
    }
  }

  // Extras that miss a seed cut leave its triple doomed from the start. It has a disputed leg.
  void free_doomed_triples() {
    std::vector<int> disputed;
    for (int link = 0; link < dags_.count_links(); ++link) {
      if (status_[link].settled && dags_[link].head[0] != dags_[link].head[1]) {
        disputed.push_back(link);
      }
    }
    shuffle(disputed);
    for (int link : disputed) {
      if (!against_edge(link, dags_[link].head[0], dags_[link].head[1]).empty()) {
        troubles_.emplace_back(dags_[link].u, dags_[link].v);
        unsettle(link);
      }
    }
  }

  void mark_dirty(int v) {
    if (!dirty_[v] && dags_.is_movable(v)) {
      dirty_[v] = true;
      to_align_.push_back(v);
    }
  }

  // With other parents, any arc at the vertex may be covered.
  void loosen_around(int v) {
    limits_.poll(dags_.around(v).size() / 4);
    rigid_[v] = false;
    for (int link : dags_.around(v)) {
      rigid_[dags_[link].other(v)] = false;
    }
  }

  void move(int side, int link, int head) {
    for (int v : {dags_[link].head[side], head}) {
      if (has_shaken_ && v != kNone) {
        loosen_around(v);
      }
    }
    dags_.move(side, link, head);
    mark_dirty(dags_[link].u);
    mark_dirty(dags_[link].v);
  }

  void reverse(int side, int link) { move(side, link, dags_[link].other(dags_[link].head[side])); }

  // Reverses covered arcs that the other side has the other way, until there is none.
  void align() {
    for (size_t next = 0; next < to_align_.size(); ++next) {
      int v = to_align_[next];
      dirty_[v] = false;
      limits_.poll(dags_.around(v).size());
      for (int link : dags_.around(v)) {
        if (differs(link) || dags_[link].head[0] == dags_[link].head[1]) {
          continue;
        }
        int side = choice(link, 1) % 2;
        if (dags_.is_covered(side, link)) {
          reverse(side, link);
        } else if (dags_.is_covered(1 - side, link)) {
          reverse(1 - side, link);
        }
      }
    }
    to_align_.clear();
  }

  // Reverses covered arcs at random, towards the pending pairs from `radius` links away.
  void shake(int radius) {
    std::vector<int> region;
    std::vector<char> inside(dags_.n(), false);
    auto enter = [&](int v) {
      if (dags_.is_movable(v) && !std::exchange(inside[v], true)) {
        region.push_back(v);
      }
    };
    for (int link : pending_) {
      enter(dags_[link].u);
      enter(dags_[link].v);
    }
    size_t movable = dags_.count_movable();
    for (size_t next = 0; radius > 0; radius -= 2) {
      for (size_t end = region.size(); next < end && region.size() < movable; ++next) {
        for (int link : dags_.around(region[next])) {
          enter(dags_[link].other(region[next]));
        }
      }
    }
    for (auto v = region.rbegin(); v != region.rend(); ++v) {
      if (!rigid_[*v]) {
        shake_arcs_into(*v);
      }
    }
  }

  void shake_arcs_into(int v) {
    limits_.poll(2 * dags_.around(v).size());
    has_shaken_ = true;
    rigid_[v] = true;
    for (int link : dags_.around(v)) {
      for (int side : {0, 1}) {
        if (dags_[link].head[side] == v && dags_.is_covered(side, link)) {
          rigid_[v] = false;
          if (draw(link) % 2) {
            reverse(side, link);
          }
        }
      }
    }
  }

  bool is_settled_edge(int link) const {
    return link != kNone && status_[link].settled && dags_[link].is_edge(0);
  }

  // A leg of each triple that dropping the pair from both sides would doom, up to `most` of them.
  Pairs against_removal(int link, size_t most = 1) {
    Pairs legs;
    int u = dags_[link].u;
    int v = dags_[link].v;
    if (dags_.around(u).size() > dags_.around(v).size()) {
      std::swap(u, v);
    }
    limits_.poll(2 * dags_.around(u).size());
    for (int left : dags_.around(u)) {
      int middle = dags_[left].other(u);
      const int* near = dags_[left].head;
      if (!is_settled_edge(left) || (near[0] != middle && near[1] != middle)) {
        continue;
      }
      int right = dags_.find(v, middle);
      if (!is_settled_edge(right)) {
        continue;
      }
      const int* far = dags_[right].head;
      if ((near[0] == middle && far[0] == middle) != (near[1] == middle && far[1] == middle)) {
        legs.emplace_back(choice(link, 2) % 2 ? u : v, middle);
        if (legs.size() == most) {
          break;
        }
      }
    }
    return legs;
  }

  // The missing shield of each triple that settling the pair with these heads would doom.
  Pairs against_edge(int link, int first_head, int second_head, size_t most = 1) {
    Pairs shields;
    for (int middle : {dags_[link].u, dags_[link].v}) {
      if (first_head != middle && second_head != middle) {
        continue;
      }
      int end = dags_[link].other(middle);
      limits_.poll(dags_.around(middle).size());
      for (int leg : dags_.around(middle)) {
        bool in_first = first_head == middle && dags_[leg].head[0] == middle;
        bool in_second = second_head == middle && dags_[leg].head[1] == middle;
        if (leg == link || in_first == in_second || !status_[leg].settled) {
          continue;
        }
        int third = dags_[leg].other(middle);
        int shield = dags_.find(end, third);
        if (shield == kNone || (status_[shield].settled && !dags_[shield].is_edge(0))) {
          shields.emplace_back(end, third);
          if (shields.size() == most) {
            return shields;
          }
        }
      }
    }
    return shields;
  }

  bool can_have(int side, int link, int head) {
    if (dags_[link].is_edge(side)) {
      return dags_[link].head[side] == head;
    }
    return dags_.can_add(side, dags_[link].other(head), head, limits_);
  }

  // The ways in which both sides can have the edge, those with one direction first. Stops when
  // `accept` does.
  template <class Accept>
  bool any_heads(int link, Accept accept) {
    int u = choice(link, 3) % 2 ? dags_[link].u : dags_[link].v;
    int v = dags_[link].other(u);
    for (auto [first, second] : {Pair{u, u}, Pair{v, v}, Pair{u, v}, Pair{v, u}}) {
      const int* head = dags_[link].head;
      bool fits = (head[0] == kNone || head[0] == first) && (head[1] == kNone || head[1] == second);
      if (fits && accept(first, second)) {
        return true;
      }
    }
    return false;
  }

  // Whether the pair's last toggle may be an addition, or a removal. Only as a last resort is it
  // made by the side that made the first, and only once, or the search could go round in circles.
  bool may_end(int link, bool adding, bool is_stuck = false) const {
    if (!differs(link)) {
      return adding != dags_[link].is_edge(0);
    }
    int side = dags_[link].is_edge(0) == adding ? 1 : 0;
    bool may_undo = is_stuck && status_[link].times_unsettled == 1;
    return allows(adding) && (may_undo || status_[link].begun_by != side);
  }

  void give(int link, int first_head, int second_head) {
    for (int side : {0, 1}) {
      int head = side == 0 ? first_head : second_head;
      if (dags_[link].head[side] != head) {
        move(side, link, head);
      }
    }
    status_[link].settled = true;
  }

  bool try_to_settle(int link, bool adding) {
    if (!adding) {
      if (!against_removal(link).empty()) {
        return false;
      }
      give(link, kNone, kNone);
      return true;
    }
    return any_heads(link, [&](int first, int second) {
      if (!against_edge(link, first, second).empty() || !can_have(0, link, first) ||
          !can_have(1, link, second)) {
        return false;
      }
      give(link, first, second);
      return true;
    });
  }

  bool prefers_edge(int link) const {
    return salts_[dags_[link].u].prefers_edges && salts_[dags_[link].v].prefers_edges;
  }

  bool settle(bool adding, bool is_stuck = false) {
    size_t kept = 0;
    for (int link : pending_) {
      if (!adding && prefers_edge(link) && may_end(link, true) && try_to_settle(link, true)) {
        continue;
      }
      if (!may_end(link, adding, is_stuck) || !try_to_settle(link, adding)) {
        pending_[kept++] = link;
      }
    }
    bool progress = kept < pending_.size();
    pending_.resize(kept);
    return progress;
  }

  // An extra that cannot be toggled on both sides at once may need one side to go ahead.
  bool begin_extras(int idle_rounds) {
    bool begun = false;
    for (int link : pending_) {
      if (differs(link) || static_cast<int>(choice(link, 4) % kPatience) > idle_rounds) {
        continue;
      }
      int side = choice(link, 5) % 2;
      int head = kNone;
      if (!dags_[link].is_edge(side)) {
        head = choice(link, 3) % 2 ? dags_[link].u : dags_[link].v;
        head = can_have(side, link, head) ? head : dags_[link].other(head);
      }
      move(side, link, head);
      status_[link].begun_by = side;
      begun = true;
    }
    return begun;
  }

  // The pair to toggle as well, so that this one can be settled. Between hubs, one way to settle it
  // may need a dozen such pairs and another only one.
  std::optional<Pair> remedy(int link) {
    Pairs fewest;
    if (may_end(link, false)) {
      fewest = against_removal(link, kMostCounted);
    }
    if (may_end(link, true)) {
      any_heads(link, [&](int first, int second) {
        Pairs shields = against_edge(link, first, second, kMostCounted);
        bool is_better = !shields.empty() && (fewest.empty() || shields.size() < fewest.size());
        if (is_better && can_have(0, link, first) && can_have(1, link, second)) {
          fewest = std::move(shields);
        }
        return false;
      });
    }
    return fewest.empty() ? std::nullopt : std::optional(fewest[0]);
  }

  // One extra may free several pairs nearby, so those treated together have no vertex in common.
  void spend_more() {
    align();
    if (settle(false) || settle(true) || settle(false, true) || settle(true, true)) {
      return;
    }
    std::vector<char> treated(dags_.n(), false);
    for (int link : std::vector<int>(pending_)) {
      int u = dags_[link].u;
      int v = dags_[link].v;
      if (treated[u] || treated[v]) {
        continue;
      }
      if (std::optional<Pair> more = remedy(link)) {
        treated[u] = treated[v] = treated[more->first] = treated[more->second] = true;
        troubles_.emplace_back(u, v);
        unsettle(dags_.find_or_make(more->first, more->second));
      }
    }
  }

  TwinDags dags_;
  bool may_add_;
  const std::vector<Salt>& salts_;
  Limits& limits_;
  std::vector<Status> status_;  // for each link
  std::vector<int> pending_;    // the links that are not settled
  std::vector<char> dirty_;
  std::vector<int> to_align_;  // the vertices whose arcs may have become covered
  std::vector<char> rigid_;  // for each vertex, whether it is known that no arc into it is covered
  bool has_shaken_ = false;  // until then no vertex is rigid
  Pairs troubles_;
  long length_ = 0;  // once the pending pairs are settled
};

}  // namespace posetdist
