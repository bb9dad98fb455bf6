#include "pag/class_search.hpp"

#include <unordered_map>

#include "pag/unit_steps.hpp"

namespace posetdist::pag {
namespace {

constexpr size_t kBytesPerClass = 128;

int count_differing(const Mag& a, const Mag& b) { return count_bits(a.pairs ^ b.pairs) / 2; }

// The three pairs of each triple that is unshielded in both MAGs, and a collider in only one. It
// keeps its status until one of them is toggled, and that pair must then be toggled back.
std::vector<PackedGraph> disputed_triples(const Mag& a, const Mag& b) {
  std::vector<PackedGraph> triples;
  for (int bit : bits_of(each_once(all_pairs(a.n) & ~a.pairs & ~b.pairs))) {
    int u = bit >> 3;
    int w = bit & 7;
    for (int v : bits_of(row_of(a.pairs & b.pairs, u) & row_of(a.pairs & b.pairs, w))) {
      PackedGraph tails = packed_mark(v, u) | packed_mark(v, w);
      if (((a.arcs & tails) == 0) != ((b.arcs & tails) == 0)) {
        triples.push_back(packed_pair(u, v) | packed_pair(v, w) | packed_pair(u, w));
      }
    }
  }
  return triples;
}

// Whether `chosen` and `spare` more pairs can meet every triple.
bool can_meet(const std::vector<PackedGraph>& triples, PackedGraph chosen, int spare) {
  for (PackedGraph triple : triples) {
    if ((triple & chosen) == 0) {
      for (int bit : bits_of(spare > 0 ? each_once(triple) : 0)) {
        if (can_meet(triples, chosen | (PackedGraph{1} << bit), spare - 1)) {
          return true;
        }
      }
      return false;
    }
  }
  return true;
}

// Whether the estimate allows that so many unit steps lead from one class to the other.
bool may_reach(const Mag& from, const Mag& to, int steps) {
  int slack = steps - count_differing(from, to);
  return slack >= 0 && can_meet(disputed_triples(from, to), 0, slack / 2);
}

// The pairs that the first of those steps may toggle.
PackedGraph first_toggles(const Mag& from, const Mag& to, int steps) {
  if (!may_reach(from, to, steps)) {
    return 0;
  }
  PackedGraph pairs = from.pairs ^ to.pairs;
  int spare = (steps - count_differing(from, to)) / 2;
  std::vector<PackedGraph> triples = disputed_triples(from, to);
  for (int bit : bits_of(spare > 0 ? each_once(all_pairs(from.n) & ~pairs) : 0)) {
    if (can_meet(triples, PackedGraph{1} << bit, spare - 1)) {
      pairs |= packed_pair(bit >> 3, bit & 7);
    }
  }
  return pairs;
}

// The pairs that neither MAG joins, but no one set separates in both. Every PAG above both joins
// them.
PackedGraph joined_above(const Mag& a, const Mag& b) {
  PackedGraph pairs = all_pairs(a.n) & ~a.pairs & ~b.pairs;
  for (auto [u, v] : marks_of(each_once(pairs))) {
    for (Vertices given = 0; given < only(a.n); ++given) {
      if ((given & (only(u) | only(v))) == 0 && a.holds({u, v, given}) && b.holds({u, v, given})) {
        pairs &= ~packed_pair(u, v);
        break;
      }
    }
  }
  return pairs;
}

// The pairs that may be added first on a path of so many steps that rises and then falls.
PackedGraph first_additions(const Mag& from, const Mag& to, int steps) {
  PackedGraph twice = joined_above(from, to);
  int slack = steps - count_differing(from, to) - count_bits(twice);
  if (slack < 0) {
    return 0;
  }
  return ~from.pairs & (slack < 2 ? to.pairs | twice : all_pairs(from.n));
}

// A long cover in one direction.
struct Shortcut {
  Mag from;
  Mag to;
  ClassKey from_key;
  int least_steps;  // of a path to the target that starts with it
};

class ClassSearch {
 public:
  ClassSearch(Measure measure, const Mag& target, Limits& limits)
      : measure_(measure), target_(target), target_key_(target.key()), limits_(limits) {}

