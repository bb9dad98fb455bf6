#include "enumeration/quantities.hpp"

#include <unordered_map>

#include "cpdag/seed_cuts.hpp"

namespace posetdist {
namespace {

Row breadth_first(const HasseDiagram& diagram, int source, bool unit_steps) {
  const Row& ranks = diagram.ranks();
  Row row(diagram.size(), kUnreachable);
  std::vector<uint32_t> queue(diagram.size());
  queue[0] = source;
  row[source] = 0;
  size_t reached = 1;
  for (size_t next = 0; next < reached && reached < row.size(); ++next) {
    uint32_t from = queue[next];
    for (Span<uint32_t> covers : {diagram.covers_below(from), diagram.covers_above(from)}) {
      for (uint32_t to : covers) {
        if (row[to] != kUnreachable || (unit_steps && std::abs(ranks[from] - ranks[to]) != 1)) {
          continue;
        }
        row[to] = row[from] + 1;
        queue[reached] = to;
        ++reached;
      }
    }
  }
  return row;
}

void relax(Row& row, int index, Span<uint32_t> predecessors) {
  int best = row[index];
  for (uint32_t predecessor : predecessors) {
    best = std::min(best, row[predecessor] + 1);
  }
  row[index] = best;
}

// Extends every path by any number of steps in one direction. The indices are a linear extension of
// the order, so one pass is enough.
void extend_paths(const HasseDiagram& diagram, Row& row, bool upward) {
  if (upward) {
    for (int index = 0; index < diagram.size(); ++index) {
      relax(row, index, diagram.covers_below(index));
    }
  } else {
    for (int index = diagram.size() - 1; index >= 0; --index) {
      relax(row, index, diagram.covers_above(index));
    }
  }
}

Row monotone_distances(const HasseDiagram& diagram, int source, bool upward) {
  Row row(diagram.size(), kUnreachable);
  row[source] = 0;
  extend_paths(diagram, row, upward);
  return row;
}

Row one_turn_distances(const HasseDiagram& diagram, int source, bool up_first) {
  Row row = monotone_distances(diagram, source, up_first);
  extend_paths(diagram, row, !up_first);
  return row;
}

Row comparable(const HasseDiagram& diagram, int source, bool upward) {
  Row row = monotone_distances(diagram, source, upward);
  for (uint8_t& entry : row) {
    entry = entry != kUnreachable;
  }
  return row;
}

// SHD1 counts the pairs on which two graphs differ, and SHD2 the marks and bidirected edges.
// For PAGs, SHD2 counts the ends of edges.
Row hamming_distances(const HasseDiagram& diagram, int source, bool by_pair) {
  Row row(diagram.size());
  HasseDiagram::Code from = diagram.code(source);
  for (int index = 0; index < diagram.size(); ++index) {
    HasseDiagram::Code differing = from ^ diagram.code(index);
    PackedGraph marks = diagram.marks(differing);
    PackedGraph bidirected = diagram.bidirected_edges(differing);
    if (diagram.traits().family == Family::pag) {
      PackedGraph ends = pag::tails_in(differing) | pag::heads_in(differing);
      row[index] = by_pair ? count_adjacent_pairs(ends) : count_bits(ends);
    } else if (by_pair) {
      row[index] = count_adjacent_pairs(marks | bidirected);
    } else {
      row[index] = count_bits(marks) + count_bits(bidirected) / 2;
    }
  }
  return row;
}

// The bound of cpdag/seed_cuts.hpp, for a whole row. Far fewer sets of disputed triples occur than
// graphs, so the hitting set of each is solved once.
Row lower_bounds(const HasseDiagram& diagram, int source, Limits& limits) {
  const std::vector<TripleStatus>& statuses = diagram.triple_statuses();
  TripleStatus own = statuses.at(source);
  std::vector<Triple> triples = all_triples(diagram.n());
  std::unordered_map<uint64_t, int> extras_for;
  auto extras = [&](uint64_t disputed) {
    auto [entry, is_new] = extras_for.try_emplace(disputed);
    if (is_new) {
      SeedCuts seeds;
      for (int i : bits_of(disputed)) {
        seeds.add(triples[i].left, triples[i].middle, triples[i].right, PathShape::any);
      }
      entry->second = static_cast<int>(hitting_set(seeds.cuts, limits)->size());
    }
    return entry->second;
  };

  Row row(diagram.size());
  PackedGraph own_skeleton = skeleton(diagram.code(source));
  for (int index = 0; index < diagram.size(); ++index) {
    TripleStatus other = statuses[index];
    uint64_t disputed = own.unshielded & other.unshielded & (own.colliders ^ other.colliders);
    row[index] = count_bits(own_skeleton ^ skeleton(diagram.code(index))) / 2;
    if (disputed != 0) {
      row[index] += 2 * extras(disputed);
    }
  }
  return row;
}

}  // namespace

Row quantity_row(const HasseDiagram& diagram, const std::string& quantity, int source,
                 Limits& limits) {
  if (source < 0 || source >= diagram.size()) {
    throw std::out_of_range("no such graph");
  }
  if (quantity == "rank") {
    return diagram.ranks();
  }
  if (quantity == "lower") {
    return lower_bounds(diagram, source, limits);
  }
  if (quantity == "d" || quantity == "pseudo") {
    return breadth_first(diagram, source, quantity == "pseudo");
  }
  if (quantity == "shd1" || quantity == "shd2") {
    return hamming_distances(diagram, source, quantity == "shd1");
  }
  if (quantity == "up_down" || quantity == "down_up") {
    return one_turn_distances(diagram, source, quantity == "up_down");
  }
  if (quantity == "below" || quantity == "above") {
    return comparable(diagram, source, quantity == "below");
  }
  throw std::invalid_argument("unknown quantity");
}

}  // namespace posetdist
