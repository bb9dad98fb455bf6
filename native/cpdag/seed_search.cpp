#include "cpdag/seed_search.hpp"

#include "core/astar.hpp"
#include "cpdag/greedy_path.hpp"

namespace posetdist {
namespace {

constexpr int kAttempts = 60;
constexpr long kMostBranches = 20000;
constexpr long kBriefWork = 300000;  // branches times cuts

// A DAG of the CPDAG that follows the other graph's order where it can, so that blocks are small.
Sparse member_near(const Sparse& cpdag, const Sparse& other) {
  auto guide = other.order(std::vector<int>(other.n()), false);
  auto place = guide ? cpdag.order(*guide, true) : std::nullopt;
  if (!place) throw std::invalid_argument("not a CPDAG");
  return cpdag.oriented(*place);
}

// A vertex on whose place the DAGs agree only changes its parents.
void change_parents(const Sparse& a, const Sparse& b, Quick::Block& block) {
  int v = block.vertices[0];
  for (bool add : {false, true}) {
    for (auto link : (add ? b : a).links(v)) {
      if (link.role == Sparse::parent && !(add ? a : b).role(link.vertex, v)) {
        block.steps.push_back({{}, {link.vertex, v}, add});
      }
    }
  }
  block.solved = true;
}

// `names` holds the block and then its parents. Pairs of two parents are left out of the small
// graphs, which is harmless: both are parents in both DAGs, so no triple of theirs differs.
// Returns whether being brief cut the search short.
template <class Set>
bool search_block(const Graph<Set>& a, const Graph<Set>& b, const std::vector<int>& names,
                  Quick::Block& block, Watch& watch, bool brief) {
  auto [cuts, pairs] = seed_cuts(a, b, Shape::any, watch);
  Guided<Set> guided(a, b, Set::first_n(block.vertices.size()), watch);
  Marks extras;
  long branches = kMostBranches;
  if (brief) branches = std::min<long>(branches, kBriefWork / (cuts.size() + 1));
  for (int attempt = 0; attempt < kAttempts && !block.solved; ++attempt) {
    // Which optimum is tried matters, so small masters are solved again in another order.
    if (attempt == 0 || (attempt % 2 == 0 && cuts.size() <= 60)) {
      uint64_t random = attempt;
      for (size_t i = 0; attempt && i < cuts.size(); ++i) {
        std::swap(cuts[i], cuts[mix(random += 977) % (i + 1)]);
      }
      for (auto& cut : cuts)
        std::rotate(cut.begin(), cut.begin() + (attempt ? mix(++random) % 3 : 0), cut.end());
      auto spent = hitting_set(cuts, watch, block.least_extra, {}, branches);
      if (!spent) return branches < kMostBranches;
      block.least_extra = static_cast<int>(spent->size());
      extras.clear();
      for (int item : *spent) extras.push_back(pairs[item]);
    }
    if (auto steps = guided.attempt(extras, attempt)) {
      block.steps = std::move(*steps);
      block.solved = true;
    }
  }
  auto rename = [&](Mark& arc) { arc = {names[arc.first], names[arc.second]}; };
  for (Step& step : block.steps) {
    rename(step.arc);
    std::for_each(step.reverse.begin(), step.reverse.end(), rename);
  }
  return false;
}

}  // namespace

Quick::Quick(const Sparse& first_cpdag, const Sparse& second_cpdag, Watch& watch, bool brief)
    : a(member_near(first_cpdag, second_cpdag)), b(member_near(second_cpdag, a)) {
  std::vector<int> local(a.n(), -1);
  for (std::vector<int>& vertices : posetdist::blocks(a, b)) {
    Block block{std::move(vertices), 0, false, {}};
    std::vector<int> names = block.vertices;
    if (names.size() == 1) {
      change_parents(a, b, block);
    } else {
      for (size_t i = 0; i < names.size(); ++i) local[names[i]] = static_cast<int>(i);
      Marks arcs[2];
      for (int side : {0, 1}) {
        for (int v : block.vertices) {
          for (auto [u, role] : (side ? b : a).links(v)) {
            if (role != Sparse::parent) continue;
            if (local[u] < 0) local[u] = static_cast<int>(names.size()), names.push_back(u);
            arcs[side].emplace_back(local[u], local[v]);
          }
        }
      }
      int size = static_cast<int>(names.size());
      for (int v : names) local[v] = -1;
      if (size <= Wide::capacity) {
        with_set_for(size, [&](auto empty) {
          using G = Graph<decltype(empty)>;
          cut_short |= search_block(G(size, arcs[0]), G(size, arcs[1]), names, block, watch, brief);
        });
      }
    }
    lower += 2 * block.least_extra;
    solved &= block.solved;
    if (names.size() > 1 || !block.steps.empty()) blocks.push_back(std::move(block));
  }
  for (int v = 0; v < a.n(); ++v) {
    for (auto link : a.links(v)) lower += link.vertex < v && !b.role(link.vertex, v);
    for (auto link : b.links(v)) lower += link.vertex < v && !a.role(link.vertex, v);
  }
}

}  // namespace posetdist
