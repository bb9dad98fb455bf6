// The native core against itself, by separate routes. `make sanitize` runs it under ASan and UBSan.
#include <cstdio>
#include <cstdlib>
#include <random>

#include "cpdag/schedule_formula.hpp"
#include "cpdag/seed_search.hpp"
#include "enumeration/hasse_diagram.hpp"
#include "master/hitting_set.hpp"
#include "mpdag/mpdag_poset.hpp"
#include "queries.hpp"

using namespace posetdist;

namespace {

int passed = 0;
std::mt19937 generator(1);
Watch watch;

void check(bool holds, const char* claim) {
  if (!holds) {
    std::printf("failed: %s\n", claim);
    std::exit(1);
  }
  ++passed;
}

// Spreads the vertices out, so that they cross the words of the wider bit sets.
Marks marks_of(Code code, int stride) {
  Marks marks;
  for (int bit : Word{{code}}) marks.emplace_back(stride * (bit >> 3), stride * (bit & 7));
  return marks;
}

int searched(ClassTraits traits, const std::string& measure, int n, const Marks& a,
             const Marks& b) {
  int lower = 0;
  auto listen = [&](int bound, std::optional<Steps>) { lower = bound; };
  return search(traits, measure, n, a, b, -1, listen, watch) ? lower : Atlas::kNone;
}

void searches_match_the_atlas(ClassTraits traits, int n, size_t expected_covers) {
  Atlas atlas(traits, n, watch);
  check(atlas.count_covers() == expected_covers, "the number of covers");
  check(!atlas.unjoined(true, watch).empty(), "it is no meet semi-lattice");
  for (int trial = 0; trial < 40; ++trial) {
    int i = generator() % atlas.size(), j = generator() % atlas.size();
    Marks a = marks_of(atlas.code(i), 1), b = marks_of(atlas.code(j), 1);
    for (auto [measure, quantity] :
         {std::pair{"model", "d"}, {"down-up", "down_up"}, {"up-down", "up_down"}}) {
      check(searched(traits, measure, n, a, b) == atlas.row(quantity, i, watch)[j], measure);
    }
    for (int stride : {1, 40, 90}) {
      Marks g = marks_of(atlas.code(i), stride), h = marks_of(atlas.code(j), stride);
      check(is_below(traits, stride * n, g, h, watch) == atlas.row("below", i, watch)[j],
            "the order");
      check(
          covers(traits, stride * n, g, false, 999, watch).size() == atlas.covers(i, false).size(),
          "covers below");
    }
  }
}

void single_covers_match_the_atlas(Atlas& atlas) {
  Mpdags<Word> poset(watch);
  Graph<Word> lower(5), upper(5);
  for (int trial = 0; trial < 30; ++trial) {
    int i = generator() % atlas.size();
    auto expected = atlas.covers(i, false);
    decode(atlas.code(i), upper);
    for (int j = 0; j < atlas.size(); ++j) {
      if (atlas.code(j) & ~atlas.code(i)) continue;
      decode(atlas.code(j), lower);
      bool listed = std::find(expected.begin(), expected.end(), j) != expected.end();
      check(poset.is_cover(lower, upper) == listed, "a single cover");
    }
  }
}

void the_fast_path_matches_the_atlas() {
  Atlas atlas({Family::cpdag}, 5, watch);
  for (int trial = 0; trial < 10; ++trial) {
    int i = generator() % atlas.size();
    Atlas::Row distance = atlas.row("d", i, watch), lower = atlas.row("lower", i, watch);
    for (int j = trial; j < atlas.size(); j += 50) {
      Sparse a(5, marks_of(atlas.code(i), 1)), b(5, marks_of(atlas.code(j), 1));
      check(completion(b)->empty(), "a CPDAG is its own completion");
      Quick quick(a, b, watch);
      check(quick.lower == lower[j] && (!quick.solved || quick.lower == distance[j]),
            "the fast path");
      Schedule schedule(quick.a, quick.b, 10, {0, 1, 2, 3, 4});
      std::vector<Schedule::Budget> budgets;
      int differing = 0;
      for (int v = 0; v < 5; ++v) {
        for (int u = 0; u < v; ++u) {
          budgets.push_back({{u, v}, 0});
          differing += !a.role(u, v) != !b.role(u, v);
        }
      }
      check(!schedule.conflict(budgets, watch) == (distance[j] == differing),
            "a schedule with no extras");
    }
  }
}

void hitting_sets_match_brute_force() {
  constexpr int kItems = 8, kChoices = 6561;  // each item gets 0, 1 or 2
  for (int trial = 0; trial < 60; ++trial) {
    Cuts cuts(1 + generator() % 60);
    for (auto& cut : cuts) {
      for (int item = generator() % 4; item < kItems; item += 1 + generator() % 4) {
        cut.push_back({item, 1 + (generator() % 4 == 0)});
      }
    }
    size_t best = 99;
    for (int choice = 0; choice < kChoices; ++choice) {
      int y[kItems];
      for (int item = 0, rest = choice; item < kItems; ++item, rest /= 3) y[item] = rest % 3;
      auto met = [&](const auto& cut) {
        return std::any_of(cut.begin(), cut.end(), [&](Term t) { return y[t.item] >= t.demand; });
      };
      if (std::all_of(cuts.begin(), cuts.end(), met))
        best = std::min<size_t>(best, std::accumulate(y, y + kItems, 0));
    }
    check(hitting_set(cuts, watch)->size() == best, "the optimum");
  }
}

}  // namespace

int main() {
  searches_match_the_atlas({Family::cpdag}, 5, 59130);
  searches_match_the_atlas({Family::cpdag, true}, 5, 4300);
  searches_match_the_atlas({Family::mpdag}, 4, 6622);
  searches_match_the_atlas({Family::mpdag, true}, 4, 1104);
  Atlas mpdags({Family::mpdag}, 5, watch);
  check(mpdags.count_covers() == 730770, "the covers of five-vertex MPDAGs");
  single_covers_match_the_atlas(mpdags);
  check(Atlas({Family::subgraph, false, true, true}, 3, watch).size() == 200,
        "the ADMGs on three vertices");
  the_fast_path_matches_the_atlas();
  hitting_sets_match_brute_force();
  std::printf("native core under sanitizers: %d checks held\n", passed);
}
