#include "master/annealing.hpp"

#include <algorithm>
#include <cassert>
#include <climits>
#include <unordered_map>

#include "core/bits.hpp"

namespace posetdist {
namespace {

// The chance of taking a step that costs one more, at the start, and how far it falls. Products
// alone give the schedule, as exp() differs between libraries and a run must repeat.
constexpr double kFirstChance = 0.03;
constexpr double kCooling = 0.87;
constexpr int kStages = 40;
constexpr int kUnmetCutCost = 2;
constexpr int kHeadInBoth = 2;

class Annealing {
 public:
  Annealing(const HubMaster& master, uint64_t seed, Limits& limits)
      : master_(master), limits_(limits), unpaid_(master.hubs.size()), random_(hash_word(seed)) {
    for (size_t hub = 0; hub < master.hubs.size(); ++hub) {
      const auto& [middle, kinds] = master.hubs[hub];
      for (int kind = 0; kind <= kHeadInBoth; ++kind) {
        for (int end : kinds[kind]) {
          Item& leg = items_[number(middle, end)];
          leg.places.push_back({static_cast<int>(hub), kind, end});
          leg.level = 1;
        }
      }
    }
    for (const Extras& cut : master.cuts) {
      int times = 0;
      for (auto [pair, extra] : cut) {
        Item& item = items_[number(pair.first, pair.second)];
        item.terms.emplace_back(static_cast<int>(times_met_.size()), extra + 1);
        item.highest = std::max(item.highest, extra + 1);
        times += item.level > extra;
      }
      times_met_.push_back(times);
      unmet_ += times == 0;
    }
    choices_ = static_cast<int>(items_.size());
    for (const Item& item : items_) {
      spent_ += item.level;
    }
    for (auto [u, v] : master.shielded) {
      items_[number(u, v)].is_edge = true;
    }
  }

  Extras run(const Extras& start, int floor, long sweeps) {
    if (!start.empty()) {
      std::vector<int> levels(choices_);
      for (auto [pair, extra] : start) {
        int item = number(pair.first, pair.second);
        if (item < choices_) {
          levels[item] = std::min(extra, items_[item].highest);
        }
      }
      restore(levels);
    }
    meet_cuts();
    remember();
    double chance = kFirstChance;
    for (int stage = 0; stage < kStages && best_spent_ > floor; ++stage) {
      for (long sweep = 0; sweep * kStages < sweeps && best_spent_ > floor; ++sweep) {
        for (int item = 0; item < choices_; ++item) {
          try_move(item, chance);
        }
        remember();
      }
      chance *= kCooling;
    }
    restore(best_levels_);
    prefer_legs();
    assert(unmet_ == 0 && spent_ <= best_spent_);
    Extras extras;
    for (const Item& item : items_) {
      if (item.extra() > 0) {
        extras.emplace_back(item.pair, item.extra());
      }
    }
    return extras;
  }

 private:
  struct Place {
    int hub;
    int kind;
    int end;
  };

  struct Item {
    Pair pair;
    int level = 0;    // the extra that was chosen
    int needed = 0;   // the seed cuts that only this shield meets
    int highest = 1;  // no cut asks for more
    bool is_edge = false;
    std::vector<Place> places;
    std::vector<std::pair<int, int>> terms;  // a cut, and the extra that meets it

    int extra() const { return std::max(level, std::min(needed, 1)); }
  };

  static uint64_t key(int u, int v) { return (uint64_t(std::min(u, v)) << 32) | std::max(u, v); }

  int number(int u, int v) {
    auto [entry, is_new] = numbers_.try_emplace(key(u, v), static_cast<int>(items_.size()));
    if (is_new) {
      limits_.poll(20);
      limits_.require_memory(2 * items_.size() * sizeof(Item));
      items_.emplace_back().pair = ordered_pair(u, v);
    }
    return entry->second;
  }

  double random_fraction() {
    random_ += 0x9e3779b97f4a7c15;
    return static_cast<double>(hash_word(random_) >> 11) * 0x1p-53;
  }

  int cost() const { return spent_ + kUnmetCutCost * unmet_; }

  static bool are_rivals(int kind, int other) {
    return kind == other ? kind != kHeadInBoth : std::max(kind, other) == kHeadInBoth;
  }

  // Where shields cannot be paid, each seed cut that they would meet costs a leg in the end.
  void change(int index, int level, int needed) {
    Item& item = items_[index];
    int before = item.extra();
    spent_ -= master_.may_pay_shields ? before : item.level + item.needed;
    item.level = level;
    item.needed = needed;
    int after = item.extra();
    spent_ += master_.may_pay_shields ? after : level + needed;
    for (auto [cut, demand] : item.terms) {
      unmet_ -= times_met_[cut] == 0;
      times_met_[cut] += (after >= demand) - (before >= demand);
      unmet_ += times_met_[cut] == 0;
    }
  }

