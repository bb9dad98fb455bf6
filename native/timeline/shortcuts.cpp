// A plan is a list of marks to toggle. It is followed by taking, again and again, the first mark
// that some cover toggles. A local search changes the plan, and keeps it if the path is no longer.
#include "timeline/shortcuts.hpp"

#include <optional>
#include <random>

#include "mpdag/mpdag_order.hpp"
#include "timeline/patterns.hpp"

namespace posetdist::timeline {
namespace {

// The order is tested by listing a bucket's DAGs, and a certificate refutes a formula on it.
constexpr int kMostChordVertices = 6;

template <class Set>
class ShortcutSearch {
 public:
  ShortcutSearch(Graph<Set> start, unsigned seed, Limits& limits)
      : graph_(std::move(start)), random_(seed), limits_(limits) {}

  Steps run(Steps path, size_t floor, long attempts) {
    for (long failures = 0; failures < attempts && path.size() > floor; ++failures) {
      Marks plan;
      for (const Marks& step : path) {
        plan.insert(plan.end(), step.begin(), step.end());
      }
      do {
        change(plan);
      } while (!plan.empty() && below(2) == 0);
      if (std::optional<Steps> found = follow(std::move(plan), path.size())) {
        failures = found->size() < path.size() ? 0 : failures;
        path = std::move(*found);
      }
    }
    return path;
  }

 private:
  size_t below(size_t count) { return random_() % count; }

  void insert(Marks& plan, const Marks& marks) {
    plan.insert(plan.begin() + below(plan.size() + 1), marks.begin(), marks.end());
  }

  // Every change keeps the parity of each mark, and so the end of the path.
  void change(Marks& plan) {
    Mark chosen = plan[below(plan.size())];
    size_t kind = below(8);
    if (kind == 0) {  // a detour: the edge may be undirected for a while, to form a bucket
      insert(plan, {{chosen.second, chosen.first}});
      insert(plan, {{chosen.second, chosen.first}});
      return;
    }
    auto stays = [&](Mark mark) {
      switch (kind) {
        case 1:
          return mark.first != chosen.first;
        case 2:
          return mark.second != chosen.second;
        case 3:
          return mark != chosen && mark != Mark{chosen.second, chosen.first};
        default:
          return mark != chosen;
      }
    };
    auto rest = std::stable_partition(plan.begin(), plan.end(), stays);
    Marks moved(rest, plan.end());
    plan.erase(rest, plan.end());
    if (kind <= 5 && below(2) == 0) {
      moved = without_detours(moved);
    }
    if (kind <= 3) {
      insert(plan, moved);
      return;
    }
    for (Mark mark : moved) {
      insert(plan, {mark});
    }
  }

  static Marks without_detours(const Marks& marks) {
    Marks odd;
    for (Mark mark : marks) {
      if (!take(odd, mark)) {
        odd.push_back(mark);
      }
    }
    return odd;
  }

  static bool take(Marks& marks, Mark mark) {
    auto place = std::find(marks.begin(), marks.end(), mark);
    if (place == marks.end()) {
      return false;
    }
    marks.erase(place);
    return true;
  }

  void toggle(const Marks& marks) {
    for (auto [u, v] : marks) {
      graph_.toggle(u, v);
    }
  }

  // Nothing, if the plan gets stuck or takes more than `most` steps.
  std::optional<Steps> follow(Marks plan, size_t most) {
    Steps steps;
    while (!plan.empty() && steps.size() < most) {
      Marks step;
      for (size_t i = 0; i < plan.size() && step.empty(); ++i) {
        limits_.poll(graph_.effort() / 8 + 10);
        step = cover_toggling(plan[i].first, plan[i].second);
      }
      if (step.empty()) {
        break;
      }
      toggle(step);
      for (Mark mark : step) {
        if (!take(plan, mark)) {
          plan.push_back(mark);  // it was not meant to change, so it must change back
        }
      }
      steps.push_back(std::move(step));
    }
    for (const Marks& step : steps) {
      toggle(step);
    }
    return plan.empty() ? std::optional(std::move(steps)) : std::nullopt;
  }

  bool is_still_mpdag(int u, int v) const {
    return each_new_pattern(graph_, u, v, [](const Pattern&) { return false; });
  }

  // The marks of a cover that toggles (u, v), or none.
  Marks cover_toggling(int u, int v) {
    if (graph_.siblings(u).intersects(graph_.siblings(v)) && graph_.has(u, v) == graph_.has(v, u)) {
      if (is_chord_cover(u, v)) {
        return {{u, v}, {v, u}};
      }
    }
    if (!graph_.has(v, u) && !graph_.siblings(v).empty()) {
      Set bucket = graph_.bucket(v);
      if (!bucket.has(u)) {
        return parent_cover(u, bucket);
      }
    }
    if (!crossed(graph_, u, v).empty()) {
      return {};
    }
    graph_.toggle(u, v);
    bool is_valid = is_still_mpdag(u, v);
    graph_.toggle(u, v);
    return is_valid ? Marks{{u, v}} : Marks{};
  }

  // A bucket's vertices share their parents. It can lose any, and gain any that no DAG has below
  // it.
  Marks parent_cover(int parent, const Set& bucket) const {
    Marks marks;
    if (graph_.has(parent, bucket.first()) || !graph_.possible_descendants(bucket).has(parent)) {
      for (int v : bucket) {
        marks.emplace_back(parent, v);
      }
    }
    return marks;
  }

  // The edge u -- v across u -- w -- v. Either arc alone is not above the graph without the edge,
  // so if the two graphs are MPDAGs and in order, nothing lies between.
  bool is_chord_cover(int u, int v) {
    Set bucket = graph_.bucket(u);
    if (bucket.count() > kMostChordVertices) {
      return false;
    }
    SmallGraph other(bucket.count());
    auto place = [&](int w) { return (bucket & Set::first_n(w)).count(); };
    for (int tail : bucket) {
      for (int head : graph_.out(tail) & bucket) {
        other.add(place(tail), place(head));
      }
    }
    SmallGraph now = other;
    other.toggle(place(u), place(v));
    other.toggle(place(v), place(u));
    return is_mpdag(other) && (graph_.has(u, v) ? is_mpdag_below(other, now, limits_)
                                                : is_mpdag_below(now, other, limits_));
  }

  Graph<Set> graph_;  // the start, except while a plan is followed
  std::mt19937 random_;
  Limits& limits_;
};

}  // namespace

Steps shortened(int n, const Marks& start, const Steps& path, size_t floor, long attempts,
                unsigned seed, Limits& limits) {
  for (const Marks& step : path) {
    for (auto [u, v] : step) {
      require_mark(n, u, v);
    }
  }
  return with_narrowest_set(n, [&](auto empty) {
    using Set = decltype(empty);
    return ShortcutSearch<Set>(Graph<Set>(n, start), seed, limits).run(path, floor, attempts);
  });
}

}  // namespace posetdist::timeline
