#include "pag/unit_steps.hpp"

#include <unordered_set>

namespace posetdist::pag {
namespace {

// A search holds the members of one class for each step of its path, and each takes some 50 bytes.
constexpr size_t kBytesPerMember = 256;

// Whether u -> v may become u <-> v within the class. Such changes and their inverses connect the
// class (Zhang and Spirtes 2005).
bool may_gain_head(const Mag& mag, int u, int v) {
  PackedGraph parents = transposed(mag.arcs);
  PackedGraph links = mag.links();
  Vertices into_v = row_of(parents, v);
  if ((row_of(parents, u) & ~into_v) != 0 ||
      (row_of(links, u) & ~into_v & ~row_of(links, v)) != 0 ||
      (row_of(mag.descendants(), u) & into_v) != 0) {
    return false;
  }
  // No path that ends in u, v may discriminate u.
  Vertices seen = only(u);
  for (Vertices waiting = row_of(links, u) & into_v; waiting != 0;) {
    int collider = lowest_bit(waiting);
    seen |= only(collider);
    if (((row_of(links, collider) | row_of(parents, collider)) & ~row_of(mag.pairs, v)) != 0) {
      return false;
    }
    waiting = (waiting | (row_of(links, collider) & into_v)) & ~seen;
  }
  return true;
}

bool any_toggle(const Mag& mag, PackedGraph pairs, const std::function<bool(const Mag&)>& visit) {
  for (int bit : bits_of(each_once(pairs & mag.pairs))) {
    Mag lower = mag.without(bit >> 3, bit & 7);
    if (lower.is_valid() && visit(lower)) {
      return true;
    }
  }
  for (int bit : bits_of(each_once(pairs & ~mag.pairs))) {
    for (const Mag& upper : mag.joined(bit >> 3, bit & 7)) {
      if (upper.is_valid() && visit(upper)) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

bool any_unit_step(const Mag& mag, PackedGraph pairs, Limits& limits,
                   const std::function<bool(const Mag&)>& visit) {
  if (pairs == 0) {
    return false;
  }
  std::vector<PackedGraph> members{mag.arcs};
  std::unordered_set<PackedGraph> seen{mag.arcs};
  for (size_t next = 0; next < members.size(); ++next) {
    limits.poll(500);
    limits.require_memory(members.size() * kBytesPerMember);
    Mag member{mag.n, mag.pairs, members[next]};
    if (any_toggle(member, pairs, visit)) {
      return true;
    }
    for (int bit : bits_of(mag.pairs & ~transposed(member.arcs))) {
      PackedGraph arc = PackedGraph{1} << bit;
      Mag directed{mag.n, mag.pairs, member.arcs | arc};
      if (may_gain_head(directed, bit >> 3, bit & 7) && directed.is_valid() &&
          seen.insert(member.arcs ^ arc).second) {
        assert((Mag{mag.n, mag.pairs, member.arcs ^ arc}.key() == mag.key()));
        members.push_back(member.arcs ^ arc);
      }
    }
  }
  return false;
}

std::vector<Mag> unit_steps(const Mag& mag, bool upward, Limits& limits) {
  std::vector<Mag> found;
  std::unordered_set<ClassKey, ClassKeyHash> seen;
  any_unit_step(mag, upward ? all_pairs(mag.n) & ~mag.pairs : mag.pairs, limits,
                [&](const Mag& next) {
                  if (seen.insert(next.key()).second) {
                    found.push_back(next);
                  }
                  return false;
                });
  return found;
}

}  // namespace posetdist::pag
