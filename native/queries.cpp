#include "queries.hpp"

#include "core/astar.hpp"
#include "core/packed_graph.hpp"
#include "cpdag/cpdag_poset.hpp"
#include "mpdag/mpdag_poset.hpp"

namespace posetdist {
namespace {

struct Enough {};

template <class Set>
std::unique_ptr<Poset<Set>> poset_of(ClassTraits traits, bool unit_steps, Watch& watch) {
  if (traits.family == Family::cpdag) return std::make_unique<Cpdags<Set>>(traits.forest, watch);
  if (traits.forest || unit_steps) return std::make_unique<UnitSteps<Set>>(traits.forest, watch);
  return std::make_unique<Mpdags<Set>>(watch);
}

template <class Set>
void run_search(ClassTraits traits, const std::string& measure, const Graph<Set>& a,
                const Graph<Set>& b, Standing<Set>& standing, Watch& watch) {
  Shape shape = measure == "down-up"   ? Shape::down_up
                : measure == "up-down" ? Shape::up_down
                                       : Shape::any;
  // Both polytree classes are lower semimodular, so a down-up path is shortest.
  if (traits.forest && shape == Shape::any) shape = Shape::down_up;
  auto poset = poset_of<Set>(traits, measure == "pseudo", watch);
  auto heuristic = [&](const Graph<Set>& graph, Shape along) {
    return traits.family == Family::mpdag ? count_differing_marks(graph, b)
                                          : cpdag_lower_bound(graph, b, along, watch);
  };
  if (traits.family == Family::mpdag && !traits.forest && measure != "pseudo") {
    // Unit steps are covers too, and a short path of them lets the exact search stop sooner.
    UnitSteps<Set> unit_steps(false, watch);
    Standing<Set> pseudo;
    pseudo.upper = standing.upper;
    pseudo.report = [&](int, const auto& path) { path.empty() ? void() : standing.offer(path); };
    if (shape == Shape::any) AStar<Set>(unit_steps, b, heuristic, false).run(a, shape, pseudo, 200);
    if constexpr (std::is_same_v<Set, Word>) {
      if (a.n() <= kLargestCoded) {
        Remembered remembered(*poset);
        return TwoEnded<Set>(remembered, a, b, standing).run(shape);
      }
    }
    return TwoEnded<Set>(*poset, a, b, standing).run(shape);
  }
  AStar<Set>(*poset, b, heuristic, traits.family == Family::cpdag).run(a, shape, standing);
}

}  // namespace

Steps covers(ClassTraits traits, int n, const Marks& marks, bool upward, size_t most,
             Watch& watch) {
  return with_set_for(n, [&](auto empty) {
    using Set = decltype(empty);
    Graph<Set> graph(n, marks);
    std::set<Marks> found;
    try {
      poset_of<Set>(traits, false, watch)->covers(graph, upward, [&](const Graph<Set>& cover) {
        found.insert(graph.difference(cover));
        if (found.size() > most) throw Enough();
      });
    } catch (const Enough&) {
    }
    return Steps(found.begin(), found.end());
  });
}

bool is_below(ClassTraits traits, int n, const Marks& lower, const Marks& upper, Watch& watch) {
  return with_set_for(n, [&](auto empty) {
    using G = Graph<decltype(empty)>;
    return poset_of<decltype(empty)>(traits, false, watch)->is_below(G(n, lower), G(n, upper));
  });
}

std::optional<Marks> between(int n, const Marks& lower, const Marks& upper, Watch& watch) {
  return with_set_for(n, [&](auto empty) -> std::optional<Marks> {
    using Set = decltype(empty);
    Graph<Set> top(n, upper);
    auto middle = Mpdags<Set>(watch).between(Graph<Set>(n, lower), top, top.vertices());
    if (!middle) return std::nullopt;
    return middle->difference(top);
  });
}

bool search(ClassTraits traits, const std::string& measure, int n, const Marks& a, const Marks& b,
            int upper, const Report& report, Watch& watch) {
  return with_set_for(n, [&](auto empty) {
    using Set = decltype(empty);
    Standing<Set> standing;
    if (upper >= 0) standing.upper = upper;
    standing.report = [&](int lower, const std::vector<Graph<Set>>& path) {
      Steps steps;
      for (size_t i = 1; i < path.size(); ++i) steps.push_back(path[i - 1].difference(path[i]));
      if (lower < kNoPath) report(lower, path.empty() ? std::nullopt : std::optional(steps));
    };
    run_search(traits, measure, Graph<Set>(n, a), Graph<Set>(n, b), standing, watch);
    return standing.upper < kNoPath;
  });
}

}  // namespace posetdist
