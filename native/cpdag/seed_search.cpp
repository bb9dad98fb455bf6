#include "cpdag/seed_search.hpp"

#include "cpdag/blocks.hpp"
#include "cpdag/greedy_path.hpp"
#include "cpdag/seed_cuts.hpp"

namespace posetdist {
namespace {

constexpr int kAttempts = 60;
// With more forced toggles than this for each vertex, the seed cuts are seldom enough.
constexpr int kDense = 4;
constexpr int kDenseAttempts = 6;
constexpr size_t kMostCutsToReshuffle = 60;
// Beyond these, stars and a linear program do better.
constexpr size_t kMostCuts = 400;
constexpr long kMostWork = 5000;
constexpr int kUnnumbered = -1;

int count_edges_only_in(const SparseGraph& graph, const SparseGraph& other) {
  int count = 0;
  for (int v = 0; v < graph.n(); ++v) {
    for (Neighbour neighbour : graph.neighbours(v)) {
      if (neighbour.vertex < v && !other.are_adjacent(neighbour.vertex, v)) {
        ++count;
      }
    }
  }
  return count;
}

// A vertex on whose place the DAGs agree only loses some parents and gains others.
std::vector<DagStep> change_parents(const SparseGraph& a, const SparseGraph& b, int v) {
  std::vector<DagStep> steps;
  for (auto [u, role] : a.neighbours(v)) {
    if (role == Role::parent && !b.are_adjacent(u, v)) {
      steps.push_back({{}, {u, v}, false});
    }
  }
  for (auto [u, role] : b.neighbours(v)) {
    if (role == Role::parent && !a.are_adjacent(u, v)) {
      steps.push_back({{}, {u, v}, true});
    }
  }
  return steps;
}

// The arcs into a block, with its vertices numbered from 0 and its parents after them. Pairs of two
// parents are left out, which is harmless: a triple whose legs are in both DAGs and come from
// outside the block is a collider in both.
struct LocalDags {
  std::vector<int> original;  // for each local number, the vertex
  Marks first_arcs;
  Marks second_arcs;

  int n() const { return static_cast<int>(original.size()); }
  Mark original_arc(Mark arc) const { return {original[arc.first], original[arc.second]}; }
};

// `number` is scratch space, unnumbered before and after, so a block costs only its own size.
LocalDags restrict_to_block(const SparseGraph& a, const SparseGraph& b,
                            const std::vector<int>& block, std::vector<int>& number) {
  LocalDags local;
  auto number_of = [&](int v) {
    if (number[v] == kUnnumbered) {
      number[v] = local.n();
      local.original.push_back(v);
    }
    return number[v];
  };
  auto arcs_of = [&](const SparseGraph& dag) {
    Marks arcs;
    for (int v : block) {
      for (auto [u, role] : dag.neighbours(v)) {
        if (role == Role::parent) {
          arcs.emplace_back(number_of(u), number[v]);
        }
      }
    }
    return arcs;
  };
  for (int v : block) {
    number_of(v);
  }
  local.first_arcs = arcs_of(a);
  local.second_arcs = arcs_of(b);
  for (int v : local.original) {
    number[v] = kUnnumbered;
  }
  return local;
}

// The order of the cuts and their terms decides which optimum the master finds.
void reshuffle(Cuts& cuts, uint64_t seed) {
  for (size_t i = 0; i < cuts.size(); ++i) {
    seed += 977;
    std::swap(cuts[i], cuts[hash_word(seed) % (i + 1)]);
  }
  for (Cut& cut : cuts) {
    assert(cut.size() == 3);
    ++seed;
    std::rotate(cut.begin(), cut.begin() + hash_word(seed) % 3, cut.end());
  }
}

// Fills in the block, with steps in local numbers. It may be left open.
template <class Set>
void search_block(const LocalDags& local, SeedSearch::Block& block, Limits& limits) {
  Graph<Set> a(local.n(), local.first_arcs);
  Graph<Set> b(local.n(), local.second_arcs);
  SeedCuts seeds = seed_cuts(a, b, PathShape::any, limits, kMostCuts);
  if (seeds.cuts.size() > kMostCuts) {
    return;
  }
  GreedyPath<Set> greedy(a, b, Set::first_n(block.vertices.size()), limits);
  int forced = 0;
  for (int v = 0; v < local.n(); ++v) {
    forced += (a.adjacent(v) ^ b.adjacent(v)).count();
  }
  bool is_dense = forced / 2 > kDense * static_cast<int>(block.vertices.size());
  int attempts = is_dense ? kDenseAttempts : kAttempts;
  Pairs extras;
  for (int attempt = 0; attempt < attempts; ++attempt) {
    // Some optima have a path and others none, so small masters are solved again in another order.
    bool try_another = attempt > 0 && attempt % 2 == 0 && seeds.cuts.size() <= kMostCutsToReshuffle;
    if (try_another) {
      reshuffle(seeds.cuts, attempt);
    }
    if (attempt == 0 || try_another) {
      std::optional<Spending> optimum =
          hitting_set(seeds.cuts, limits, block.least_extra, {}, kMostWork);
      if (!optimum) {
        return;
      }
      assert(attempt == 0 || static_cast<int>(optimum->size()) == block.least_extra);
      block.least_extra = static_cast<int>(optimum->size());
      extras.clear();
      for (int item : *optimum) {
        extras.push_back(seeds.pairs[item]);
      }
    }
    std::optional<std::vector<DagStep>> steps = greedy.attempt(extras, attempt);
    if (steps) {
      block.steps = std::move(*steps);
      block.solved = true;
      break;
    }
  }
}

void restore_vertices(const LocalDags& local, std::vector<DagStep>& steps) {
  for (DagStep& step : steps) {
    step.arc = local.original_arc(step.arc);
    for (Mark& arc : step.reversals) {
      arc = local.original_arc(arc);
    }
  }
}

}  // namespace

SeedSearch::SeedSearch(const SparseGraph& first_cpdag, const SparseGraph& second_cpdag,
                       Limits& limits)
    : first_dag(dag_near(first_cpdag, second_cpdag)),
      second_dag(dag_near(second_cpdag, first_dag)) {
  lower = count_edges_only_in(first_dag, second_dag) + count_edges_only_in(second_dag, first_dag);
  std::vector<int> number(first_dag.n(), kUnnumbered);
  for (std::vector<int>& vertices : find_blocks(first_dag, second_dag)) {
    Block block;
    block.vertices = std::move(vertices);
    if (block.vertices.size() == 1) {
      block.steps = change_parents(first_dag, second_dag, block.vertices[0]);
      block.solved = true;
      if (block.steps.empty()) {
        continue;
      }
    } else {
      LocalDags local = restrict_to_block(first_dag, second_dag, block.vertices, number);
      // A block too large for bit rows is left open, for the solvers.
      if (local.n() <= LargeSet::kCapacity) {
        with_narrowest_set(
            local.n(), [&](auto empty) { search_block<decltype(empty)>(local, block, limits); });
        restore_vertices(local, block.steps);
      }
    }
    lower += 2 * block.least_extra;
    solved &= block.solved;
    blocks.push_back(std::move(block));
  }
}

}  // namespace posetdist
