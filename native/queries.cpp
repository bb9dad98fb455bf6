#include "queries.hpp"

#include "core/astar.hpp"
#include "core/bidirectional_search.hpp"
#include "cpdag/cpdag_poset.hpp"
#include "cpdag/seed_cuts.hpp"
#include "mpdag/cover_cache.hpp"
#include "mpdag/mpdag_poset.hpp"
#include "mpdag/unit_step_poset.hpp"

namespace posetdist {
namespace {

constexpr long kMostUnitStepExpansions = 200;

struct EnoughCovers {};

template <class Set>
std::unique_ptr<Poset<Set>> make_poset(ClassTraits traits, Limits& limits) {
  switch (traits.family) {
    case Family::cpdag:
      return std::make_unique<CpdagPoset<Set>>(traits.forest, traits.tiers, limits);
    case Family::mpdag:
      if (traits.forest) {
        return std::make_unique<UnitStepPoset<Set>>(true, limits);
      }
      return std::make_unique<MpdagPoset<Set>>(limits);
    case Family::pag:
    case Family::subgraph:
      break;
  }
  throw std::invalid_argument("this family has no search by marks");
}

PathShape shape_for(ClassTraits traits, Measure measure) {
  if (measure == Measure::up_down) {
    return PathShape::up_down;
  }
  // Both polytree classes are lower semimodular, so a down-up path is shortest.
  if (measure == Measure::down_up || traits.forest) {
    return PathShape::down_up;
  }
  return PathShape::any;
}

// A unit step changes one mark, so SHD2 is a lower bound.
template <class Set>
void search_unit_steps(bool forest, PathShape shape, const Graph<Set>& a, const Graph<Set>& b,
                       DistanceBounds<Set>& bounds, Limits& limits, long most_expansions = -1) {
  UnitStepPoset<Set> poset(forest, limits);
  auto shd2 = [&](const Graph<Set>& graph, PathShape) {
    int differing = 0;
    for (int v = 0; v < graph.n(); ++v) {
      differing += (graph.out(v) ^ b.out(v)).count();
    }
    return differing;
  };
  AStar<Set>(poset, b, shd2, false).run(a, shape, bounds, most_expansions);
}

template <class Set>
void search_cpdags(ClassTraits traits, PathShape shape, const Graph<Set>& a, const Graph<Set>& b,
                   DistanceBounds<Set>& bounds, Limits& limits) {
  CpdagPoset<Set> poset(traits.forest, traits.tiers, limits);
  auto lower_bound = [&](const Graph<Set>& graph, PathShape along) {
    return cpdag_lower_bound(graph, b, along, limits);
  };
  AStar<Set>(poset, b, lower_bound, true).run(a, shape, bounds);
}

template <class Set>
void search_mpdags(PathShape shape, const Graph<Set>& a, const Graph<Set>& b,
                   DistanceBounds<Set>& bounds, Limits& limits) {
  if (shape == PathShape::any) {
    // Unit steps are covers too, and a short path of them lets the exact search stop sooner. Their
    // lower bound says nothing about the model distance, and is dropped.
    DistanceBounds<Set> pseudo;
    pseudo.upper = bounds.upper;
    pseudo.report = [&](int, const Path<Set>& path) {
      if (!path.empty()) {
        bounds.offer(path);
      }
    };
    search_unit_steps(false, shape, a, b, pseudo, limits, kMostUnitStepExpansions);
  }
  MpdagPoset<Set> poset(limits);
  if constexpr (std::is_same_v<Set, SmallSet>) {
    if (a.n() <= kMostPackedVertices) {
      CoverCache cached(poset);
      BidirectionalSearch<Set>(cached, a, b, bounds).run(shape);
      return;
    }
  }
  BidirectionalSearch<Set>(poset, a, b, bounds).run(shape);
}

template <class Set>
void close_bounds(ClassTraits traits, Measure measure, const Graph<Set>& a, const Graph<Set>& b,
                  DistanceBounds<Set>& bounds, Limits& limits) {
  PathShape shape = shape_for(traits, measure);
  switch (traits.family) {
    case Family::cpdag:
      search_cpdags(traits, shape, a, b, bounds, limits);
      return;
    case Family::mpdag:
      if (traits.forest || measure == Measure::pseudo) {
        search_unit_steps(traits.forest, shape, a, b, bounds, limits);
      } else {
        search_mpdags(shape, a, b, bounds, limits);
      }
      return;
    case Family::pag:
    case Family::subgraph:
      break;
  }
  throw std::invalid_argument("this family has no search by marks");
}

template <class Set>
std::optional<Steps> steps_of(const Path<Set>& path) {
  if (path.empty()) {
    return std::nullopt;
  }
  Steps steps;
  for (size_t i = 1; i < path.size(); ++i) {
    steps.push_back(path[i - 1].difference(path[i]));
  }
  return steps;
}

}  // namespace

Steps covers(ClassTraits traits, int n, const Marks& marks, bool upward, size_t most,
             Limits& limits) {
  traits.tiers.require_size(n);
  std::set<Marks> found;
  try {
    with_narrowest_set(n, [&](auto empty) {
      using Set = decltype(empty);
      Graph<Set> graph(n, marks);
      make_poset<Set>(traits, limits)->covers(graph, upward, [&](const Graph<Set>& cover) {
        found.insert(graph.difference(cover));
        if (found.size() > most) {
          throw EnoughCovers();
        }
      });
    });
  } catch (const EnoughCovers&) {
    assert(found.size() == most + 1);
  }
  return Steps(found.begin(), found.end());
}

bool is_below(ClassTraits traits, int n, const Marks& lower, const Marks& upper, Limits& limits) {
  return with_narrowest_set(n, [&](auto empty) {
    using Set = decltype(empty);
    return make_poset<Set>(traits, limits)->is_below(Graph<Set>(n, lower), Graph<Set>(n, upper));
  });
}

std::optional<Marks> between(int n, const Marks& lower, const Marks& upper, Limits& limits) {
  return with_narrowest_set(n, [&](auto empty) -> std::optional<Marks> {
    using Set = decltype(empty);
    Graph<Set> bottom(n, lower);
    Graph<Set> top(n, upper);
    std::optional<Graph<Set>> middle = MpdagPoset<Set>(limits).between(bottom, top, top.vertices());
    if (!middle) {
      return std::nullopt;
    }
    return middle->difference(top);
  });
}

bool search(ClassTraits traits, Measure measure, int n, const Marks& a, const Marks& b, int upper,
            const Listener& listener, Limits& limits) {
  traits.tiers.require_size(n);
  return with_narrowest_set(n, [&](auto empty) {
    using Set = decltype(empty);
    DistanceBounds<Set> bounds;
    if (upper >= 0) {
      bounds.upper = upper;
    }
    bounds.report = [&](int lower, const Path<Set>& path) {
      if (lower < kNoPath) {
        listener(lower, steps_of(path));
      }
    };
    close_bounds(traits, measure, Graph<Set>(n, a), Graph<Set>(n, b), bounds, limits);
    return bounds.upper < kNoPath;
  });
}

}  // namespace posetdist
