// Whether two DAGs on K vertices have a path within given budgets, by trying every path.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "core/bits.hpp"
#include "core/limits.hpp"

namespace posetdist {

template <int K>
class FewVertexPaths {
  static_assert(K == 4 || K == 5);

 public:
  static constexpr int kPairs = K * (K - 1) / 2;
  static constexpr int kMostExtra = 3;  // so that a budget has three bits
  using PairSet = uint32_t;

  // Vertices are numbered from 0 to K - 1, and pairs by `pair_number`.
  struct Question {
    PairSet skeletons[2] = {};
    PairSet forward[2] = {};  // the edges that point to their larger vertex
    std::array<int, kPairs> extras = {};
  };

  static constexpr int pair_number(int smaller, int larger) {
    return larger * (larger - 1) / 2 + smaller;
  }

  explicit FewVertexPaths(Limits& limits) : limits_(limits), visited_(kSlots) {}

  // True only if there is no path. The pairs outside `kept` are free, and their triples ignored.
  bool is_cut(const Question& question, PairSet kept) {
    kept_ = kept;
    goal_ = question.skeletons[1] & kept;
    goal_order_ = order_of(question, 1);
    PairSet skeleton = question.skeletons[0] & kept;
    uint64_t budgets = 0;
    PairSet open = 0;
    for (int pair = 0; pair < kPairs; ++pair) {
      uint64_t toggles = ((skeleton ^ goal_) >> pair & 1) + 2 * question.extras[pair];
      if ((kept >> pair & 1) && toggles > 0) {
        budgets |= toggles << (3 * pair);
        open |= PairSet{1} << pair;
      }
    }
    ++stamp_;
    states_ = 0;
    return !may_reach(skeleton, order_of(question, 0), budgets, open);
  }

 private:
  static constexpr int kOrders = K == 4 ? 24 : 120;
  static constexpr int kTriples = kPairs * (K - 2);
  static constexpr size_t kSlots = 1 << 13;
  static constexpr int kMostStates = kSlots / 2;  // beyond which it gives up, and claims no cut
  using Triples = uint64_t;

  struct Orders {
    std::array<uint64_t, (kOrders + 63) / 64> words = {};

    void add(int order) { words[order / 64] |= uint64_t{1} << (order % 64); }
    int first() const {
      for (size_t i = 0; i < words.size(); ++i) {
        if (words[i]) {
          return 64 * i + __builtin_ctzll(words[i]);
        }
      }
      return -1;
    }
    void keep(const Orders& other, bool inside) {
      uint64_t flip = inside ? 0 : ~uint64_t{0};
      for (size_t i = 0; i < words.size(); ++i) {
        words[i] &= other.words[i] ^ flip;
      }
    }
  };

  struct Tables {
    Orders all;
    std::array<Orders, kPairs> forward;      // in which the pair's smaller vertex comes first
    std::array<Orders, kTriples> colliding;  // in which the triple's middle comes last
    std::array<Triples, kOrders> colliders = {};
    // For each set of pairs: the triples with a leg in it, and those with their shield in it.
    std::vector<Triples> with_leg = std::vector<Triples>(1 << kPairs);
    std::vector<Triples> with_shield = std::vector<Triples>(1 << kPairs);

    Tables() {
      std::vector<std::array<int, 3>> triples;
      for (int right = 0; right < K; ++right) {
        for (int left = 0; left < right; ++left) {
          for (int middle = 0; middle < K; ++middle) {
            if (middle != left && middle != right) {
              Triples triple = Triples{1} << triples.size();
              with_shield[1 << pair_number(left, right)] |= triple;
              for (int end : {left, right}) {
                with_leg[1 << pair_number(std::min(end, middle), std::max(end, middle))] |= triple;
              }
              triples.push_back({left, middle, right});
            }
          }
        }
      }
      for (PairSet pairs = 1; pairs < with_leg.size(); ++pairs) {
        PairSet rest = pairs & (pairs - 1);
        with_leg[pairs] = with_leg[rest] | with_leg[pairs ^ rest];
        with_shield[pairs] = with_shield[rest] | with_shield[pairs ^ rest];
      }
      std::array<int, K> places;
      std::iota(places.begin(), places.end(), 0);
      for (int order = 0; order < kOrders; ++order) {
        all.add(order);
        for (int triple = 0; triple < kTriples; ++triple) {
          auto [left, middle, right] = triples[triple];
          if (places[left] < places[right]) {
            forward[pair_number(left, right)].add(order);
          }
          if (places[middle] > std::max(places[left], places[right])) {
            colliding[triple].add(order);
            colliders[order] |= Triples{1} << triple;
          }
        }
        std::next_permutation(places.begin(), places.end());
      }
    }
  };

