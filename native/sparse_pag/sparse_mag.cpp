#include "sparse_pag/sparse_mag.hpp"

#include "core/sparse_graph.hpp"

namespace posetdist::pag {

std::vector<Edge> SparseMag::edges() const {
  std::vector<Edge> found;
  for (int u = 0; u < n(); ++u) {
    for (auto [v, kind] : around_[u]) {
      if (u < v) {
        found.push_back({u, v, kind});
      }
    }
  }
  return found;
}

void SparseMag::set(int u, int v, Kind kind) {
  for (Edge end : {Edge{u, v, kind}, Edge{v, u, mirrored(kind)}}) {
    std::vector<Neighbour>& list = around_[end.u];
    auto place = place_of(list, end.v);
    bool is_there = place != list.end() && place->vertex == end.v;
    if (is_there && kind == kAbsent) {
      list.erase(place);
    } else if (is_there) {
      place->kind = end.kind;
    } else if (kind != kAbsent) {
      list.insert(place, {end.v, end.kind});
    }
  }
}

std::optional<std::vector<int>> SparseMag::positions() const {
  std::vector<int> waiting(n()), order, position(n());
  for (int v = 0; v < n(); ++v) {
    for (Neighbour neighbour : around_[v]) {
      waiting[v] += neighbour.kind == kIn;
    }
    if (waiting[v] == 0) {
      order.push_back(v);
    }
  }
  for (size_t i = 0; i < order.size(); ++i) {
    position[order[i]] = static_cast<int>(i);
    for (auto [w, kind] : around_[order[i]]) {
      if (kind == kOut && --waiting[w] == 0) {
        order.push_back(w);
      }
    }
  }
  if (order.size() < position.size()) {
    return std::nullopt;
  }
  return position;
}

void SparseMag::close(Visited& found, Kind along, Limits& limits) const {
  for (size_t i = 0; i < found.size(); ++i) {
    limits.poll(1 + around_[found[i]].size());
    for (auto [w, kind] : around_[found[i]]) {
      if (kind == along) {
        found.add(w);
      }
    }
  }
}

// In an ancestral graph, an inducing path between vertices that are apart is bidirected.
bool SparseMag::has_inducing_path(int u, int v, Limits& limits) {
  within_.clear();
  within_.add(u);
  within_.add(v);
  close(within_, kIn, limits);
  reached_.clear();
  reached_.add(u);
  for (size_t i = 0; i < reached_.size(); ++i) {
    for (auto [w, kind] : around_[reached_[i]]) {
      if (kind == kLink && within_.has(w)) {
        reached_.add(w);
      }
    }
  }
  return reached_.has(v);
}

// Whether no almost directed cycle and no inducing path ends at v. The other end of such a path is
// a spouse of an ancestor of v, and a descendant of a spouse of v.
bool SparseMag::is_sound_at(int v, Limits& limits) {
  below_.clear();
  for (auto [w, kind] : around_[v]) {
    if (kind == kLink) {
      below_.add(w);
    }
  }
  if (below_.size() == 0) {
    return true;
  }
  close(below_, kOut, limits);
  if (below_.has(v)) {
    return false;
  }
  above_.clear();
  above_.add(v);
  close(above_, kIn, limits);
  for (int u : below_.listed()) {
    auto leads_above = [&](Neighbour w) { return w.kind == kLink && above_.has(w.vertex); };
    if (std::any_of(around_[u].begin(), around_[u].end(), leads_above) && !are_adjacent(u, v) &&
        has_inducing_path(u, v, limits)) {
      return false;
    }
  }
  return true;
}

bool SparseMag::is_valid(Limits& limits) {
  if (!positions()) {
    return false;
  }
  for (int v = 0; v < n(); ++v) {
    if (!is_sound_at(v, limits)) {
      return false;
    }
  }
  return true;
}

// A new cycle or inducing path has an end among the descendants of the new edge's heads.
bool SparseMag::can_add(int u, int v, Kind kind, Limits& limits) {
  if (kind == kIn) {
    return can_add(v, u, kOut, limits);
  }
  below_.clear();
  below_.add(v);
  if (kind == kLink) {
    below_.add(u);
  }
  close(below_, kOut, limits);
  if (kind == kOut && below_.has(u)) {
    return false;
  }
  std::vector<int> ends = below_.listed();
  set(u, v, kind);
  bool valid = std::all_of(ends.begin(), ends.end(), [&](int w) { return is_sound_at(w, limits); });
  set(u, v, kAbsent);
  return valid;
}

// Only the pair itself can become inseparable, and only if neither end was above the other.
bool SparseMag::can_delete(int u, int v, Limits& limits) {
  if (kind(u, v) != kLink) {
    return true;
  }
  set(u, v, kAbsent);
  bool valid = !has_inducing_path(u, v, limits);
  set(u, v, kLink);
  return valid;
}

// Whether a path ... w <-> u, v discriminates u: its colliders are parents of v, and it starts at a
// vertex that is not adjacent to v.
bool SparseMag::is_discriminated(int u, int v, Limits& limits) {
  reached_.clear();
  reached_.add(u);
  for (size_t i = 0; i < reached_.size(); ++i) {
    limits.poll(around_[reached_[i]].size());
    for (auto [w, joined] : around_[reached_[i]]) {
      if (w == v || !has_near_head(joined)) {
        continue;
      }
      if (i > 0 && !are_adjacent(w, v)) {
        return true;
      }
      if (joined == kLink && kind(w, v) == kOut) {
        reached_.add(w);
      }
    }
  }
  return false;
}

// Lemma 1 of Zhang and Spirtes (2005), which starts from a MAG with u -> v.
bool SparseMag::can_change_mark(int u, int v, Limits& limits) {
  limits.poll(around_[u].size());
  for (auto [w, joined] : around_[u]) {
    if (w != v && has_near_head(joined)) {
      Kind to_v = kind(w, v);
      if (to_v != kOut && !(joined == kLink && to_v == kLink)) {
        return false;
      }
    }
  }
  if (is_discriminated(u, v, limits)) {
    return false;
  }
  Kind old = kind(u, v);
  assert(has_far_head(old));
  set(u, v, kAbsent);
  bool allowed;
  if (old == kLink) {
    allowed = can_add(u, v, kOut, limits);
  } else {
    above_.clear();
    above_.add(v);
    close(above_, kIn, limits);
    allowed = !above_.has(u);
  }
  set(u, v, old);
  return allowed;
}

std::optional<SparseMag> member_of(int n, const Drawing& pag, const std::vector<int>& preferred) {
  SparseGraph marked(n, pag.marks);
  std::optional<Positions> position = marked.extension_order(preferred, true);
  if (!position) {
    return std::nullopt;
  }
  SparseMag mag(n);
  for (auto [u, v] : marked.oriented(*position).marks()) {
    mag.set(u, v, kOut);
  }
  for (auto [u, v] : pag.bidirected) {
    require_mark(n, u, v);
    mag.set(u, v, kLink);
  }
  return mag;
}

}  // namespace posetdist::pag
