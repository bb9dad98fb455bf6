#include "core/sparse_graph.hpp"

#include <numeric>
#include <queue>

namespace posetdist {

Sparse::Sparse(int n, const Marks& marks) : starts_(n + 1) {
  std::vector<uint64_t> ends;
  ends.reserve(2 * marks.size());
  for (auto [u, v] : marks) {
    if (u < 0 || v < 0 || u >= n || v >= n || u == v) throw std::invalid_argument("bad mark");
    ends.push_back(uint64_t(u) << 33 | uint64_t(v) << 2 | child);
    ends.push_back(uint64_t(v) << 33 | uint64_t(u) << 2 | parent);
  }
  std::sort(ends.begin(), ends.end());
  links_.reserve(ends.size());
  for (size_t i = 0; i < ends.size(); ++i) {
    if (i > 0 && ends[i] >> 2 == ends[i - 1] >> 2) {
      links_.back().role = Role(links_.back().role | (ends[i] & 3));
    } else {
      links_.push_back({int(ends[i] >> 2 & 0x7fffffff), Role(ends[i] & 3)});
      ++starts_[(ends[i] >> 33) + 1];
    }
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

Sparse::Role Sparse::role(int of, int to) const {
  Links around = links(to);
  const Link* found = std::lower_bound(around.first, around.last, of,
                                       [](const Link& link, int v) { return link.vertex < v; });
  return found != around.last && found->vertex == of ? found->role : none;
}

Marks Sparse::marks() const {
  Marks found;
  for (int u = 0; u < n(); ++u) {
    for (Link link : links(u)) {
      if (link.role & child) found.emplace_back(u, link.vertex);
    }
  }
  return found;
}

std::optional<std::vector<int>> Sparse::order(const std::vector<int>& place,
                                              bool ignore_arcs) const {
  std::vector<int> when(n(), -1), children(n()), around;
  std::vector<char> queued(n(), true);
  std::priority_queue<std::pair<int, int>> queue;
  for (int v = 0; v < n(); ++v) {
    queue.emplace(place[v], v);
    for (Link link : links(v)) children[v] += link.role == child && !ignore_arcs;
  }
  auto counts = [&](Link link) {
    return when[link.vertex] < 0 && (link.role == sibling || !ignore_arcs);
  };
  // A pair that last kept a vertex from being a sink usually still does, which spares a hub's list.
  std::vector<Mark> obstacle(n(), {-1, -1});
  auto can_be_sink = [&](int v) {
    auto [x, y] = obstacle[v];
    if (children[v] || (x >= 0 && when[x] < 0 && when[y] < 0)) return false;
    for (Link u : links(v)) {
      if (u.role != sibling || !counts(u)) continue;
      for (Link w : links(v)) {
        if (w.vertex == u.vertex || !counts(w) || role(w.vertex, u.vertex)) continue;
        obstacle[v] = {u.vertex, w.vertex};
        return false;
      }
    }
    return true;
  };
  int left = n();
  while (!queue.empty()) {
    int v = queue.top().second;
    queue.pop();
    queued[v] = false;
    if (!can_be_sink(v)) continue;
    when[v] = --left;
    for (Link link : links(v)) {
      if (!counts(link)) continue;
      children[link.vertex] -= link.role == parent;
      if (!queued[link.vertex]) queue.emplace(place[link.vertex], link.vertex);
      queued[link.vertex] = true;
    }
  }
  return left ? std::nullopt : std::optional(std::move(when));
}

Sparse Sparse::oriented(const std::vector<int>& place) const {
  Sparse dag = *this;
  for (int v = 0; v < n(); ++v) {
    for (int i = starts_[v]; i < starts_[v + 1]; ++i) {
      Link& link = dag.links_[i];
      if (link.role == sibling) link.role = place[link.vertex] < place[v] ? parent : child;
    }
  }
  return dag;
}

// Chickering's (1995) labelling of the compelled arcs.
std::optional<Marks> completion(const Sparse& graph) {
  int n = graph.n();
  auto place = graph.order(std::vector<int>(n), false);
  if (!place) return std::nullopt;
  std::vector<int> order(n);
  for (int v = 0; v < n; ++v) order[(*place)[v]] = v;
  std::vector<std::vector<int>> compelled(n);
  std::vector<int> parents;
  Marks toggles;
  for (int v : order) {
    parents.clear();
    for (auto link : graph.links(v)) {
      if ((*place)[link.vertex] < (*place)[v]) parents.push_back(link.vertex);
    }
    if (parents.empty()) continue;
    int last = *std::max_element(parents.begin(), parents.end(),
                                 [&](int x, int y) { return (*place)[x] < (*place)[y]; });
    const auto& inherited = compelled[last];
    bool unforced =
        std::includes(parents.begin(), parents.end(), inherited.begin(), inherited.end()) &&
        std::all_of(parents.begin(), parents.end(),
                    [&](int u) { return u == last || graph.role(u, last); });
    compelled[v] = unforced ? inherited : parents;
    for (int u : parents) {
      bool directed = std::binary_search(compelled[v].begin(), compelled[v].end(), u);
      if (directed == (graph.role(u, v) == Sparse::sibling)) toggles.emplace_back(v, u);
    }
  }
  return toggles;
}

Marks toggled(const Marks& sorted, Marks toggles) {
  std::sort(toggles.begin(), toggles.end());
  Marks result;
  std::set_symmetric_difference(sorted.begin(), sorted.end(), toggles.begin(), toggles.end(),
                                std::back_inserter(result));
  return result;
}

std::vector<Marks> completed_steps(int n, Marks dag, std::vector<Marks> steps, Watch& watch) {
  std::sort(dag.begin(), dag.end());
  Marks last = dag;
  steps.insert(steps.begin(), Marks());
  for (Marks& step : steps) {
    watch.poll(10 * (n + dag.size()));
    dag = toggled(dag, step);
    Marks cpdag = toggled(dag, completion(Sparse(n, dag)).value());
    step = toggled(last, cpdag);
    last = std::move(cpdag);
  }
  return steps;
}

// Kosaraju's algorithm.
std::vector<std::vector<int>> blocks(const Sparse& a, const Sparse& b) {
  std::vector<int> finished, stack;
  std::vector<char> seen(a.n());
  auto push_unseen = [&](int v, Sparse::Role role) {
    for (const Sparse* dag : {&a, &b}) {
      for (auto link : dag->links(v)) {
        if (link.role == role && !seen[link.vertex]) stack.push_back(link.vertex);
      }
    }
  };
  for (int root = 0; root < a.n(); ++root) {
    for (stack = {root}; !stack.empty();) {
      int v = stack.back();
      stack.pop_back();
      if (v < 0) finished.push_back(~v);
      if (v < 0 || seen[v]) continue;
      seen[v] = true;
      stack.push_back(~v);
      push_unseen(v, Sparse::child);
    }
  }
  std::vector<std::vector<int>> found;
  seen.assign(a.n(), false);
  for (auto root = finished.rbegin(); root != finished.rend(); ++root) {
    if (seen[*root]) continue;
    auto& block = found.emplace_back();
    for (stack = {*root}; !stack.empty();) {
      int v = stack.back();
      stack.pop_back();
      if (seen[v]) continue;
      seen[v] = true;
      block.push_back(v);
      push_unseen(v, Sparse::parent);
    }
    std::sort(block.begin(), block.end());
  }
  return found;
}

}  // namespace posetdist
