// An order in time: no arc leads from a later tier to an earlier one, or stays in a closed tier.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <vector>

namespace posetdist {

class Tiers {
 public:
  Tiers() = default;  // all vertices are in one tier, however many they are
  Tiers(std::vector<int> of_vertex, std::vector<int> closed)
      : of_vertex_(std::move(of_vertex)), closed_(std::move(closed)) {}

  bool is_earlier(int u, int v) const {
    return !of_vertex_.empty() && of_vertex_[u] < of_vertex_[v];
  }

  bool allow(int tail, int head) const {
    if (of_vertex_.empty() || is_earlier(tail, head)) {
      return true;
    }
    bool is_closed = std::find(closed_.begin(), closed_.end(), of_vertex_[head]) != closed_.end();
    return !is_earlier(head, tail) && !is_closed;
  }

  // Tiers come from outside, so this is checked in every build.
  void require_size(int n) const {
    if (!of_vertex_.empty() && static_cast<int>(of_vertex_.size()) != n) {
      throw std::invalid_argument("the tiers are for another number of vertices");
    }
  }

  std::vector<int> of_each(int n) const {
    require_size(n);
    return of_vertex_.empty() ? std::vector<int>(n) : of_vertex_;
  }

 private:
  std::vector<int> of_vertex_;
  std::vector<int> closed_;
};

}  // namespace posetdist
