#include "paths/order_search.hpp"

namespace posetdist {
namespace {

// The vertices that can be reached from `start`, with the arcs or against them, and within a set.
// Each comes after all those that it leads to.
std::vector<int> reach(const TwinDags& dags, int side, int start, bool downward,
                       const std::vector<char>& within, Limits& limits) {
  std::vector<int> finished;
  std::vector<char> seen(dags.n(), false);
  std::vector<std::pair<int, size_t>> stack{{start, 0}};
  while (!stack.empty()) {
    limits.poll(1);
    auto [v, next] = stack.back();
    if (next == dags.around(v).size()) {
      finished.push_back(v);
      stack.pop_back();
      continue;
    }
    ++stack.back().second;
    const TwinDags::Link& link = dags[dags.around(v)[next]];
    int other = link.other(v);
    if (link.head[side] == (downward ? other : v) && within[other] && !seen[other]) {
      seen[other] = true;
      stack.emplace_back(other, 0);
    }
  }
  return finished;
}

void add_arc(TwinDags& dags, int side, int tail, int head) {
  int link = dags.find_or_make(tail, head);
  if (!dags[link].is_edge(side)) {
    dags.move(side, link, head);
  }
  assert(dags[link].head[side] == head);
}

// Gives `heir` every parent of v, other than itself.
void share_parents(TwinDags& dags, int side, int v, int heir, Limits& limits) {
  limits.poll(5 * dags.around(v).size());
  for (int link : dags.around(v)) {
    if (dags[link].head[side] == v && dags[link].other(v) != heir) {
      add_arc(dags, side, dags[link].other(v), heir);
    }
  }
}

}  // namespace

OrderSearch::OrderSearch(const TwinDags& ends)
    : n_(ends.n()),
      movable_(ends.count_movable()),
      position_(n_, -1),
      top_(movable_),
      seen_(3 * n_) {
  for (int side : {0, 1}) {
    parents_[side].resize(n_);
    children_[side].resize(n_);
    for (int link = 0; link < ends.count_links(); ++link) {
      if (int head = ends[link].head[side]; head != TwinDags::kNone) {
        parents_[side][head].push_back(ends[link].other(head));
        children_[side][ends[link].other(head)].push_back(head);
        ++given_arcs_;
      }
    }
  }
}

std::vector<int> OrderSearch::topological_order(int side) const {
  std::vector<int> order;
  std::vector<int> waiting(movable_);
  for (int v = 0; v < movable_; ++v) {
    const std::vector<int>& parents = parents_[side][v];
    waiting[v] = std::count_if(parents.begin(), parents.end(), [&](int u) { return u < movable_; });
    if (waiting[v] == 0) {
      order.push_back(v);
    }
  }
  for (size_t next = 0; next < order.size(); ++next) {
    for (int child : children_[side][order[next]]) {
      if (--waiting[child] == 0) {
        order.push_back(child);
      }
    }
  }
  return order;
}

// The Bayes ball from v, given its predecessors, in each DAG.
void OrderSearch::find_parents(int v, std::vector<int>& found, Limits& limits) {
  found.clear();
  long found_stamp = ++stamp_;
  long visits = 0;
  for (int side : {0, 1}) {
    ++stamp_;
    auto enter = [&](const std::vector<int>& vertices, int from_parent) {
      visits += 1 + vertices.size();
      for (int u : vertices) {
        if (std::exchange(seen_[3 * u + from_parent], stamp_) != stamp_) {
          stack_.push_back(2 * u + from_parent);
        }
      }
    };
    enter(parents_[side][v], 0);
    enter(children_[side][v], 1);
    while (!stack_.empty()) {
      int u = stack_.back() / 2;
      bool from_parent = stack_.back() % 2;
      stack_.pop_back();
      bool is_given = position_[u] < position_[v];
      if (!is_given) {
        enter(children_[side][u], 1);
      } else if (std::exchange(seen_[3 * u + 2], found_stamp) != found_stamp) {
        found.push_back(u);
      }
      if (is_given == from_parent) {
        enter(parents_[side][u], 0);
      }
    }
  }
  work_left_ -= visits;
  limits.poll(visits);
}

long OrderSearch::adopt(const std::vector<int>& order, Limits& limits) {
  order_ = order;
  for (int place = 0; place < movable_; ++place) {
    position_[order_[place]] = place;
  }
  arcs_ = 0;
  for (int v : order_) {
    find_parents(v, top_[v], limits);
    arcs_ += top_[v].size();
    limits.require_memory(2 * sizeof(int) * arcs_);
  }
  return arcs_;
}

// Only the two vertices can change their parents, and only if they are adjacent.
void OrderSearch::swap_with_next(int place, Limits& limits) {
  int first = order_[place];
  int second = order_[place + 1];
  std::swap(order_[place], order_[place + 1]);
  std::swap(position_[first], position_[second]);
  work_left_ -= 1 + top_[second].size() / 4;
  limits.poll(1 + top_[second].size() / 4);
  if (std::find(top_[second].begin(), top_[second].end(), first) != top_[second].end()) {
    for (int v : {first, second}) {
      arcs_ -= top_[v].size();
      find_parents(v, top_[v], limits);
      arcs_ += top_[v].size();
    }
  }
}

void OrderSearch::slide(int v, int target, Limits& limits) {
  while (position_[v] != target) {
    swap_with_next(position_[v] - (position_[v] > target), limits);
  }
}

// Moves the vertex to a best place, chosen at random so that the search drifts across plateaus. It
// looks no further in a direction once that has become much worse.
void OrderSearch::settle(int v, Limits& limits) {
  constexpr int kMostLoss = 12;
  int home = position_[v];
  int best_place = home;
  long fewest = arcs_;
  uint64_t ties = 1;
  for (int step : {-1, 1}) {
    slide(v, home, limits);
    for (int place = home + step; place >= 0 && place < movable_; place += step) {
      slide(v, place, limits);
      if (arcs_ > fewest + kMostLoss || work_left_ < 0) {
        break;
      }
      ties = arcs_ < fewest ? 1 : ties + (arcs_ == fewest);
      if (arcs_ <= fewest && random() % ties == 0) {
        fewest = arcs_;
        best_place = place;
      }
    }
  }
  slide(v, best_place, limits);
}

// Settles the waiting vertices, and the neighbours of each whose move was a gain.
void OrderSearch::descend(Limits& limits) {
  while (!waiting_.empty() && work_left_ > 0) {
    std::swap(waiting_[random() % waiting_.size()], waiting_.back());
    int v = waiting_.back();
    waiting_.pop_back();
    long before = arcs_;
    if (v < movable_) {
      settle(v, limits);
    }
    for (int side = 0; side < 2 && arcs_ < before; ++side) {
      waiting_.insert(waiting_.end(), parents_[side][v].begin(), parents_[side][v].end());
      waiting_.insert(waiting_.end(), children_[side][v].begin(), children_[side][v].end());
    }
  }
  if (arcs_ <= best_arcs_) {
    best_arcs_ = arcs_;
    best_order_ = order_;
  }
}

void OrderSearch::start(Limits& limits) {
  for (int side : {0, 1}) {
    long arcs = adopt(topological_order(side), limits);
    if (side == 0 || arcs < best_arcs_) {
      best_arcs_ = arcs;
      best_order_ = order_;
    }
  }
}

// A round starts from one DAG's order or from the best one. It descends, and then kicks the
// order for as long as that now and then pays.
void OrderSearch::improve(long enough, long work, Limits& limits) {
  if (best_order_.empty()) {
    start(limits);
  }
  work_left_ = work;
  while (work_left_ > 0 && length() > enough && movable_ > 1) {
    if (!waiting_.empty()) {
      descend(limits);
    } else if (--kicks_left_ < 0) {
      int origin = random() % 3;
      adopt(origin == 2 ? best_order_ : topological_order(origin), limits);
      waiting_ = order_;
      kicks_left_ = movable_;
    } else {
      std::vector<int> before = order_;
      long arcs_before = arcs_;
      waiting_ = kick(limits);
      descend(limits);
      if (arcs_ > arcs_before) {
        adopt(before, limits);
        waiting_.clear();
      } else if (arcs_ < arcs_before) {
        kicks_left_ = movable_;
      }
    }
  }
}

// Moves a vertex to a random place, together with the vertices in between that one
// DAG ties to it. Returns those moved and their neighbours.
std::vector<int> OrderSearch::kick(Limits& limits) {
  int v = random() % movable_;
  int target = random() % movable_;
  bool forward = target < position_[v];
  const Lists& ties = (forward ? parents_ : children_)[random() % 2];
  auto is_between = [&](int u) {
    return forward ? target <= position_[u] && position_[u] < position_[v]
                   : position_[v] < position_[u] && position_[u] <= target;
  };
  std::vector<int> moved{v};
  ++stamp_;
  for (size_t next = 0; next < moved.size(); ++next) {
    for (int u : ties[moved[next]]) {
      if (is_between(u) && std::exchange(seen_[3 * u], stamp_) != stamp_) {
        moved.push_back(u);
      }
    }
  }
  std::sort(moved.begin(), moved.end(), [&](int x, int y) {
    return forward ? position_[x] > position_[y] : position_[x] < position_[y];
  });
  std::vector<int> touched = moved;
  for (int u : moved) {
    slide(u, target, limits);
    touched.insert(touched.end(), top_[u].begin(), top_[u].end());
  }
  work_left_ -= movable_;
  return touched;
}

// Chickering's (2002) step towards a DAG above: of the last vertex's descendants take the first in
// the order, and of its children the highest that leads there. Cover that arc, and reverse it.
void OrderSearch::make_sink(TwinDags& dags, int side, int v, Limits& limits) const {
  std::vector<char> remains(n_, false);
  for (int place = 0; place <= position_[v]; ++place) {
    remains[order_[place]] = true;
  }
  while (true) {
    std::vector<int> below = reach(dags, side, v, true, remains, limits);
    if (below.size() == 1) {
      return;
    }
    int first = *std::min_element(below.begin(), below.end(),
                                  [&](int x, int y) { return position_[x] < position_[y]; });
    std::vector<char> is_below(n_, false);
    for (int u : below) {
      is_below[u] = true;
    }
    // Between v and `first`, v is finished first, and next a vertex whose only parent there is v.
    int child = reach(dags, side, first, false, is_below, limits)[1];
    share_parents(dags, side, v, child, limits);
    share_parents(dags, side, child, v, limits);
    dags.move(side, dags.find(v, child), v);
    limits.poll(n_ / 16);
  }
}

std::vector<DagStep> OrderSearch::path(TwinDags dags, Limits& limits) {
  limits.require_memory(kBytesPerStep * length());
  adopt(best_order_, limits);
  for (int side : {0, 1}) {
    for (auto v = order_.rbegin(); v != order_.rend(); ++v) {
      make_sink(dags, side, *v, limits);
    }
    for (int v : order_) {
      limits.poll(10 * top_[v].size());
      for (int parent : top_[v]) {
        add_arc(dags, side, parent, v);
      }
    }
  }
  return dags.path();
}

}  // namespace posetdist
