#include "sparse_pag/region_search.hpp"

#include <map>
#include <numeric>

#include "core/bits.hpp"
#include "master/hitting_set.hpp"

namespace posetdist::pag {
namespace {

// Beyond these, stars and a linear program do better.
constexpr size_t kMostRegionCuts = 4000;
constexpr long kMostMasterWork = 20000;
constexpr long kEffortPerPair = 20000;  // of one stage in a region; hubs and cliques run out of it
constexpr size_t kPairsPerAttempt = 200;  // a larger region gets fewer attempts

struct Region {
  std::vector<int> vertices;
  Pairs differing;
  std::vector<PairCut> cuts;
  Pairs guess;
  Pairs extras;             // an optimum of the cuts, if one was found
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

std::vector<Region> regions_of(int n, const Pairs& differing, std::vector<PairCut> cuts,
                               const Pairs& guess) {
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
  }
  for (const PairCut& cut : cuts) {
    for (auto [pair, extra] : cut) {
      join(pair.first, pair.second);
      join(pair.first, cut.at(0).first.first);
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

void allow_effort(const Region& region, GreedyWalk& walk) {
  walk.allow(kEffortPerPair * (100 + region.differing.size()));
}

// Another optimum: some extras at these vertices move to pairs that meet the same cuts.
void vary_extras(Region& region, const std::vector<int>& near, uint64_t seed, Limits& limits) {
  std::map<Pair, int> spent;
  for (Pair pair : region.extras) {
    ++spent[pair];
  }
  auto exceeds = [&](std::pair<Pair, int> term, int more) {
    auto place = spent.find(term.first);
    return (place == spent.end() ? 0 : place->second) + more > term.second;
  };
  for (Pair& extra : region.extras) {
    seed = hash_word(seed + 1);
    if (seed % 3 == 0 || !(std::binary_search(near.begin(), near.end(), extra.first) ||
                           std::binary_search(near.begin(), near.end(), extra.second))) {
      continue;
    }
    --spent[extra];
    std::map<Pair, size_t> meets;
    size_t unmet = 0;
    limits.poll(10 * region.cuts.size());
    for (const PairCut& cut : region.cuts) {
      if (std::none_of(cut.begin(), cut.end(), [&](auto term) { return exceeds(term, 0); })) {
        ++unmet;
        for (auto term : cut) {
          meets[term.first] += exceeds(term, 1);
        }
      }
    }
    Pairs options;
    for (auto [pair, count] : meets) {
      if (count == unmet) {
        options.push_back(pair);
      }
    }
    if (!options.empty()) {
      extra = options[seed / 3 % options.size()];
    }
    ++spent[extra];
  }
}

// Some optima have a path and others none. A change is kept unless it leaves more pairs stuck.
void search_within_bound(Region& region, GreedyWalk& walk, int first, int last, Limits& limits) {
  constexpr int kAttemptsPerOptimum = 24;
  Pairs best;
  size_t fewest = SIZE_MAX;
  bool trusts_guess = !region.guess.empty() && region.guess.size() == region.extras.size();
  allow_effort(region, walk);
  for (int seed = first; seed < last && region.is_bounded && !region.is_done; ++seed) {
    if (trusts_guess && seed % 3 != 2) {
      region.extras = region.guess;
    }
    if (walk.attempt(region.differing, region.extras, false, seed)) {
      region.is_done = true;
      return;
    }
    if (!walk.has_effort_left()) {
      break;
    }
    if (walk.stuck().size() <= fewest) {
      fewest = walk.stuck().size();
      best = region.extras;
    }
    std::vector<int> near = walk.change_habits();
    region.extras = best;
    if (seed % kAttemptsPerOptimum == kAttemptsPerOptimum - 1 && region.guess.empty()) {
      choose_extras(region, seed, limits);
      fewest = SIZE_MAX;
    } else if (seed % 3 != 0) {
      vary_extras(region, near, seed, limits);
    }
  }
  if (fewest != SIZE_MAX) {
    region.extras = best;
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
  allow_effort(region, walk);
  for (int seed = 0; seed < attempts && fewest > region.extras.size() && walk.has_effort_left();
       ++seed) {
    std::optional<Pairs> spent = attempt(seed);
    if (spent && spent->size() < fewest) {
      fewest = spent->size();
      best = seed;
    }
    walk.go_back(start);
  }
  allow_effort(region, walk);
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
  for (auto [u, v] : differing) {
    for (auto [end, other] : {Mark{u, v}, Mark{v, u}}) {
      if (first.kind(end, other) == kLink && second.kind(end, other) == kOut) {
        add_paths_at(end, other, first, second, path_cuts, limits);
      } else if (first.kind(end, other) == kOut && second.kind(end, other) == kLink) {
        add_paths_at(end, other, second, first, path_cuts, limits);
      }
    }
  }
  std::vector<PairCut> all;
  for (const std::vector<PairCut>* listed : {&cuts, &std::as_const(path_cuts)}) {
    for (const PairCut& cut : *listed) {
      all.push_back(spendable(cut, first, second, shape));
    }
  }
  std::vector<bool> is_hub(n);
  for (int middle = 0; middle < n; ++middle) {
    is_hub[middle] = !add_seeds_at(middle, first, second, shape, all, limits);
  }
  std::vector<Region> regions = regions_of(n, differing, std::move(all), guess);
  GreedyWalk walk(std::move(first), std::move(second), shape, limits);
  for (Region& region : regions) {
    if (std::none_of(region.vertices.begin(), region.vertices.end(),
                     [&](int v) { return is_hub[v]; })) {
      choose_extras(region, 0, limits);
    }
    lower += 2 * static_cast<int>(region.extras.size());
    search_within_bound(region, walk, 0, std::min(4, attempts_for(region, attempts)), limits);
  }
  // An edge of another region may have been in the way.
  for (Region& region : regions) {
    search_within_bound(region, walk, 4, attempts_for(region, attempts), limits);
  }
  Region rest;
  bool cuts_can_help = true;
  for (Region& region : regions) {
    int few = 1 + attempts_for(region, attempts) / 4;
    if (!region.is_done && (shape == PathShape::up_down ||
                            search_beyond_bound(region, walk, few) > region.extras.size())) {
      open.push_back(region.vertices);
      cuts_can_help &= region.is_bounded;
    }
    if (!region.is_done) {
      rest.differing.insert(rest.differing.end(), region.differing.begin(), region.differing.end());
    }
  }
  if (!cuts_can_help) {
    open.clear();
  }
  allow_effort(rest, walk);
  if (rest.differing.empty() ||
      (shape != PathShape::up_down && walk.attempt(rest.differing, {}, true, 0))) {
    steps = walk.steps();
  }
}

}  // namespace posetdist::pag
