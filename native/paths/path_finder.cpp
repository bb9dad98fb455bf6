#include "paths/path_finder.hpp"

#include "paths/obstacles.hpp"
#include "paths/path_attempt.hpp"

namespace posetdist {

PathFinder::PathFinder(const SparseGraph& a, const SparseGraph& b, const std::vector<int>& block,
                       Turn turn)
    : turn_(turn) {
  for (int v : block) {
    number(v);
  }
  Marks arcs[2];
  for (int side : {0, 1}) {
    for (int v : block) {
      for (auto [u, role] : (side == 0 ? a : b).neighbours(v)) {
        if (role == Role::parent) {
          arcs[side].emplace_back(number(u), number(v));
        }
      }
    }
  }
  ends_ = TwinDags(original_.size(), block.size());
  for (int side : {0, 1}) {
    for (auto [u, v] : arcs[side]) {
      ends_.set(side, ends_.find_or_make(u, v), v);
    }
  }
  while (salts_.size() < original_.size()) {
    salts_.push_back({random()});
  }
}

int PathFinder::number(int vertex) {
  auto [entry, is_new] = numbers_.try_emplace(vertex, original_.size());
  if (is_new) {
    original_.push_back(vertex);
  }
  return entry->second;
}

// In local numbers, and without the pairs that are not the block's to toggle.
Pairs PathFinder::owned(const Pairs& extras) const {
  Pairs local;
  for (auto [first, second] : extras) {
    auto u = numbers_.find(first);
    auto v = numbers_.find(second);
    if (u != numbers_.end() && v != numbers_.end() && u != v &&
        ends_.is_movable(std::min(u->second, v->second))) {
      local.emplace_back(u->second, v->second);
    }
  }
  return local;
}

std::vector<int> PathFinder::obstacle(const Pairs& extras, int tries, Limits& limits) {
  std::vector<int> vertices = find_obstacle(ends_, owned(extras), tries, random(), limits);
  for (int& v : vertices) {
    v = original_[v];
  }
  return vertices;
}

uint64_t PathFinder::random() { return hash_word(random_state_ += 0x9e3779b97f4a7c15); }

// Each end of the pair, and the vertices of a short random walk from it.
void PathFinder::salt_near(Pair trouble, std::vector<Salt>& salts) {
  for (int v : {trouble.first, trouble.second}) {
    for (int left = random() % 4; left >= 0; --left) {
      uint64_t value = random();
      salts[v] = {value, value >> 63 == 1};
      const std::vector<int>& links = ends_.around(v);
      if (!links.empty()) {
        v = ends_[links[random() % links.size()]].other(v);
      }
    }
  }
}

// A large block has many places at which an attempt can go wrong, so starting afresh would rarely
// get them all right. This is a local search: it varies the best attempt where that had trouble.
std::optional<std::vector<DagStep>> PathFinder::greedily(const Pairs& extras, long longest,
                                                         int attempts, Limits& limits) {
  Pairs local = owned(extras);
  troubles_.clear();
  std::optional<PathAttempt> best;
  std::vector<Salt> salts = salts_;
  // With many troubles and no gains, as in a dense block, it is unlikely to get rid of them all.
  // Many is relative to the block's size.
  constexpr int kVerticesPerTrouble = 64;
  const long full_patience =
      long{attempts} * std::max(1, ends_.count_movable() / kVerticesPerTrouble);
  long patience = full_patience;
  long tolerated = longest + longest / 16;  // an attempt a little too long is a good one to vary
  for (int count = 0; count < attempts && patience > 0; ++count) {
    PathAttempt attempt(ends_, turn_ == Turn::anywhere, salts, limits);
    bool is_short = attempt.run(local, best ? best->length() : tolerated);
    patience -= static_cast<long>((best ? *best : attempt).troubles().size());
    if (is_short) {
      if (!best || attempt.length() < best->length()) {
        patience = full_patience;
      }
      best.emplace(std::move(attempt));
      salts_ = salts;
    } else if (!best) {
      if (attempt.troubles().empty()) {
        return std::nullopt;  // the extras alone make it too long
      }
      for (Pair trouble : attempt.troubles()) {
        salt_near(trouble, salts);
      }
      continue;
    }
    const Pairs& troubles = best->troubles();
    if (troubles.empty()) {
      break;
    }
    salts = salts_;
    for (size_t left = 1 + troubles.size() / 8; left > 0; --left) {
      salt_near(troubles[random() % troubles.size()], salts);
    }
  }
  if (!best) {
    return std::nullopt;
  }
  for (auto [u, v] : best->troubles()) {
    troubles_.push_back(ordered_pair(original_[u], original_[v]));
  }
  if (best->length() > longest) {
    return std::nullopt;
  }
  return best->path();
}

std::optional<std::vector<DagStep>> PathFinder::by_orders(long extras, long longest, int attempts,
                                                          Limits& limits) {
  constexpr long kWorkPerAttempt = 100;  // for each pair in use
  if (!orders_) {
    orders_.emplace(ends_);
  }
  long enough = 2 * extras;
  for (int link = 0; link < ends_.count_links(); ++link) {
    enough += ends_[link].is_edge(0) != ends_[link].is_edge(1);
  }
  orders_->improve(enough, kWorkPerAttempt * attempts * ends_.count_links(), limits);
  if (orders_->length() > longest) {
    return std::nullopt;
  }
  return orders_->path(ends_, limits);
}

std::optional<std::vector<DagStep>> PathFinder::find(const Pairs& extras, long longest,
                                                     int attempts, Limits& limits) {
  std::optional<std::vector<DagStep>> steps =
      turn_ == Turn::at_top ? by_orders(extras.size(), longest, attempts, limits)
                            : greedily(extras, longest, attempts, limits);
  if (!steps) {
    return std::nullopt;
  }
  for (DagStep& step : *steps) {
    step.arc = {original_[step.arc.first], original_[step.arc.second]};
    for (Mark& arc : step.reversals) {
      arc = {original_[arc.first], original_[arc.second]};
    }
  }
  return steps;
}

}  // namespace posetdist
