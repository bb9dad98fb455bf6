#include "timeline/path_search.hpp"

namespace posetdist::timeline {

PathSearch::PathSearch(Ends ends) : ends_(std::move(ends)), formula_(ends_), adjacent_(ends_.n) {
  for (Marks* marks : {&ends_.a, &ends_.b}) {
    std::sort(marks->begin(), marks->end());
    for (auto [u, v] : *marks) {
      require_mark(ends_.n, u, v);
      adjacent_[u].insert(v);
      adjacent_[v].insert(u);
    }
  }
  forced_ = toggled(ends_.a, ends_.b);
}

// The patterns on three vertices that include both of the mark's.
void PathSearch::state_triples(Mark mark, Limits& limits) {
  auto [u, v] = mark;
  std::set<int> around = adjacent_[u];
  around.insert(adjacent_[v].begin(), adjacent_[v].end());
  for (int w : around) {
    if (w == u || w == v) {
      continue;
    }
    bool is_triangle = adjacent_[u].count(w) != 0 && adjacent_[v].count(w) != 0;
    Pattern pattern{Kind::meek1, {u, v, w}};
    std::vector<int>& at = pattern.vertices;
    std::sort(at.begin(), at.end());
    do {
      for (Kind kind : {Kind::meek1, Kind::cycle, Kind::across}) {
        bool first_is_middle = adjacent_[at[0]].count(at[1]) && adjacent_[at[0]].count(at[2]);
        if (is_triangle || (kind == Kind::meek1 && first_is_middle)) {
          pattern.kind = kind;
          formula_.forbid(pattern, limits);
        }
      }
    } while (std::next_permutation(at.begin(), at.end()));
  }
}

// Follows the toggles, and forbids what they run into.
bool PathSearch::meets_patterns(const Marks& toggles, Limits& limits) {
  std::set<Pattern> found;
  with_narrowest_set(ends_.n, [&](auto empty) {
    Graph<decltype(empty)> graph(ends_.n, ends_.a);
    for (auto [u, v] : toggles) {
      limits.poll(graph.effort());
      for (int w : crossed(graph, u, v)) {
        found.insert({Kind::across, {u, v, w}});
      }
      graph.toggle(u, v);
      each_new_pattern(graph, u, v, [&](const Pattern& pattern) {
        found.insert(pattern);
        return true;
      });
    }
  });
  for (const Pattern& pattern : found) {
    if (!formula_.forbid(pattern, limits)) {
      throw std::logic_error("a path ran into a pattern that was forbidden");
    }
    met_.insert(pattern);
  }
  return !found.empty();
}

// A minimal part of the core, found in a formula of its own patterns alone. Marks with extras are
// the first to be dropped, as a cut without them holds however much they get.
PathSearch::Obstacle PathSearch::shrunk(const std::set<Mark>& core, Limits& limits) const {
  Formula local(ends_);
  local.spend(extras_, {});
  for (const Pattern& pattern : formula_.patterns_within(core)) {
    local.forbid(pattern, limits);
  }
  Marks order(core.begin(), core.end());
  std::stable_partition(order.begin(), order.end(), [&](Mark mark) { return extras_.count(mark); });
  std::set<Mark> kept = core;
  for (Mark candidate : order) {
    if (kept.count(candidate) == 0) {
      continue;
    }
    std::set<Mark> free{candidate};
    std::set_difference(core.begin(), core.end(), kept.begin(), kept.end(),
                        std::inserter(free, free.end()));
    if (!local.solve(free, limits)) {
      kept = local.core();
    }
  }
  std::vector<NamedPattern> named;
  for (const Pattern& pattern : local.patterns_within(kept)) {
    named.emplace_back(kKindNames[static_cast<int>(pattern.kind)], pattern.vertices);
  }
  return {Marks(kept.begin(), kept.end()), named};
}

std::pair<Marks, std::vector<PathSearch::Obstacle>> PathSearch::check(const Extras& extras,
                                                                      Limits& limits) {
  Marks changing = forced_;
  for (auto [mark, extra] : extras) {
    auto [u, v] = mark;
    require_mark(ends_.n, u, v);
    adjacent_[u].insert(v);
    adjacent_[v].insert(u);
    changing.push_back(mark);
  }
  std::vector<std::pair<Mark, int>> altered;
  std::set_symmetric_difference(extras.begin(), extras.end(), extras_.begin(), extras_.end(),
                                std::back_inserter(altered));
  extras_ = extras;
  formula_.spend(extras, changing);
  if (std::exchange(is_first_check_, false)) {
    for (Mark mark : forced_) {
      state_triples(mark, limits);
    }
  }
  for (auto [mark, extra] : altered) {
    state_triples(mark, limits);
  }
  for (const Pattern& pattern : met_) {
    formula_.forbid(pattern, limits);
  }

  std::vector<Obstacle> obstacles;
  std::set<Mark> free;
  while (true) {
    if (!formula_.solve(free, limits)) {
      obstacles.push_back(shrunk(formula_.core(), limits));
      free.insert(obstacles.back().first.begin(), obstacles.back().first.end());
    } else if (!obstacles.empty()) {
      return {{}, obstacles};
    } else if (Marks toggles = formula_.toggles(); !meets_patterns(toggles, limits)) {
      return {toggles, {}};
    }
  }
}

}  // namespace posetdist::timeline
