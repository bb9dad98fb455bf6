// What the parts of the self-test share.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <random>

#include "core/limits.hpp"
#include "core/marks.hpp"

#ifdef NDEBUG
#error "The self-test is meant to reach the assertions."
#endif

namespace posetdist::selftest {

int passed = 0;
std::mt19937 generator(1);
Limits limits([] {}, size_t{1} << 31);

void check(bool holds, const char* claim) {
  if (!holds) {
    std::printf("failed: %s\n", claim);
    std::exit(1);
  }
  ++passed;
}

int random_below(int bound) { return static_cast<int>(generator() % bound); }

std::vector<int> in_order(int n) {
  std::vector<int> vertices(n);
  std::iota(vertices.begin(), vertices.end(), 0);
  return vertices;
}

Pair random_pair(int n) {
  int u = random_below(n);
  return {u, (u + 1 + random_below(n - 1)) % n};
}

// A DAG in this order, which has each possible arc with a chance of one in `odds`.
Marks random_dag(const std::vector<int>& order, int odds) {
  Marks arcs;
  for (size_t j = 0; j < order.size(); ++j) {
    for (size_t i = 0; i < j; ++i) {
      if (random_below(odds) == 0) {
        arcs.emplace_back(order[i], order[j]);
      }
    }
  }
  std::sort(arcs.begin(), arcs.end());
  return arcs;
}

Marks shuffled_dag(int n, int odds) {
  std::vector<int> order = in_order(n);
  std::shuffle(order.begin(), order.end(), generator);
  return random_dag(order, odds);
}

}  // namespace posetdist::selftest
