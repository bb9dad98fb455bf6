#include "pag/region_search.hpp"

#include <map>
#include <numeric>

#include "core/bits.hpp"
#include "master/hitting_set.hpp"

namespace posetdist::pag {
namespace {

using PairCut = RegionSearch::PairCut;

// Beyond these, stars and a linear program do better. Fewer cuts can only lower the bound.
constexpr size_t kMostSeedsAtVertex = 400;
constexpr size_t kMostRegionCuts = 4000;
constexpr long kMostMasterWork = 20000;
constexpr size_t kPairsPerAttempt = 200;  // a larger region gets fewer attempts

struct Region {
  std::vector<int> vertices;
  Pairs differing;
  std::vector<PairCut> cuts;
  Pairs guess;
  Pairs extras;           // an optimum of the cuts, if one was found
  bool is_bounded = false;  // whether one was
  bool is_done = false;
};

SparseMag member_near(int n, const Drawing& pag, const SparseMag& guide) {
  std::optional<std::vector<int>> preferred = guide.positions();
  std::optional<SparseMag> mag = preferred ? member_of(n, pag, *preferred) : std::nullopt;
  if (!mag) {
    throw std::invalid_argument("bad PAG");
  }
  return std::move(*mag);
}

// A triple that is unshielded in both MAGs and a collider in only one needs one of its pairs
// toggled twice: a leg if the path is down-up, the shield if it is up-down, and either otherwise.
void add_seeds_at(int middle, const SparseMag& a, const SparseMag& b, PathShape shape,
                  std::vector<PairCut>& cuts, Limits& limits) {
  size_t most = cuts.size() + kMostSeedsAtVertex;
  for (auto [x, kind] : a.around(middle)) {
    Kind other = b.kind(middle, x);
    if (other == kAbsent || has_near_head(kind) == has_near_head(other)) {
      continue;
    }
    const SparseMag& with = has_near_head(kind) ? a : b;
    const SparseMag& without = has_near_head(kind) ? b : a;
    limits.poll(5 * with.around(middle).size());
    for (auto [y, leg] : with.around(middle)) {
      Kind same_leg = without.kind(middle, y);
      if (cuts.size() == most) {
        return;
      }
      if (!has_near_head(leg) || same_leg == kAbsent || (!has_near_head(same_leg) && y <= x) ||
          a.are_adjacent(x, y) || b.are_adjacent(x, y)) {
        continue;
      }
      PairCut& cut = cuts.emplace_back();
      if (shape != PathShape::up_down) {
        cut = {{ordered_pair(x, middle), 0}, {ordered_pair(y, middle), 0}};
      }
      if (shape != PathShape::down_up) {
        cut.emplace_back(ordered_pair(x, y), 0);
      }
    }
  }
}

Pairs differing_pairs(const SparseMag& a, const SparseMag& b) {
  Pairs found;
  for (auto [u, v, kind] : a.edges()) {
    if (b.kind(u, v) != kind) {
      found.emplace_back(u, v);
    }
  }
  for (auto [u, v, kind] : b.edges()) {
    if (!a.are_adjacent(u, v)) {
      found.emplace_back(u, v);
    }
  }
  return found;
}

// An up-down path can borrow edges between any neighbours of a difference, so it is not split.
std::vector<Region> regions_of(int n, const Pairs& differing, std::vector<PairCut> cuts,
                               const Pairs& guess, bool split) {
  std::vector<int> leader(n);
  std::iota(leader.begin(), leader.end(), 0);
  auto root = [&](int v) {
    while (leader[v] != v) {
      v = leader[v] = leader[leader[v]];
    }
    return v;
  };
  std::vector<bool> is_named(n);
  auto join = [&](int u, int v) {
    is_named[u] = is_named[v] = true;
    leader[root(u)] = root(v);
  };
  for (auto [u, v] : differing) {
    join(u, v);
    join(u, split ? u : differing[0].first);
  }
  for (const PairCut& cut : cuts) {
    for (auto [pair, extra] : cut) {
      require_mark(n, pair.first, pair.second);
      join(pair.first, pair.second);
      join(pair.first, (split || differing.empty() ? cut.at(0).first : differing[0]).first);
    }
  }
  std::map<int, Region> by_root;
  for (int v = 0; v < n; ++v) {
    if (is_named[v]) {
      by_root[root(v)].vertices.push_back(v);
    }
  }
  for (Pair pair : differing) {
    by_root[root(pair.first)].differing.push_back(pair);
  }
  for (PairCut& cut : cuts) {
    by_root[root(cut.at(0).first.first)].cuts.push_back(std::move(cut));
  }
  for (auto [u, v] : guess) {
    require_mark(n, u, v);
    if (is_named[u]) {
      by_root[root(u)].guess.emplace_back(u, v);
    }
  }
  std::vector<Region> regions;
  for (auto& [first, region] : by_root) {
    regions.push_back(std::move(region));
  }
  return regions;
}

// The order of the cuts and their terms decides which optimum is found, so a seed shuffles them.
void choose_extras(Region& region, uint64_t seed, Limits& limits) {
  if (region.cuts.size() > kMostRegionCuts) {
    return;
  }
  std::map<Pair, int> number;
  Pairs pairs;
  Cuts cuts;
  for (size_t i = 0; seed != 0 && i < region.cuts.size(); ++i) {
    PairCut& cut = region.cuts[i];
    std::rotate(cut.begin(), cut.begin() + hash_word(seed * 977 + i) % cut.size(), cut.end());
    std::swap(cut, region.cuts[hash_word(seed * 7919 + i) % (i + 1)]);
  }
  for (const PairCut& given : region.cuts) {
    Cut& cut = cuts.emplace_back();
    for (auto [pair, extra] : given) {
      auto [place, is_new] = number.try_emplace(pair, static_cast<int>(pairs.size()));
      if (is_new) {
        pairs.push_back(pair);
      }
      cut.push_back({place->second, extra + 1});
    }
  }
  int floor = static_cast<int>(region.extras.size());
  if (std::optional<Spending> optimum = hitting_set(cuts, limits, floor, {}, kMostMasterWork)) {
    region.is_bounded = true;
    region.extras.clear();
    for (int item : *optimum) {
      region.extras.push_back(pairs[item]);
    }
  }
}

int attempts_for(const Region& region, int attempts) {
  return std::max<int>(1, attempts / (1 + region.differing.size() / kPairsPerAttempt));
}

void search_within_bound(Region& region, GreedyWalk& walk, int first, int last, Limits& limits) {
  for (int seed = first; seed < last && region.is_bounded && !region.is_done; ++seed) {
    // Some optima have a path and others none.
    if (seed > 0 && seed % 2 == 0 && region.cuts.size() <= kMostSeedsAtVertex) {
      choose_extras(region, seed, limits);
    }
    bool guessing = region.guess.size() == region.extras.size() && seed % 4 < 2;
    const Pairs& extras = guessing ? region.guess : region.extras;
    region.is_done = walk.attempt(region.differing, extras, false, seed).has_value();
  }
}

// The cheapest of some attempts that spend what they need. Returns the number of its extras.
size_t search_beyond_bound(Region& region, GreedyWalk& walk, int attempts) {
  GreedyWalk::Moment start = walk.now();
  auto attempt = [&](int seed) {
    const Pairs& extras = seed % 4 < 2 && !region.guess.empty() ? region.guess : region.extras;
    return walk.attempt(region.differing, extras, true, seed);
  };
  size_t fewest = SIZE_MAX;
  int best = 0;
  for (int seed = 0; seed < attempts && fewest > region.extras.size(); ++seed) {
    std::optional<Pairs> spent = attempt(seed);
    if (spent && spent->size() < fewest) {
      fewest = spent->size();
      best = seed;
    }
    walk.go_back(start);
  }
  region.is_done = fewest != SIZE_MAX && attempt(best).has_value();
  return fewest;
}

}  // namespace

RegionSearch::RegionSearch(int n, const Drawing& a, const Drawing& b, PathShape shape,
                           const std::vector<PairCut>& cuts, const Pairs& guess, int attempts,
                           Limits& limits) {
  SparseMag first = member_near(n, a, member_near(n, b, SparseMag(n)));
  SparseMag second = member_near(n, b, first);
  start = first.edges();
  Pairs differing = differing_pairs(first, second);
  for (auto [u, v] : differing) {
    lower += first.are_adjacent(u, v) != second.are_adjacent(u, v);
  }
  std::vector<PairCut> all = cuts;
  for (int middle = 0; middle < n; ++middle) {
    add_seeds_at(middle, first, second, shape, all, limits);
  }
  std::vector<Region> regions =
      regions_of(n, differing, std::move(all), guess, shape != PathShape::up_down);
  GreedyWalk walk(std::move(first), std::move(second), shape, limits);
  for (Region& region : regions) {
    choose_extras(region, 0, limits);
    lower += 2 * static_cast<int>(region.extras.size());
    search_within_bound(region, walk, 0, std::min(4, attempts_for(region, attempts)), limits);
  }
  // An edge of another region may have been in the way.
  for (Region& region : regions) {
    search_within_bound(region, walk, 4, attempts_for(region, attempts), limits);
  }
  Region rest;
  for (Region& region : regions) {
    int few = 1 + attempts_for(region, attempts) / 4;
    if (!region.is_done && search_beyond_bound(region, walk, few) > region.extras.size()) {
      open.push_back(region.vertices);
    }
    if (!region.is_done) {
      rest.differing.insert(rest.differing.end(), region.differing.begin(), region.differing.end());
    }
  }
  if (rest.differing.empty() || walk.attempt(rest.differing, {}, true, 0)) {
    steps = walk.steps();
  }
}

}  // namespace posetdist::pag
