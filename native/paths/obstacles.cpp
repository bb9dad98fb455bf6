#include "paths/obstacles.hpp"

#include <array>
#include <bitset>

namespace posetdist {
namespace {

constexpr int kMostVertices = 15;
using Subset = uint32_t;

Subset only(int v) { return Subset{1} << v; }
int count(Subset subset) { return __builtin_popcount(subset); }
int lowest(Subset subset) { return __builtin_ctz(subset); }

// The two DAGs on a few vertices, and the pairs that a DAG above both may have.
class Sample {
 public:
  int size() const { return static_cast<int>(vertices_.size()); }
  int vertex(int i) const { return vertices_[i]; }
  bool has(int v) const { return std::count(vertices_.begin(), vertices_.end(), v) > 0; }

  void add(const TwinDags& dags, int v) {
    int last = size();
    for (int i = 0; i < last; ++i) {
      int link = dags.find(vertices_[i], v);
      if (link == TwinDags::kNone) {
        continue;
      }
      allowed_[i] |= only(last);
      allowed_[last] |= only(i);
      for (int side : {0, 1}) {
        if (dags[link].is_edge(side)) {
          auto [tail, head] = dags[link].head[side] == v ? Mark{i, last} : Mark{last, i};
          parents_[side][head] |= only(tail);
          children_[side][tail] |= only(head);
        }
      }
    }
    movable_ |= dags.is_movable(v) ? only(last) : 0;
    vertices_.push_back(v);
  }

  bool has_path(Subset within, Limits& limits) {
    failed_.reset();
    return can_order(within, within, limits);
  }

  // Each vertex, and each toggle that a cut must allow for, makes its refutation dearer.
  int cost(Subset within) const {
    int total = 0;
    for (Subset left = within; left; left &= left - 1) {
      int v = lowest(left);
      Subset first = parents_[0][v] | children_[0][v];
      Subset second = parents_[1][v] | children_[1][v];
      total += 6 + count(allowed_[v] & ~first & within) + count(allowed_[v] & ~second & within);
    }
    return total;
  }

 private:
  using Rows = std::array<Subset, kMostVertices>;

  // The parents that v needs when it comes right after `given`, by the Bayes ball.
  Subset blanket(int side, int v, Subset given, Subset within) const {
    Subset from_child = 0;
    Subset from_parent = 0;
    Subset rising = only(v);
    Subset falling = only(v);
    while (rising | falling) {
      Subset above = 0;
      Subset below = 0;
      for (; rising; rising &= rising - 1) {
        above |= parents_[side][lowest(rising)];
      }
      for (; falling; falling &= falling - 1) {
        below |= children_[side][lowest(falling)];
      }
      above &= within & ~from_child;
      below &= within & ~from_parent;
      from_child |= above;
      from_parent |= below;
      rising = (above & ~given) | (below & given);
      falling = (above | below) & ~given;
    }
    return (from_child | from_parent) & given;
  }

  // Chooses the order from its end. A vertex that needs one parent at most is in nobody's way.
  bool can_order(Subset unplaced, Subset within, Limits& limits) {
    if ((unplaced & movable_) == 0) {
      return true;
    }
    if (failed_[unplaced]) {
      return false;
    }
    failed_[unplaced] = true;
    limits.poll(5 * count(unplaced));
    Subset candidates = 0;
    for (Subset left = unplaced & movable_; left; left &= left - 1) {
      int v = lowest(left);
      Subset rest = unplaced & ~only(v);
      Subset parents = blanket(0, v, rest, within);
      if ((parents & ~allowed_[v]) == 0) {
        parents |= blanket(1, v, rest, within);
      }
      if ((parents & ~allowed_[v]) != 0) {
        continue;
      }
      if (count(parents) <= 1) {
        return can_order(rest, within, limits);
      }
      candidates |= only(v);
    }
    for (; candidates; candidates &= candidates - 1) {
      if (can_order(unplaced & ~only(lowest(candidates)), within, limits)) {
        return true;
      }
    }
    return false;
  }

  std::vector<int> vertices_;
  Rows parents_[2] = {};
  Rows children_[2] = {};
  Rows allowed_ = {};
  Subset movable_ = 0;
  std::bitset<1 << kMostVertices> failed_;
};

}  // namespace

// Each try grows a connected set at random and, if that has no path, drops what it can.
std::vector<int> find_obstacle(TwinDags dags, const Pairs& extras, int tries, uint64_t seed,
                               Limits& limits) {
  for (auto [u, v] : extras) {
    dags.find_or_make(u, v);
  }
  auto random_below = [&](size_t bound) { return hash_word(seed += 0x9e3779b97f4a7c15) % bound; };
  std::vector<int> best;
  int least_cost = 0;
  for (int done = 0; done < tries; ++done) {
    limits.poll(500);
    Sample sample;
    sample.add(dags, random_below(dags.count_movable()));
    for (int draws = 0; draws < 10 * kMostVertices && sample.size() < kMostVertices; ++draws) {
      int v = sample.vertex(random_below(sample.size()));
      const std::vector<int>& links = dags.around(v);
      int next = links.empty() ? v : dags[links[random_below(links.size())]].other(v);
      if (!sample.has(next)) {
        sample.add(dags, next);
      }
    }
    Subset kept = only(sample.size()) - 1;
    if (sample.has_path(kept, limits)) {
      continue;
    }
    for (int i = sample.size() - 1; i >= 0; --i) {
      if (!sample.has_path(kept & ~only(i), limits)) {
        kept &= ~only(i);
      }
    }
    if (best.empty() || sample.cost(kept) < least_cost) {
      least_cost = sample.cost(kept);
      best.clear();
      for (; kept; kept &= kept - 1) {
        best.push_back(sample.vertex(lowest(kept)));
      }
    }
  }
  return best;
}

}  // namespace posetdist
