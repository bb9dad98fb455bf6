// Every graph of a class on a few vertices, with its covers. Lower graphs have lower indices.
#pragma once

#include <optional>

#include "core/class_traits.hpp"
#include "core/limits.hpp"
#include "core/packed_graph.hpp"
#include "core/span.hpp"
#include "enumeration/triples.hpp"
#include "pag/catalogue.hpp"

namespace posetdist {

class HasseDiagram {
 public:
  // A graph of the diagram in one word. Where the class has bidirected edges, the upper half holds
  // them as a second packed graph, so that n is at most 4. A PAG is a pag::Code.
  using Code = uint64_t;

  // The index of the first graph of an isomorphism type, and the number of its graphs.
  using Type = std::pair<int, int>;

  HasseDiagram(ClassTraits traits, int n, Limits& limits);

  ClassTraits traits() const { return traits_; }
  int n() const { return n_; }
  int size() const { return static_cast<int>(codes_.size()); }
  size_t count_covers() const { return above_.targets.size(); }
  const std::vector<Type>& types() const { return types_; }
  const std::vector<uint8_t>& ranks() const { return ranks_; }
  // Empty unless the graphs are CPDAGs.
  const std::vector<TripleStatus>& triple_statuses() const { return triple_statuses_; }

  // These check the index, which may come from Python.
  Code code(int index) const { return codes_.at(index); }
  int type_of(int index) const { return type_of_.at(index); }
  std::vector<int> covers(int index, bool upward) const;

  Span<uint32_t> covers_above(int index) const { return above_.of(index); }
  Span<uint32_t> covers_below(int index) const { return below_.of(index); }

  PackedGraph marks(Code code) const { return traits_.bidirected ? code & 0xffffffff : code; }
  PackedGraph bidirected_edges(Code code) const { return traits_.bidirected ? code >> 32 : 0; }

 private:
  struct AdjacencyLists {
    std::vector<uint32_t> starts;
    std::vector<uint32_t> targets;

    Span<uint32_t> of(size_t index) const {
      return {targets.data() + starts[index], targets.data() + starts[index + 1]};
    }
  };

  int rank(Code code) const;
  Code image(Code code, const Permutation& permutation) const;
  std::vector<Code> with_one_more_edge(Code code) const;
  std::vector<Code> find_covers(Code code, Limits& limits) const;
  void list_graphs_and_covers(Limits& limits);
  void invert_covers();
  void classify_triples(Limits& limits);

  ClassTraits traits_;
  int n_;
  std::optional<pag::Catalogue> pags_;  // only while the diagram is built
  std::vector<Code> codes_;
  std::vector<uint8_t> ranks_;
  std::vector<int> type_of_;
  std::vector<Type> types_;
  std::vector<TripleStatus> triple_statuses_;
  AdjacencyLists above_;
  AdjacencyLists below_;
};

}  // namespace posetdist
