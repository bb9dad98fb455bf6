// A whole Hasse diagram on a few vertices. Graphs are numbered so that lower ones come first.
#pragma once

#include <string>

#include "core/class_traits.hpp"
#include "core/packed_graph.hpp"

namespace posetdist {

class Atlas {
 public:
  using Row = std::vector<uint8_t>;
  static constexpr uint8_t kNone = 255;

  // For ADMGs, bytes 4 to 7 of a code hold the bidirected edges, so n is at most 4.
  Atlas(ClassTraits traits, int n, Watch& watch);

  int size() const { return static_cast<int>(codes_.size()); }
  size_t count_covers() const { return links_[1].targets.size(); }
  Code code(int index) const { return codes_.at(index); }
  std::vector<int> covers(int index, bool upward) const;
  // One graph of each isomorphism type, with the number of graphs of that type.
  const std::vector<std::pair<int, int>>& types() const { return types_; }
  int type_of(int index) const { return type_of_.at(index); }

  // A quantity between one graph and every graph: d, down_up, up_down, pseudo, shd1, shd2, lower,
  // below (the source is below the other), above, or the other's rank.
  Row row(const std::string& quantity, int source, Watch& watch) const;

  // Two covers of one graph, then their minimal common upper bounds, where those are not exactly
  // one (or, with `bounded_only`, are more than one). Empty if there are no such covers.
  std::vector<int> unjoined(bool bounded_only, Watch& watch) const;

 private:
  struct Links {
    std::vector<uint32_t> starts, targets;
    struct Range {
      const uint32_t *first, *last;
      const uint32_t* begin() const { return first; }
      const uint32_t* end() const { return last; }
    };
    Range of(size_t i) const {
      return {targets.data() + starts[i], targets.data() + starts[i + 1]};
    }
  };

  Row breadth_first(int source, bool unit_steps) const;
  void sweep(Row& row, bool upward) const;
  Row lower_bounds(int source, Watch& watch) const;

  int n_;
  bool bidirected_, equivalence_, counts_edges_;
  std::vector<Code> codes_;
  Row ranks_;
  std::vector<int> type_of_;
  std::vector<std::pair<int, int>> types_;
  Links links_[2];  // downward, upward
  // For CPDAGs, a bit for each triple: whether it is unshielded, and whether it is a v-structure.
  std::vector<std::pair<uint64_t, uint64_t>> triples_;
};

}  // namespace posetdist