  void set_level(int index, int level) {
    int joins = (level == 0) - (items_[index].level == 0);
    change(index, level, items_[index].needed);
    // By index, since numbering a new shield moves the items.
    for (size_t i = 0; joins != 0 && i < items_[index].places.size(); ++i) {
      Place place = items_[index].places[i];
      std::vector<int>& own = unpaid_[place.hub][place.kind];
      if (joins < 0) {
        own.erase(std::find(own.begin(), own.end(), place.end));
      }
      for (int kind = 0; kind <= kHeadInBoth; ++kind) {
        if (!are_rivals(place.kind, kind)) {
          continue;
        }
        limits_.poll(3 * unpaid_[place.hub][kind].size());
        for (int other : unpaid_[place.hub][kind]) {
          int shield = number(place.end, other);
          if (!items_[shield].is_edge) {
            change(shield, items_[shield].level, items_[shield].needed + joins);
          }
        }
      }
      if (joins > 0) {
        own.push_back(place.end);
      }
    }
  }

  // Whether leaving the leg unpaid takes more than `most` new shields. Most moves end here.
  bool needs_more_shields(const Item& leg, int most) const {
    for (Place place : leg.places) {
      for (int kind = 0; kind <= kHeadInBoth; ++kind) {
        if (!are_rivals(place.kind, kind)) {
          continue;
        }
        for (int other : unpaid_[place.hub][kind]) {
          auto entry = numbers_.find(key(place.end, other));
          const Item* shield = entry == numbers_.end() ? nullptr : &items_[entry->second];
          if ((!shield || (!shield->is_edge && shield->extra() == 0)) && --most < 0) {
            return true;
          }
        }
      }
    }
    return false;
  }

  void try_move(int index, double chance) {
    limits_.poll(10);
    double luck = random_fraction();
    int allowed = (luck < chance) + (luck < chance * chance);
    int level = items_[index].level;
    bool up = level == 0 || (level < items_[index].highest && random_fraction() < 0.5);
    // Always taking a move that costs nothing would only undo it in the next sweep.
    if (luck > 0.75 || (!up && level == 1 && needs_more_shields(items_[index], allowed + 1))) {
      return;
    }
    int before = cost();
    set_level(index, up ? level + 1 : level - 1);
    if (cost() > before + allowed) {
      set_level(index, level);
    }
  }

  void meet_cuts() {
    for (size_t cut = 0; cut < times_met_.size(); ++cut) {
      if (times_met_[cut] == 0) {
        auto [pair, extra] = master_.cuts[cut].at(0);
        set_level(number(pair.first, pair.second), extra + 1);
      }
    }
  }

  void remember() {
    if (unmet_ == 0 && spent_ < best_spent_) {
      best_spent_ = spent_;
      best_levels_.clear();
      for (int item = 0; item < choices_; ++item) {
        // A shield that meets a found cut must stay when its seed cuts no longer need it.
        best_levels_.push_back(items_[item].extra());
      }
    }
  }

  // Paying comes first, so that no two rivals are unpaid on the way that are not so in the end.
  void restore(const std::vector<int>& levels) {
    for (int item = 0; item < choices_; ++item) {
      set_level(item, std::max(levels[item], items_[item].level));
    }
    for (int item = 0; item < choices_; ++item) {
      set_level(item, levels[item]);
    }
  }

  // A leg in place of a shield leaves a path more freedom, and is the only way without shields.
  void prefer_legs() {
    for (int item = 0; item < choices_; ++item) {
      if (items_[item].level == 0 && !items_[item].places.empty()) {
        int before = cost();
        set_level(item, 1);
        if (cost() > before) {
          set_level(item, 0);
        }
      }
    }
  }

  const HubMaster& master_;
  Limits& limits_;
  std::unordered_map<uint64_t, int> numbers_;
  std::vector<Item> items_;  // first the legs and the pairs of found cuts, which are chosen
  int choices_ = 0;
  std::vector<std::array<std::vector<int>, 3>> unpaid_;  // ends, by hub and kind
  std::vector<int> times_met_;
  int unmet_ = 0;
  int spent_ = 0;
  int best_spent_ = INT_MAX;
  std::vector<int> best_levels_;
  uint64_t random_;
};

}  // namespace

Extras anneal(const HubMaster& master, const Extras& start, int floor, long sweeps, uint64_t seed,
              Limits& limits) {
  return Annealing(master, seed, limits).run(start, floor, sweeps);
}

}  // namespace posetdist
