#include "enumeration/hasse_diagram.hpp"

#include "core/astar.hpp"
#include "cpdag/cpdag_poset.hpp"
#include "mpdag/mpdag_poset.hpp"

namespace posetdist {
namespace {

using G = Graph<Word>;
constexpr Code kLowHalf = 0xffffffff;

Code transposed(Code x) {
  for (auto [shift, mask] : {std::pair<int, Code>{7, 0x00aa00aa00aa00aa},
                             {14, 0x0000cccc0000cccc},
                             {28, 0x00000000f0f0f0f0}}) {
    Code moved = (x ^ (x >> shift)) & mask;
    x ^= moved ^ (moved << shift);
  }
  return x;
}

int count_pairs(Code marks) { return count_bits(marks | transposed(marks)) / 2; }

// Undirected graphs, DAGs and ADMGs gain one edge at a time.
std::vector<Code> supergraphs(ClassTraits traits, int n, Code code) {
  std::vector<Code> found;
  G graph(n);
  decode(traits.bidirected ? code & kLowHalf : code, graph);
  for (int v = 0; v < n; ++v) {
    Word later = graph.possible_descendants(Word::of(v));
    for (int u = 0; u < n; ++u) {
      Code arc = 1ULL << (8 * u + v), edge = arc | transposed(arc);
      if (traits.directed && !later.has(u)) found.push_back(code | arc);
      if ((!traits.directed || traits.bidirected) && u < v)
        found.push_back(code | edge << (!traits.directed ? 0 : 32));
    }
  }
  found.erase(std::remove(found.begin(), found.end(), code), found.end());
  return found;
}

std::vector<Code> covers_above(ClassTraits traits, int n, Code code, Watch& watch) {
  bool forest = traits.forest;
  std::unique_ptr<Poset<Word>> poset;
  if (traits.family == Family::cpdag) {
    poset = std::make_unique<Cpdags<Word>>(forest, watch);
  } else if (traits.family == Family::mpdag && !forest) {
    poset = std::make_unique<Mpdags<Word>>(watch);
  } else if (traits.family == Family::mpdag) {
    poset = std::make_unique<UnitSteps<Word>>(forest, watch);
  } else {
    return supergraphs(traits, n, code);
  }
  G graph(n);
  decode(code, graph);
  std::set<Code> found;
  poset->covers_above(graph, [&](const G& cover) { found.insert(code_of(cover)); });
  return {found.begin(), found.end()};
}

template <class Visit>
void each_triple(int n, Visit visit) {
  int number = 0;
  for (int middle = 0; middle < n; ++middle) {
    for (int u = 0; u < n; ++u) {
      for (int v = u + 1; v < n; ++v) {
        if (u != middle && v != middle) visit(number++, u, middle, v);
      }
    }
  }
}

}  // namespace

Atlas::Atlas(ClassTraits traits, int n, Watch& watch)
    : n_(n),
      bidirected_(traits.bidirected),
      equivalence_(traits.family == Family::cpdag),
      counts_edges_(traits.family != Family::mpdag) {
  if (n < 1 || n > (bidirected_ ? 4 : 6)) throw Limit("too many vertices to list every graph");
  std::vector<Permutation> permutations;
  Permutation to{0, 1, 2, 3, 4, 5, 6, 7};
  do permutations.push_back(to);
  while (std::next_permutation(to.begin(), to.begin() + n));
  auto image = [&](Code code, int p) {
    if (!bidirected_) return relabelled(code, permutations[p]);
    return relabelled(code & kLowHalf, permutations[p]) | relabelled(code >> 32, permutations[p])
                                                              << 32;
  };
  auto rank = [&](Code code) {
    if (bidirected_) return count_pairs(code & kLowHalf) + count_pairs(code >> 32);
    return counts_edges_ ? count_pairs(code) : count_bits(code);
  };

  // Covers are computed for one graph of each type, lowest rank first, and carried to the rest.
  std::unordered_map<Code, uint32_t> index;
  std::vector<std::vector<Code>> type_covers;
  std::vector<int> permutation_of;
  for (std::set<std::pair<int, Code>> waiting{{0, 0}}; !waiting.empty();) {
    auto [height, code] = *waiting.begin();
    waiting.erase(waiting.begin());
    if (index.count(code)) continue;
    int first = size();
    for (int p = 0; p < static_cast<int>(permutations.size()); ++p) {
      if (!index.emplace(image(code, p), size()).second) continue;
      codes_.push_back(image(code, p));
      ranks_.push_back(height);
      permutation_of.push_back(p);
      type_of_.push_back(static_cast<int>(types_.size()));
    }
    watch.poll(20 * permutations.size());
    types_.emplace_back(first, size() - first);
    type_covers.push_back(covers_above(traits, n, code, watch));
    for (Code cover : type_covers.back()) waiting.emplace(rank(cover), cover);
  }

  Links &down = links_[0], &up = links_[1];
  down.starts.assign(size() + 1, 0);
  for (int i = 0; i < size(); ++i) {
    watch.poll(100);
    up.starts.push_back(up.targets.size());
    for (Code cover : type_covers[type_of_[i]]) {
      up.targets.push_back(index.at(image(cover, permutation_of[i])));
      ++down.starts[up.targets.back() + 1];
    }
  }
  up.starts.push_back(up.targets.size());
  std::partial_sum(down.starts.begin(), down.starts.end(), down.starts.begin());
  down.targets.resize(up.targets.size());
  std::vector<uint32_t> next = down.starts;
  for (int i = 0; i < size(); ++i) {
    for (uint32_t cover : up.of(i)) down.targets[next[cover]++] = i;
  }

  G graph(n);
  for (int i = 0; equivalence_ && i < size(); ++i) {
    watch.poll(20);
    decode(codes_[i], graph);
    auto& bits = triples_.emplace_back();
    each_triple(n, [&](int number, int u, int middle, int v) {
      Word ends = Word::of(u).with(v);
      if (!ends.within(graph.adjacent(middle)) || graph.adjacent(u).has(v)) return;
      bits.first |= 1ULL << number;
      bits.second |= uint64_t{ends.within(graph.parents(middle))} << number;
    });
  }
}

std::vector<int> Atlas::covers(int index, bool upward) const {
  code(index);
  auto range = links_[upward].of(index);
  return {range.begin(), range.end()};
}

Atlas::Row Atlas::breadth_first(int source, bool unit_steps) const {
  Row row(size(), kNone);
  std::vector<uint32_t> queue(size() + 1);
  queue[0] = source;
  row[source] = 0;
  for (size_t head = 0, tail = 1; head < tail && tail < codes_.size(); ++head) {
    uint32_t i = queue[head];
    for (const Links& links : links_) {
      for (uint32_t j : links.of(i)) {
        if (row[j] != kNone || (unit_steps && std::abs(ranks_[i] - ranks_[j]) != 1)) continue;
        row[j] = row[i] + 1;
        queue[tail++] = j;
      }
    }
  }
  return row;
}

// Extends every path by any number of steps in one direction.
void Atlas::sweep(Row& row, bool upward) const {
  for (int k = 0; k < size(); ++k) {
    int i = upward ? k : size() - 1 - k, best = row[i];
    for (uint32_t j : links_[!upward].of(i)) best = std::min(best, row[j] + 1);
    row[i] = best;
  }
}

Atlas::Row Atlas::lower_bounds(int source, Watch& watch) const {
  Row row(size());
  std::unordered_map<uint64_t, int> extras{{0, 0}};
  Code skeleton = codes_[source] | transposed(codes_[source]);
  auto [unshielded, colliders] = triples_.at(source);
  for (int i = 0; i < size(); ++i) {
    uint64_t differing = unshielded & triples_[i].first & (colliders ^ triples_[i].second);
    if (differing && !extras.count(differing)) {
      Cuts cuts;
      auto term = [](int u, int v) { return Term{8 * std::min(u, v) + std::max(u, v), 1}; };
      each_triple(n_, [&](int number, int u, int middle, int v) {
        if (differing >> number & 1) cuts.push_back({term(u, middle), term(v, middle), term(u, v)});
      });
      extras[differing] = static_cast<int>(hitting_set(cuts, watch)->size());
    }
    int pairs = count_bits(skeleton ^ (codes_[i] | transposed(codes_[i]))) / 2;
    row[i] = pairs + (differing ? 2 * extras[differing] : 0);
  }
  return row;
}

Atlas::Row Atlas::row(const std::string& quantity, int source, Watch& watch) const {
  Code from = code(source);
  if (quantity == "rank") return ranks_;
  if (quantity == "lower") return lower_bounds(source, watch);
  if (quantity == "d" || quantity == "pseudo") return breadth_first(source, quantity != "d");
  Row row(size(), kNone);
  if (quantity == "shd1" || quantity == "shd2") {
    bool by_pair = quantity == "shd1";
    for (int i = 0; i < size(); ++i) {
      Code marks = from ^ codes_[i], links = bidirected_ ? marks >> 32 : 0;
      marks &= bidirected_ ? kLowHalf : ~Code{0};
      row[i] = by_pair ? count_pairs(marks | links) : count_bits(marks) + count_bits(links) / 2;
    }
    return row;
  }
  row[source] = 0;
  bool first_up = quantity == "up_down" || quantity == "below";
  sweep(row, first_up);
  if (quantity == "up_down" || quantity == "down_up") {
    sweep(row, !first_up);
  } else if (quantity == "below" || quantity == "above") {
    for (uint8_t& entry : row) entry = entry != kNone;
  } else {
    throw std::invalid_argument("unknown quantity");
  }
  return row;
}

// A finite poset with a least and a greatest element is a lattice if every two covers of one
// element have a join (Bjorner, Edelman and Ziegler 1990). With a greatest element added on top,
// the same test tells whether a poset is a meet semi-lattice.
std::vector<int> Atlas::unjoined(bool bounded_only, Watch& watch) const {
  for (auto [bottom, count] : types_) {
    std::vector<int> atoms = covers(bottom, true);
    if (atoms.size() > 64) throw Limit("a graph has too many covers");
    std::vector<Word> reached(size());
    std::vector<std::vector<int>> least(64 * atoms.size());
    for (size_t i = 0; i < atoms.size(); ++i) reached[atoms[i]].set(i);
    for (int v = bottom + 1; v < size(); ++v) {
      watch.poll(2);
      for (uint32_t u : links_[0].of(v)) reached[v] |= reached[u];
      for (int i : reached[v]) {
        Word fresh = reached[v] & Word::first_n(i);
        for (uint32_t u : links_[0].of(v)) fresh -= reached[u].has(i) ? reached[u] : Word();
        for (int j : fresh) least[64 * i + j].push_back(v);
      }
    }
    std::vector<int> best;
    for (size_t i = 0; i < atoms.size(); ++i) {
      for (size_t j = 0; j < i; ++j) {
        const auto& bounds = least[64 * i + j];
        if (bounds.empty() && !bounded_only) return {atoms[j], atoms[i]};
        if (bounds.size() > 1 && (best.empty() || bounds[1] < best[3])) {
          best = {atoms[j], atoms[i], bounds[0], bounds[1]};
        }
      }
    }
    if (!best.empty()) return best;
  }
  return {};
}

}  // namespace posetdist
