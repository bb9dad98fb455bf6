#include "sparse_pag/completion.hpp"

#include <set>

namespace posetdist::pag {

Completion::Completion(int n) : around_(n), heads_(n), region_(n), reached_(n), firsts_(n) {}

Completion::Side* Completion::side(int u, int v) {
  auto place = place_of(around_[u], v);
  return place != around_[u].end() && place->vertex == v ? &*place : nullptr;
}

void Completion::remember(int u, int v) {
  Pair pair = ordered_pair(u, v);
  Side* now = side(pair.first, pair.second);
  earlier_.emplace_back(pair, now ? *now : Side{pair.second, kAbsent});
}

void Completion::set(int u, int v, Kind kind) {
  require_mark(static_cast<int>(around_.size()), u, v);
  remember(u, v);
  for (Edge end : {Edge{u, v, kind}, Edge{v, u, mirrored(kind)}}) {
    std::vector<Side>& list = around_[end.u];
    auto place = place_of(list, end.v);
    if (place != list.end() && place->vertex == end.v) {
      place = list.erase(place);
    }
    if (kind != kAbsent) {
      list.insert(place, {end.v, end.kind});
    }
    region_.add(end.u);
  }
}

// The end at u takes the MAG's mark.
void Completion::decide(int u, int v) {
  Side& near = *side(u, v);
  if (near.near_open) {
    near.near_open = side(v, u)->far_open = false;
    if (has_near_head(near.kind)) {
      heads_[u].push_back(v);
    }
    decided_at_.insert(decided_at_.end(), {u, v});
  }
}

bool Completion::any_apart(const std::vector<int>& vertices, int other) {
  return std::any_of(vertices.begin(), vertices.end(),
                     [&](int v) { return v != other && !side(other, v); });
}

// Returns whether the region grew.
bool Completion::close_region(Limits& limits) {
  size_t before = region_.size();
  for (size_t i = 0; i < region_.size(); ++i) {
    limits.poll(around_[region_[i]].size());
    for (const Side& edge : around_[region_[i]]) {
      if (edge.kind == kLink || !edge.near_head()) {
        region_.add(edge.vertex);
      }
    }
  }
  return region_.size() > before;
}

// Each edge at the region gets two circles, and then the heads of unshielded colliders.
void Completion::reopen_region(Limits& limits) {
  for (int v : region_.listed()) {
    heads_[v].clear();
    for (Side& edge : around_[v]) {
      if (v < edge.vertex || !region_.has(edge.vertex)) {
        remember(v, edge.vertex);
        Side& back = *side(edge.vertex, v);
        edge.near_open = edge.far_open = back.near_open = back.far_open = true;
      }
    }
  }
  std::vector<int> into;
  for (int v : region_.listed()) {
    into.clear();
    for (const Side& edge : around_[v]) {
      if (has_near_head(edge.kind)) {
        into.push_back(edge.vertex);
      }
    }
    for (int w : into) {
      limits.poll(around_[w].size());
      if (any_apart(into, w)) {
        decide(v, w);
      }
    }
  }
}

// Whether a path ... u, v, end discriminates v, where u is a collider and a parent of `end`.
bool Completion::is_discriminated(int u, int v, int end, Limits& limits) {
  reached_.clear();
  reached_.add(u);
  for (size_t i = 0; i < reached_.size(); ++i) {
    limits.poll(4 * heads_[reached_[i]].size());
    for (int x : heads_[reached_[i]]) {
      if (x == v || x == end) {
        continue;
      }
      Side* to_end = side(x, end);
      if (!to_end) {
        return true;
      }
      if (to_end->arc_out() && side(x, reached_[i])->near_head()) {
        reached_.add(x);
      }
    }
  }
  return false;
}

// Rules 1 to 4, for the circle at v on its edge to w.
void Completion::apply_head_rules(int v, int w, Limits& limits) {
  Kind kind = side(v, w)->kind;
  limits.poll(4 * std::min(around_[v].size(), around_[w].size()));
  if (any_apart(heads_[v], w)) {
    decide(v, w);
    decide(w, v);
    return;
  }
  std::vector<int> flanks;
  for (const Side& third : around_[around_[v].size() < around_[w].size() ? v : w]) {
    int u = third.vertex;
    Side* from_v = side(v, u);
    Side* from_w = from_v ? side(w, u) : nullptr;
    if (!from_w) {
      continue;
    }
    if ((from_w->arc_out() && from_v->near_head()) || (from_w->far_head() && from_v->arc_in())) {
      decide(v, w);
      return;
    }
    if (from_v->near_head() && from_w->near_open) {
      limits.poll(4 * flanks.size());
      if (any_apart(flanks, u)) {
        decide(v, w);
        return;
      }
      flanks.push_back(u);
    }
    if (from_w->arc_in() && from_v->far_head() && is_discriminated(u, v, w, limits)) {
      decide(v, w);
      decide(w, v);
      if (kind == kLink) {
        decide(v, u);
      }
      return;
    }
  }
}

// A decision is followed up at its own ends at once. Rule 4 reads further, hence the outer loop.
void Completion::find_heads(Limits& limits) {
  bool changed = true;
  while (changed) {
    changed = false;
    std::vector<int> due = region_.listed();
    while (!due.empty()) {
      decided_at_.clear();
      for (int v : due) {
        for (const Side& edge : around_[v]) {
          if (edge.near_open) {
            apply_head_rules(v, edge.vertex, limits);
          }
          if (edge.far_open) {
            apply_head_rules(edge.vertex, v, limits);
          }
        }
      }
      due.clear();
      std::copy_if(decided_at_.begin(), decided_at_.end(), std::back_inserter(due),
                   [&](int v) { return region_.has(v); });
      std::sort(due.begin(), due.end());
      due.erase(std::unique(due.begin(), due.end()), due.end());
      changed |= !due.empty();
    }
  }
}

// For each vertex, the w for which u -> w puts it below u, if no unshielded collider may form.
void Completion::find_firsts(int u, Limits& limits) {
  reached_.clear();
  std::vector<Mark> waiting;
  for (const Side& first : around_[u]) {
    if (!first.near_head()) {
      waiting.emplace_back(u, first.vertex);
      ++searches_;
    }
    while (!waiting.empty()) {
      auto [last, v] = waiting.back();
      waiting.pop_back();
      if (reached_.add(v)) {
        firsts_[v].clear();
      }
      if (firsts_[v].empty() || firsts_[v].back() != first.vertex) {
        firsts_[v].push_back(first.vertex);
      }
      limits.poll(2 * around_[v].size());
      for (Side& next : around_[v]) {
        if (next.search != searches_ && !next.near_head() && next.vertex != last &&
            !side(last, next.vertex)) {
          next.search = searches_;
          waiting.emplace_back(v, next.vertex);
        }
      }
    }
  }
}

// Rules 9 and 10. Of two edges that form no collider at a vertex, one leaves it.
bool Completion::is_forced_tail(int v, Limits& limits) {
  if (any_apart(firsts_[v], v)) {
    return true;
  }
  std::set<int> leading;
  for (int parent : heads_[v]) {
    if (reached_.has(parent) && side(v, parent)->arc_in()) {
      limits.poll(4 * firsts_[parent].size());
      leading.insert(firsts_[parent].begin(), firsts_[parent].end());
    }
  }
  leading.erase(v);
  std::vector<int> listed(leading.begin(), leading.end());
  return std::any_of(listed.begin(), listed.end(), [&](int w) {
    limits.poll(4 * listed.size());
    return any_apart(listed, w);
  });
}

// Rules 8 to 10: were u o-> v bidirected, u would have to be an ancestor of v.
void Completion::find_tails(Limits& limits) {
  std::vector<Mark> open;
  for (int v : region_.listed()) {
    for (const Side& edge : around_[v]) {
      if (edge.kind == kIn && edge.near_head() && edge.far_open) {
        open.emplace_back(edge.vertex, v);
      }
    }
  }
  std::sort(open.begin(), open.end());
  size_t before = 0;
  while (before != open.size()) {
    before = open.size();
    std::vector<Mark> left;
    int firsts_of = -1;
    for (auto [u, v] : open) {
      bool is_tail = false;
      bool has_other_way_in = false;  // a path to v ends with such an edge
      if (around_[u].size() == 1) {
        continue;  // each rule needs another edge at u
      }
      limits.poll(4 * around_[v].size());
      for (const Side& edge : around_[v]) {
        if (edge.vertex != u && !edge.far_head()) {
          has_other_way_in = true;
          Side* from_u = edge.arc_in() ? side(u, edge.vertex) : nullptr;
          is_tail |= from_u && from_u->arc_out();
        }
      }
      if (!is_tail && has_other_way_in) {
        if (firsts_of != u) {
          find_firsts(u, limits);
          firsts_of = u;
        }
        is_tail = is_forced_tail(v, limits);
      }
      if (is_tail) {
        decide(u, v);
      } else {
        left.emplace_back(u, v);
      }
    }
    open = std::move(left);
  }
}

Drawing Completion::changes() {
  std::stable_sort(earlier_.begin(), earlier_.end(),
                   [](const auto& x, const auto& y) { return x.first < y.first; });
  Drawing toggles;
  Pair last{-1, -1};
  for (const auto& [pair, old] : earlier_) {
    if (std::exchange(last, pair) == pair) {
      continue;
    }
    auto [u, v] = pair;
    Side now = side(u, v) ? *side(u, v) : Side{v, kAbsent};
    bool was = old.kind != kAbsent;
    bool is = now.kind != kAbsent;
    auto note = [](bool before, bool after, Marks& part, Mark mark) {
      if (before != after) {
        part.push_back(mark);
      }
    };
    note(was && !old.near_head(), is && !now.near_head(), toggles.marks, {u, v});
    note(was && !old.far_head(), is && !now.far_head(), toggles.marks, {v, u});
    note(was && old.near_open, is && now.near_open, toggles.circles, {u, v});
    note(was && old.far_open, is && now.far_open, toggles.circles, {v, u});
    note(old.near_head() && old.far_head(), now.near_head() && now.far_head(), toggles.bidirected,
         pair);
  }
  earlier_.clear();
  return toggles;
}

Drawing Completion::update(Limits& limits) {
  close_region(limits);
  do {  // the region must be closed in the new PAG too
    reopen_region(limits);
    find_heads(limits);
  } while (close_region(limits));
  find_tails(limits);
  region_.clear();
  return changes();
}

std::optional<std::pair<Drawing, bool>> read_pag(int n, Drawing given, Limits& limits) {
  auto sort_parts = [](Drawing& drawing) {
    for (Marks* part : {&drawing.marks, &drawing.bidirected, &drawing.circles}) {
      std::sort(part->begin(), part->end());
    }
  };
  std::optional<SparseMag> mag = member_of(n, given, std::vector<int>(n));
  if (!mag || !mag->is_valid(limits)) {
    return std::nullopt;
  }
  Completion completion(n);
  std::vector<Edge> edges = mag->edges();
  for (auto [u, v, kind] : edges) {
    completion.set(u, v, kind);
  }
  Drawing pag = completion.update(limits);
  sort_parts(pag);
  sort_parts(given);
  bool is_same = pag.marks == given.marks && pag.bidirected == given.bidirected &&
                 pag.circles == given.circles;
  // An edge with no head, and a pair that is joined twice, each leave a mark over.
  bool is_mag =
      given.circles.empty() && given.marks.size() + given.bidirected.size() == edges.size();
  if (!is_same && !is_mag) {
    return std::nullopt;
  }
  return std::pair(std::move(pag), is_same);
}

}  // namespace posetdist::pag
