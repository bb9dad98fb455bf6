#include "cpdag/small_cuts.hpp"

#include <unordered_map>

#include "cpdag/few_vertex_paths.hpp"

namespace posetdist {
namespace {

constexpr size_t kMostScanned = 64;  // vertices
using BitRow = uint64_t;

BitRow row_of(int v) { return BitRow{1} << v; }

// Goes through the connected sets of K vertices, by Wernicke's ESU enumeration (2006).
template <int K>
class SmallCutScan {
 public:
  SmallCutScan(const SparseGraph& a, const SparseGraph& b, std::vector<int> vertices, int in_block,
               const PairExtras& extras, long most_sets, Limits& limits)
      : vertices_(std::move(vertices)),
        in_block_(in_block),
        sets_left_(most_sets),
        limits_(limits),
        paths_(limits) {
    std::unordered_map<int, int> numbers;
    for (int v : vertices_) {
      numbers.emplace(v, numbers.size());
    }
    for (int v = 0; v < count(); ++v) {
      for (int side : {0, 1}) {
        for (auto [other, role] : (side == 0 ? a : b).neighbours(vertices_[v])) {
          auto u = numbers.find(other);
          if (u != numbers.end()) {
            (role == Role::parent ? parents_ : children_)[side][v] |= row_of(u->second);
            joined_[v] |= row_of(u->second);
          }
        }
      }
    }
    for (auto [pair, extra] : extras) {
      auto u = numbers.find(pair.first);
      auto v = numbers.find(pair.second);
      if (u != numbers.end() && v != numbers.end()) {
        extras_[u->second][v->second] = extras_[v->second][u->second] = extra;
        if (extra > Paths::kMostExtra) {
          set_aside(u->second, v->second);
        }
      }
    }
  }

  std::vector<PairExtras> run() {
    for (int v = 0; v < std::min(count(), in_block_); ++v) {
      BitRow earlier = row_of(v) | (row_of(v) - 1);
      extend(row_of(v), 1, joined_[v] & ~earlier, joined_[v] | earlier);
    }
    return std::move(cuts_);
  }

 private:
  using Paths = FewVertexPaths<K>;
  using PairSet = typename Paths::PairSet;
  using Rows = std::array<BitRow, kMostScanned>;

  int count() const { return static_cast<int>(vertices_.size()); }

  void set_aside(int u, int v) {
    aside_[u] |= row_of(v);
    aside_[v] |= row_of(u);
  }

  void extend(BitRow set, int size, BitRow candidates, BitRow seen) {
    if (size == K) {
      --sets_left_;
      limits_.poll(2);
      if (is_tangled(set)) {
        examine(set);
      }
      return;
    }
    while (candidates && sets_left_ > 0) {
      int v = __builtin_ctzll(candidates);
      candidates &= candidates - 1;
      if (!(aside_[v] & set)) {
        extend(set | row_of(v), size + 1, candidates | (joined_[v] & ~seen), seen | joined_[v]);
      }
    }
  }

  // A vertex with no child in either DAG can stay last, so the set is a cut only if the rest is.
  bool is_tangled(BitRow set) const {
    for (BitRow left = set; left; left &= left - 1) {
      int v = __builtin_ctzll(left);
      if (!((children_[0][v] | children_[1][v]) & set) || (aside_[v] & set)) {
        return false;
      }
    }
    return true;
  }

  void examine(BitRow set) {
    std::array<int, K> members;
    for (int& v : members) {
      v = __builtin_ctzll(set);
      set &= set - 1;
    }
    typename Paths::Question question;
    std::array<Pair, Paths::kPairs> pairs;
    PairSet kept = 0;
    for (int j = 0; j < K; ++j) {
      for (int i = 0; i < j; ++i) {
        int u = members[i];
        int v = members[j];
        int pair = Paths::pair_number(i, j);
        pairs[pair] = {u, v};
        kept |= PairSet{u < in_block_} << pair;
        question.extras[pair] = extras_[u][v];
        for (int side : {0, 1}) {
          question.skeletons[side] |= ((parents_[side][v] | children_[side][v]) >> u & 1) << pair;
          question.forward[side] |= (parents_[side][v] >> u & 1) << pair;
        }
      }
    }
    if (!paths_.is_cut(question, kept)) {
      return;
    }
    // The fewer pairs a cut has, the stronger it is. Those with extras are the first to go.
    for (bool with_extra : {true, false}) {
      for (int pair = 0; pair < Paths::kPairs; ++pair) {
        PairSet fewer = kept & ~(PairSet{1} << pair);
        if (fewer != kept && (question.extras[pair] > 0) == with_extra &&
            paths_.is_cut(question, fewer)) {
          kept = fewer;
        }
      }
    }
    PairExtras& cut = cuts_.emplace_back();
    for (; kept; kept &= kept - 1) {
      auto [u, v] = pairs[__builtin_ctz(kept)];
      cut.emplace_back(ordered_pair(vertices_[u], vertices_[v]), extras_[u][v]);
      set_aside(u, v);
    }
    std::sort(cut.begin(), cut.end());
  }

  std::vector<int> vertices_;
  int in_block_;  // how many of them, from the first
  long sets_left_;
  Limits& limits_;
  Paths paths_;
  Rows parents_[2] = {};
  Rows children_[2] = {};
  Rows joined_ = {};  // in either DAG
  Rows aside_ = {};   // the pairs that no further cut may have
  std::array<std::array<int, kMostScanned>, kMostScanned> extras_ = {};
  std::vector<PairExtras> cuts_;
};

}  // namespace

std::vector<PairExtras> small_cuts(const SparseGraph& a, const SparseGraph& b,
                                   const std::vector<int>& block, const std::vector<int>& parents,
                                   const PairExtras& extras, int size, long most_sets,
                                   Limits& limits) {
  std::vector<int> scanned = block;
  scanned.insert(scanned.end(), parents.begin(), parents.end());
  scanned.resize(std::min(scanned.size(), kMostScanned));
  switch (size) {
    case 4:
      return SmallCutScan<4>(a, b, scanned, block.size(), extras, most_sets, limits).run();
    case 5:
      return SmallCutScan<5>(a, b, scanned, block.size(), extras, most_sets, limits).run();
    default:
      throw std::invalid_argument("small cuts have four or five vertices");
  }
}

}  // namespace posetdist
