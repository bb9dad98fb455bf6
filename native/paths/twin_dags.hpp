// Two DAGs of one block that are edited towards each other, on adjacency lists. They remember their
// moves, which make a path once the two are equivalent.
#pragma once

#include <unordered_map>

#include "core/bits.hpp"
#include "core/limits.hpp"
#include "cpdag/dag_step.hpp"

namespace posetdist {

constexpr size_t kBytesPerStep = 400;  // of a path, by the time that Python holds it

class TwinDags {
 public:
  static constexpr int kNone = -1;

  // A pair that is, was or may become an edge. Links are known by their numbers.
  struct Link {
    int u;
    int v;
    int head[2];  // on each side, or kNone where the edge is absent

    int other(int end) const { return u + v - end; }
    bool is_edge(int side) const { return head[side] != kNone; }
  };

  // The first `movable` vertices are the block. The others are its parents, and get no arc.
  TwinDags(int n, int movable) : movable_(movable), around_(n), seen_(n) {
    for (int side : {0, 1}) {
      parents_[side].resize(n);
    }
  }

  int n() const { return static_cast<int>(around_.size()); }
  int count_links() const { return static_cast<int>(links_.size()); }
  int count_movable() const { return movable_; }
  bool is_movable(int v) const { return v < movable_; }
  const Link& operator[](int link) const { return links_[link]; }
  const std::vector<int>& around(int v) const { return around_[v]; }

  int find(int u, int v) const {
    if (around_[u].size() > around_[v].size()) {
      std::swap(u, v);
    }
    if (around_[u].size() > kShortList) {
      auto found = long_links_.find(key(u, v));
      return found == long_links_.end() ? kNone : found->second;
    }
    for (int link : around_[u]) {
      if (links_[link].other(u) == v) {
        return link;
      }
    }
    return kNone;
  }

  int find_or_make(int u, int v) {
    int link = find(u, v);
    if (link == kNone) {
      link = count_links();
      links_.push_back({u, v, {kNone, kNone}});
      attach(u, link);
      attach(v, link);
    }
    return link;
  }

  // Changes an edge without recording a move.
  void set(int side, int link, int head) {
    count_parent(side, link, -1);
    links_[link].head[side] = head;
    count_parent(side, link, 1);
  }

  // Adds, removes or reverses an arc. A reversed arc must be covered.
  void move(int side, int link, int head) {
    moves_[side].push_back({link, links_[link].head[side], head});
    set(side, link, head);
  }

  bool can_add(int side, int tail, int head, Limits& limits) {
    if (!is_movable(head) || parents_[side][tail].count == 0) {
      return is_movable(head);
    }
    ++stamp_;
    std::vector<int> stack{head};
    while (!stack.empty()) {
      int v = stack.back();
      stack.pop_back();
      limits.poll(around_[v].size());
      for (int link : around_[v]) {
        int child = links_[link].other(v);
        if (links_[link].head[side] != child || seen_[child] == stamp_) {
          continue;
        }
        if (child == tail) {
          return false;
        }
        seen_[child] = stamp_;
        stack.push_back(child);
      }
    }
    return true;
  }

  // An arc is covered if its ends have the same other parents. Reversing it keeps the class.
  bool is_covered(int side, int link) const {
    int head = links_[link].head[side];
    if (head == kNone) {
      return false;
    }
    int tail = links_[link].other(head);
    Parents above = parents_[side][tail];
    Parents below = parents_[side][head];
    if (!is_movable(tail) || below.count != above.count + 1 ||
        below.hash != above.hash + hash_word(tail + 1)) {
      return false;
    }
    if (above.count == 0) {
      return true;
    }
    return std::all_of(around_[tail].begin(), around_[tail].end(), [&](int arc) {
      if (links_[arc].head[side] != tail) {
        return true;
      }
      int twin = find(links_[arc].other(tail), head);
      return twin != kNone && links_[twin].head[side] == head;
    });
  }

  // The first side's moves, and then the second's backwards. The DAGs must now be equivalent.
  std::vector<DagStep> path() const {
    std::vector<Move> all = moves_[0];
    for (int link = 0; link < count_links(); ++link) {
      assert(links_[link].is_edge(0) == links_[link].is_edge(1));
      if (links_[link].head[0] != links_[link].head[1]) {
        all.push_back({link, links_[link].head[0], links_[link].head[1]});
      }
    }
    for (auto move = moves_[1].rbegin(); move != moves_[1].rend(); ++move) {
      all.push_back({move->link, move->after, move->before});
    }
    std::vector<DagStep> steps;
    std::vector<char> is_reversed(links_.size(), false);
    std::vector<Move> reversals;  // since the last step
    for (Move move : all) {
      if (move.before != kNone && move.after != kNone) {
        is_reversed[move.link] ^= 1;
        reversals.push_back(move);
        continue;
      }
      bool add = move.before == kNone;
      DagStep step{{}, arc_into(add ? move.after : move.before, move.link), add};
      for (Move reversal : reversals) {
        if (std::exchange(is_reversed[reversal.link], false)) {
          step.reversals.push_back(arc_into(reversal.before, reversal.link));
        }
      }
      reversals.clear();
      steps.push_back(std::move(step));
    }
    return steps;
  }

 private:
  static constexpr size_t kShortList = 24;

  struct Move {
    int link;
    int before;  // the head
    int after;
  };

  // Enough to tell at once that most arcs are not covered.
  struct Parents {
    int count = 0;
    uint64_t hash = 0;
  };

  static uint64_t key(int u, int v) {
    return (static_cast<uint64_t>(std::min(u, v)) << 32) | static_cast<uint64_t>(std::max(u, v));
  }

  Mark arc_into(int head, int link) const { return {links_[link].other(head), head}; }

  // Only links between two long lists need an index. A list joins it when it grows long.
  void attach(int v, int link) {
    std::vector<int>& list = around_[v];
    list.push_back(link);
    if (list.size() <= kShortList) {
      return;
    }
    for (size_t i = list.size() == kShortList + 1 ? 0 : list.size() - 1; i < list.size(); ++i) {
      int other = links_[list[i]].other(v);
      if (around_[other].size() > kShortList) {
        long_links_[key(v, other)] = list[i];
      }
    }
  }

  void count_parent(int side, int link, int sign) {
    int head = links_[link].head[side];
    if (head != kNone) {
      parents_[side][head].count += sign;
      parents_[side][head].hash += sign * hash_word(links_[link].other(head) + 1);
    }
  }

  int movable_;
  std::vector<Link> links_;
  std::vector<std::vector<int>> around_;
  std::unordered_map<uint64_t, int> long_links_;
  std::vector<Parents> parents_[2];
  std::vector<Move> moves_[2];
  std::vector<int> seen_;
  int stamp_ = 0;
};

}  // namespace posetdist
