#include "cpdag/completion.hpp"

namespace posetdist {

std::optional<Marks> completion(const SparseGraph& graph, const Tiers& tiers) {
  // If an extension obeys the tiers, the latest tier that is left always has a possible sink.
  std::optional<Positions> extension = graph.extension_order(tiers.of_each(graph.n()), false);
  if (!extension) {
    return std::nullopt;
  }
  const Positions& position = *extension;
  std::vector<int> order(graph.n());
  for (int v = 0; v < graph.n(); ++v) {
    order[position[v]] = v;
  }
  auto is_earlier = [&](int u, int v) { return position[u] < position[v]; };

  std::vector<std::vector<int>> compelled(graph.n());  // sorted, as the parents are
  std::vector<int> parents;
  Marks toggles;
  for (int v : order) {
    parents.clear();
    for (Neighbour neighbour : graph.neighbours(v)) {
      if (is_earlier(neighbour.vertex, v)) {
        assert(neighbour.role != Role::child);
        if (!tiers.allow(neighbour.vertex, v)) {
          return std::nullopt;
        }
        parents.push_back(neighbour.vertex);
      }
    }
    if (parents.empty()) {
      continue;
    }
    int last = *std::max_element(parents.begin(), parents.end(), is_earlier);
    const std::vector<int>& inherited = compelled[last];
    auto is_shielded = [&](int u) { return u == last || graph.are_adjacent(u, last); };
    if (!tiers.is_earlier(last, v) &&
        std::includes(parents.begin(), parents.end(), inherited.begin(), inherited.end()) &&
        std::all_of(parents.begin(), parents.end(), is_shielded)) {
      compelled[v] = inherited;
    } else {
      compelled[v] = parents;
    }
    auto next_compelled = compelled[v].begin();
    for (auto [u, role] : graph.neighbours(v)) {
      bool is_compelled = next_compelled != compelled[v].end() && *next_compelled == u;
      next_compelled += is_compelled;
      if (is_earlier(u, v) && is_compelled != (role == Role::parent)) {
        toggles.emplace_back(v, u);
      }
    }
  }
  return toggles;
}

Steps completed_steps(int n, Marks dag, Steps steps, Limits& limits, const Tiers& tiers) {
  std::sort(dag.begin(), dag.end());
  Marks previous = dag;
  steps.insert(steps.begin(), Marks());
  for (Marks& step : steps) {
    limits.poll(10 * (n + dag.size()));
    dag = toggled(dag, step);
    Marks cpdag = toggled(dag, completion(SparseGraph(n, dag), tiers).value());
    step = toggled(previous, cpdag);
    previous = std::move(cpdag);
  }
  return steps;
}

}  // namespace posetdist