  struct Slot {
    uint64_t state = 0;
    uint64_t stamp = 0;
  };

  static const Tables& shared_tables() {
    static const Tables tables;
    return tables;
  }

  int order_of(const Question& question, int side) const {
    Orders orders = tables_.all;
    for (PairSet left = question.skeletons[side]; left; left &= left - 1) {
      int pair = __builtin_ctz(left);
      orders.keep(tables_.forward[pair], question.forward[side] >> pair & 1);
    }
    return orders.first();
  }

  // The triples that are unshielded in the skeleton, and have all their pairs among these.
  Triples unshielded(PairSet skeleton, PairSet among) const {
    constexpr PairSet kAll = (PairSet{1} << kPairs) - 1;
    return tables_.with_shield[among & ~skeleton] & ~tables_.with_leg[kAll & ~(among & skeleton)];
  }

  // The orders that agree with this one on which of the triples are colliders.
  Orders agreeing(int order, Triples triples) const {
    Orders orders = tables_.all;
    for (; triples; triples &= triples - 1) {
      int triple = __builtin_ctzll(triples);
      orders.keep(tables_.colliding[triple], tables_.colliders[order] >> triple & 1);
    }
    return orders;
  }

  bool is_new(uint64_t state) {
    size_t slot = hash_word(state) % kSlots;
    for (; visited_[slot].stamp == stamp_; slot = (slot + 1) % kSlots) {
      if (visited_[slot].state == state) {
        return false;
      }
    }
    visited_[slot] = {state, stamp_};
    return true;
  }

  // `budgets` has the toggles that are left, which also tell the skeleton. `open` pairs have some.
  bool may_reach(PairSet skeleton, int order, uint64_t budgets, PairSet open) {
    Triples triples = unshielded(skeleton, kept_);
    Triples disputed = tables_.colliders[order] ^ tables_.colliders[goal_order_];
    if (skeleton == goal_ && !(disputed & triples)) {
      return true;
    }
    if (disputed & unshielded(skeleton, kept_ & ~open)) {
      return false;  // no toggle is left that could change that triple
    }
    limits_.poll(5);
    Orders members = agreeing(order, triples);
    if (!is_new(budgets * kOrders + members.first())) {
      return false;
    }
    if (++states_ >= kMostStates) {
      return true;
    }
    // Removals first, as they leave the most freedom. Additions that are not needed come last.
    for (PairSet pairs :
         {skeleton & ~goal_, skeleton & goal_, ~skeleton & goal_, ~skeleton & ~goal_}) {
      for (pairs &= open; pairs; pairs &= pairs - 1) {
        int pair = __builtin_ctz(pairs);
        PairSet next = skeleton ^ (PairSet{1} << pair);
        uint64_t rest = budgets - (uint64_t{1} << (3 * pair));
        PairSet still_open = (rest >> (3 * pair) & 7) ? open : open ^ next ^ skeleton;
        Triples changed = unshielded(next, kept_) & ~triples;
        // The members fall into classes of the next skeleton by its new unshielded triples.
        Orders untried = members;
        for (int member = untried.first(); member >= 0; member = untried.first()) {
          if (may_reach(next, member, rest, still_open)) {
            return true;
          }
          untried.keep(agreeing(member, changed), false);
        }
      }
    }
    return false;
  }

  const Tables& tables_ = shared_tables();
  Limits& limits_;
  std::vector<Slot> visited_;
  uint64_t stamp_ = 0;
  int states_ = 0;
  PairSet kept_ = 0;
  PairSet goal_ = 0;
  int goal_order_ = 0;
};

}  // namespace posetdist
