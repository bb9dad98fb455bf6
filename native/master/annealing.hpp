// Good solutions of the master problem with hubs, with no proof that they are the best.
//
// Simulated annealing chooses which legs to pay for. The shield between two unpaid rivals is then
// paid without being asked for, so every state meets the seed cuts and none of them is ever listed.
#pragma once

#include <array>

#include "core/limits.hpp"
#include "core/marks.hpp"

namespace posetdist {

using Extras = std::vector<std::pair<Pair, int>>;

struct HubMaster {
  // The middle, and the other ends of its legs: with a head in a only, in b only, and in both.
  using Hub = std::pair<int, std::array<std::vector<int>, 3>>;

  std::vector<Hub> hubs;
  Pairs shielded;            // ends of legs that are adjacent, and so no rivals
  std::vector<Extras> cuts;  // some pair of each must get more than the given extra
  bool may_pay_shields;
};

// Extras that meet every cut. It stops at a cost of `floor`. `start` need not meet the cuts.
Extras anneal(const HubMaster& master, const Extras& start, int floor, long sweeps, uint64_t seed,
              Limits& limits);

}  // namespace posetdist
