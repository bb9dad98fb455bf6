#include "pag/long_covers.hpp"

#include <unordered_map>
#include <unordered_set>

#include "pag/unit_steps.hpp"

namespace posetdist::pag {
namespace {

constexpr int kMostSearchedVertices = 6;

// The classes with one skeleton, which stands for all its relabellings.
struct Shape {
  std::vector<Mag> classes;
  std::vector<Permutation> automorphisms;
  // For each 64 classes and each separation, a bit for the classes in which it holds.
  std::vector<std::vector<uint64_t>> holders;
};

// How a skeleton turns into the one that stands for it.
struct Placement {
  size_t shape;
  Permutation to_shape;
  Permutation from_shape;
};

size_t place_of(Separation separation) {
  return ((separation.u * kMostSearchedVertices + separation.v) << kMostSearchedVertices) +
         separation.given;
}

Shape shape_of(int n, PackedGraph pairs, Limits& limits) {
  Shape shape;
  std::unordered_set<ClassKey, ClassKeyHash> seen;
  for_each_mag(n, pairs, limits, [&](const Mag& mag) {
    if (seen.insert(mag.key()).second) {
      shape.classes.push_back(mag);
    }
  });
  Marks apart = marks_of(all_pairs(n) & ~pairs);
  for (size_t i = 0; i < shape.classes.size(); ++i) {
    limits.poll(1000);
    if (i % 64 == 0) {
      shape.holders.emplace_back(place_of({kMostSearchedVertices, 0, 0}));
    }
    for (auto [u, v] : apart) {
      for (Vertices given = 0; given < only(n); ++given) {
        if ((given & (only(u) | only(v))) == 0 && shape.classes[i].holds({u, v, given})) {
          shape.holders.back()[place_of({u, v, given})] |= uint64_t{1} << (i % 64);
        }
      }
    }
  }
  return shape;
}

// Of these 64 classes of the shape, those below the MAG with this basis.
uint64_t below(const std::vector<Separation>& basis, const std::vector<uint64_t>& holders,
               const Permutation& to_shape, uint64_t classes) {
  for (size_t i = 0; i < basis.size() && classes != 0; ++i) {
    Vertices given = 0;
    for (int v : bits_of(basis[i].given)) {
      given |= only(to_shape[v]);
    }
    classes &= holders[place_of({to_shape[basis[i].u], to_shape[basis[i].v], given})];
  }
  return classes;
}

class CoverSearch {
 public:
  CoverSearch(int n, Limits& limits) : limits_(limits) {
    std::vector<Permutation> permutations = all_permutations(n);
    for (PackedGraph pairs : skeletons_within(all_pairs(n))) {
      if (placements_.count(pairs)) {
        continue;
      }
      Shape shape = shape_of(n, pairs, limits);
      for (const Permutation& permutation : permutations) {
        Permutation inverse = kIdentity;
        for (int v = 0; v < n; ++v) {
          inverse[permutation[v]] = v;
        }
        PackedGraph image = relabelled(pairs, permutation);
        placements_.try_emplace(image, Placement{shapes_.size(), inverse, permutation});
        if (image == pairs) {
          shape.automorphisms.push_back(permutation);
        }
      }
      shapes_.push_back(std::move(shape));
    }
  }

  // One MAG of each class, up to relabelling.
  std::vector<Mag> types() const {
    std::vector<Mag> found;
    for (const Shape& shape : shapes_) {
      std::unordered_set<ClassKey, ClassKeyHash> seen;
      for (const Mag& mag : shape.classes) {
        if (seen.count(mag.key())) {
          continue;
        }
        found.push_back(mag);
        limits_.poll(50 * shape.automorphisms.size());
        for (const Permutation& automorphism : shape.automorphisms) {
          seen.insert(mag.image(automorphism).key());
        }
      }
    }
    return found;
  }

  // The classes strictly below `upper`, but not at or below any that is a unit step down from it.
  // The maximal ones among them are its long covers.
  std::vector<Mag> stranded_below(const Mag& upper) const {
    std::vector<Separation> basis = upper.basis();
    std::vector<Mag> steps = unit_steps(upper, false, limits_);
    std::vector<std::vector<Separation>> bases;
    for (const Mag& step : steps) {
      bases.push_back(step.basis());
    }
    std::vector<Mag> found;
    for (PackedGraph pairs : skeletons_within(upper.pairs)) {
      const Placement& placement = placements_.at(pairs);
      const Shape& shape = shapes_[placement.shape];
      for (size_t word = 0; word < shape.holders.size(); ++word) {
        limits_.poll(10);
        size_t count = std::min<size_t>(64, shape.classes.size() - 64 * word);
        uint64_t left =
            below(basis, shape.holders[word], placement.to_shape, ~uint64_t{0} >> (64 - count));
        for (size_t i = 0; i < steps.size() && left != 0; ++i) {
          if ((pairs & ~steps[i].pairs) == 0) {
            left &= ~below(bases[i], shape.holders[word], placement.to_shape, left);
          }
        }
        for (int bit : bits_of(left)) {
          Mag lower = shape.classes[64 * word + bit].image(placement.from_shape);
          assert(lower.is_below(upper));
          if (!upper.is_below(lower)) {
            found.push_back(lower);
          }
        }
      }
    }
    return found;
  }

 private:
  Limits& limits_;
  std::vector<Shape> shapes_;
  std::unordered_map<PackedGraph, Placement> placements_;
};

}  // namespace

std::vector<Cover> long_covers(int n, bool first_only, Limits& limits) {
  if (n < 0 || n > kMostSearchedVertices) {
    throw LimitError("too many vertices to search every PAG");
  }
  CoverSearch search(n, limits);
  std::vector<Cover> found;
  for (const Mag& upper : search.types()) {
    std::vector<Mag> stranded = search.stranded_below(upper);
    for (const Mag& lower : stranded) {
      auto is_higher = [&](const Mag& other) { return &other != &lower && lower.is_below(other); };
      if (std::none_of(stranded.begin(), stranded.end(), is_higher)) {
        found.push_back({lower, upper});
      }
    }
    if (first_only && !found.empty()) {
      break;
    }
  }
  return found;
}

}  // namespace posetdist::pag
