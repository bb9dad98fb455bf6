#include "enumeration/hasse_diagram.hpp"

#include <numeric>
#include <set>
#include <unordered_map>

#include "queries.hpp"

namespace posetdist {

HasseDiagram::HasseDiagram(ClassTraits traits, int n, Limits& limits) : traits_(traits), n_(n) {
  int most_vertices = traits.bidirected ? 4 : 6;
  if (traits.family == Family::pag) {
    most_vertices = pag::kMostCodedVertices;
  }
  if (n < 1 || n > most_vertices) {
    throw LimitError("too many vertices to list every graph");
  }
  if (traits.family == Family::pag) {
    pags_.emplace(n, limits);
  }
  list_graphs_and_covers(limits);
  pags_.reset();
  invert_covers();
  if (traits.family == Family::cpdag) {
    classify_triples(limits);
  }
}

// It rises with every cover, and by just one except for the long covers of MPDAGs.
int HasseDiagram::rank(Code code) const {
  if (traits_.family == Family::pag) {
    return count_adjacent_pairs(pag::tails_in(code) | pag::heads_in(code));
  }
  if (traits_.family == Family::mpdag) {
    return count_bits(code);
  }
  return count_adjacent_pairs(marks(code)) + count_adjacent_pairs(bidirected_edges(code));
}

HasseDiagram::Code HasseDiagram::image(Code code, const Permutation& permutation) const {
  if (traits_.family == Family::pag) {
    return pag::code_of(relabelled(pag::tails_in(code), permutation),
                        relabelled(pag::heads_in(code), permutation));
  }
  return relabelled(marks(code), permutation) |
         (relabelled(bidirected_edges(code), permutation) << 32);
}

// The covers in the subgraph family: one more edge of any kind that the class has.
std::vector<HasseDiagram::Code> HasseDiagram::with_one_more_edge(Code code) const {
  SmallGraph graph(n_, marks_of(marks(code)));
  std::vector<Code> found;
  auto add = [&](Code edge) {
    if ((code & edge) == 0) {
      found.push_back(code | edge);
    }
  };
  for (int v = 0; v < n_; ++v) {
    SmallSet descendants = graph.possible_descendants(SmallSet::of(v));
    for (int u = 0; u < n_; ++u) {
      PackedGraph arc = packed_mark(u, v);
      if (traits_.directed && !descendants.has(u)) {
        add(arc);
      }
      if (!traits_.directed && u < v) {
        add(skeleton(arc));
      }
      if (traits_.bidirected && u < v) {
        add(skeleton(arc) << 32);
      }
    }
  }
  return found;
}

std::vector<HasseDiagram::Code> HasseDiagram::find_covers(Code code, Limits& limits) const {
  if (traits_.family == Family::pag) {
    return pags_->covers_above(code, limits);
  }
  if (traits_.family == Family::subgraph) {
    return with_one_more_edge(code);
  }
  std::vector<Code> found;
  for (const Marks& step : posetdist::covers(traits_, n_, marks_of(code), true, SIZE_MAX, limits)) {
    Code cover = code;
    for (auto [u, v] : step) {
      cover ^= packed_mark(u, v);
    }
    found.push_back(cover);
  }
  std::sort(found.begin(), found.end());
  return found;
}

// Every graph is reached by covers from the empty one. Covers are searched for one graph of each
// isomorphism type, lowest rank first, and carried to the rest by relabelling.
void HasseDiagram::list_graphs_and_covers(Limits& limits) {
  std::vector<Permutation> permutations = all_permutations(n_);
  std::unordered_map<Code, uint32_t> index_of;
  std::vector<std::vector<Code>> covers_of_type;
  std::vector<int> permutation_of;  // for each graph, the one that makes it from its type's first
  std::set<std::pair<int, Code>> waiting{{0, 0}};
  while (!waiting.empty()) {
    auto [height, code] = *waiting.begin();
    waiting.erase(waiting.begin());
    if (index_of.count(code)) {
      continue;
    }
    int first = size();
    for (size_t i = 0; i < permutations.size(); ++i) {
      Code graph = image(code, permutations[i]);
      bool is_new = index_of.emplace(graph, size()).second;
      if (is_new) {
        codes_.push_back(graph);
        ranks_.push_back(height);
        permutation_of.push_back(static_cast<int>(i));
        type_of_.push_back(static_cast<int>(types_.size()));
      }
    }
    limits.poll(20 * permutations.size());
    types_.emplace_back(first, size() - first);
    covers_of_type.push_back(find_covers(code, limits));
    for (Code cover : covers_of_type.back()) {
      assert(rank(cover) > height);
      waiting.emplace(rank(cover), cover);
    }
  }

  for (int index = 0; index < size(); ++index) {
    limits.poll(100);
    above_.starts.push_back(above_.targets.size());
    for (Code cover : covers_of_type[type_of_[index]]) {
      above_.targets.push_back(index_of.at(image(cover, permutations[permutation_of[index]])));
      assert(static_cast<int>(above_.targets.back()) > index);
    }
  }
  above_.starts.push_back(above_.targets.size());
}

// A counting sort of the covers by their upper ends.
void HasseDiagram::invert_covers() {
  below_.starts.assign(size() + 1, 0);
  for (uint32_t upper : above_.targets) {
    ++below_.starts[upper + 1];
  }
  std::partial_sum(below_.starts.begin(), below_.starts.end(), below_.starts.begin());
  below_.targets.resize(above_.targets.size());
  std::vector<uint32_t> next_free = below_.starts;
  for (int lower = 0; lower < size(); ++lower) {
    for (uint32_t upper : covers_above(lower)) {
      below_.targets[next_free[upper]] = lower;
      ++next_free[upper];
    }
  }
}

void HasseDiagram::classify_triples(Limits& limits) {
  std::vector<Triple> triples = all_triples(n_);
  SmallGraph graph(n_);
  for (Code code : codes_) {
    limits.poll(20);
    unpack(code, graph);
    triple_statuses_.push_back(triple_status(graph, triples));
  }
}

std::vector<int> HasseDiagram::covers(int index, bool upward) const {
  if (index < 0 || index >= size()) {
    throw std::out_of_range("no such graph");
  }
  Span<uint32_t> found = upward ? covers_above(index) : covers_below(index);
  return {found.begin(), found.end()};
}

}  // namespace posetdist