  // Dijkstra's algorithm backwards from the target, with estimates for the stretches of unit steps.
  void add_shortcuts(const std::vector<Cover>& covers, int most_steps) {
    std::vector<Shortcut> waiting;
    for (const Cover& cover : covers) {
      for (const Permutation& permutation : all_permutations(target_.n)) {
        Mag lower = cover.lower.image(permutation);
        Mag upper = cover.upper.image(permutation);
        waiting.push_back({lower, upper, lower.key(), 0});
        waiting.push_back({upper, lower, upper.key(), 0});
      }
    }
    for (int steps = 1; steps <= most_steps; ++steps) {
      std::vector<Shortcut> later;
      for (Shortcut& shortcut : waiting) {
        shortcut.least_steps = steps;
        (may_finish(shortcut.to, steps - 1) ? shortcuts_ : later).push_back(shortcut);
      }
      waiting = later;
    }
  }

  // On success the path is left in `reversed_path`.
  bool extend(const Mag& mag, int steps) {
    ClassKey key = mag.key();
    if (key != target_key_) {
      auto [tried, is_new] = most_tried_.try_emplace(key, steps);
      if (!is_new && tried->second >= steps) {
        return false;
      }
      tried->second = steps;
      limits_.require_memory(most_tried_.size() * kBytesPerClass);
      if (!may_finish(mag, steps)) {
        return false;
      }
      if (turns_once() && take_second_leg(mag)) {
        return true;
      }
      if (!take_shortcut(key, steps) && !take_unit_step(mag, steps)) {
        return false;
      }
    }
    reversed_path.push_back(mag);
    return true;
  }

  std::vector<Mag> reversed_path;

 private:
  bool turns_once() const { return measure_ == Measure::down_up || measure_ == Measure::up_down; }

  bool may_finish(const Mag& mag, int steps) const {
    limits_.poll(5 + shortcuts_.size());
    auto leads_on = [&](const Shortcut& shortcut) {
      return may_reach(mag, shortcut.from, steps - shortcut.least_steps);
    };
    return may_reach(mag, target_, steps) ||
           std::any_of(shortcuts_.begin(), shortcuts_.end(), leads_on);
  }

  bool take_shortcut(ClassKey key, int steps) {
    return std::any_of(shortcuts_.begin(), shortcuts_.end(), [&](const Shortcut& shortcut) {
      return shortcut.from_key == key && shortcut.least_steps <= steps &&
             extend(shortcut.to, steps - 1);
    });
  }

  // It is searched from its lower end, as denser classes have far more members.
  bool take_second_leg(const Mag& mag) {
    bool rising = measure_ == Measure::down_up;
    const Mag& lower = rising ? mag : target_;
    const Mag& upper = rising ? target_ : mag;
    ClassSearch ascent(Measure::pseudo, upper, limits_);
    if (!lower.is_below(upper) || !ascent.extend(lower, count_differing(lower, upper))) {
      return false;
    }
    reversed_path = ascent.reversed_path;
    if (!rising) {
      std::reverse(reversed_path.begin(), reversed_path.end());
    }
    return true;
  }

  bool take_unit_step(const Mag& mag, int steps) {
    PackedGraph pairs = first_toggles(mag, target_, steps);
    // With no step to spare and no edge to delete, unit steps can only rise.
    bool must_rise = steps == target_.count_edges() - mag.count_edges();
    if (must_rise && !mag.is_below(target_)) {
      pairs = 0;
    }
    for (const Shortcut& shortcut : shortcuts_) {
      pairs |= first_toggles(mag, shortcut.from, steps - shortcut.least_steps);
    }
    if (turns_once()) {
      pairs &= measure_ == Measure::down_up ? mag.pairs : first_additions(mag, target_, steps);
    }
    return any_unit_step(mag, pairs, limits_, [&](const Mag& next) {
      // With no shortcuts the estimate is cheaper than the key.
      bool hopeless = shortcuts_.empty() && !may_reach(next, target_, steps - 1);
      return !hopeless && extend(next, steps - 1);
    });
  }

  Measure measure_;
  Mag target_;
  ClassKey target_key_;
  Limits& limits_;
  std::vector<Shortcut> shortcuts_;
  std::unordered_map<ClassKey, int, ClassKeyHash> most_tried_;
};

}  // namespace

std::vector<Mag> class_path(Measure measure, const Mag& a, const Mag& b,
                            const std::vector<Cover>& long_covers, int most_steps, Limits& limits) {
  assert(a.n == b.n && (long_covers.empty() || measure == Measure::model));
  ClassSearch search(measure, b, limits);
  search.add_shortcuts(long_covers, most_steps);
  search.extend(a, most_steps);
  return {search.reversed_path.rbegin(), search.reversed_path.rend()};
}

}  // namespace posetdist::pag
