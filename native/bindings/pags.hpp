// The bindings for PAGs, whose graphs cross in forms of their own.
#pragma once

#include "bindings/arguments.hpp"
#include "pag/class_search.hpp"
#include "pag/long_covers.hpp"
#include "pag/unit_steps.hpp"
#include "sparse_pag/completion.hpp"
#include "sparse_pag/region_search.hpp"

namespace posetdist::bindings {

// A MAG crosses as its packed skeleton and its packed arcs.
using PackedMag = std::pair<PackedGraph, PackedGraph>;

inline pag::Mag checked_mag(int n, PackedMag packed) {
  pag::Mag mag{n, packed.first, packed.second};
  bool fits = n >= 0 && n <= kMostPackedVertices && (mag.pairs & ~pag::all_pairs(n)) == 0;
  if (!fits || mag.pairs != skeleton(mag.pairs | mag.arcs) ||
      (mag.arcs & transposed(mag.arcs)) != 0 || !mag.is_valid()) {
    throw std::invalid_argument("bad MAG");
  }
  return mag;
}

inline std::vector<PackedMag> packed_mags(const std::vector<pag::Mag>& mags) {
  std::vector<PackedMag> packed;
  for (const pag::Mag& mag : mags) {
    packed.emplace_back(mag.pairs, mag.arcs);
  }
  return packed;
}

inline void bind_pags(nb::module_& module) {
  module.def("unit_steps", [](int n, PackedMag mag, bool upward, nb::handle clock) {
    WithoutGil scope(clock);
    return packed_mags(pag::unit_steps(checked_mag(n, mag), upward, scope.limits));
  });
  module.def("long_covers", [](int n, bool first_only, nb::handle clock) {
    WithoutGil scope(clock);
    std::vector<std::vector<PackedMag>> found;
    for (auto [lower, upper] : pag::long_covers(n, first_only, scope.limits)) {
      found.push_back(packed_mags({lower, upper}));
    }
    return found;
  });
  module.def(
      "class_path", [](int n, const std::string& measure, PackedMag a, PackedMag b,
                       const std::vector<PackedMag>& long_cover, int most_steps, nb::handle clock) {
        WithoutGil scope(clock);
        std::vector<pag::Cover> covers;
        if (!long_cover.empty()) {
          covers.push_back({checked_mag(n, long_cover.at(0)), checked_mag(n, long_cover.at(1))});
        }
        return packed_mags(pag::class_path(measure_named(measure), checked_mag(n, a),
                                           checked_mag(n, b), covers, most_steps, scope.limits));
      });
}

inline pag::Drawing drawing_of(nb::handle graph) {
  auto part = [&](const char* name) {
    Marks marks;
    for (nb::handle mark : graph.attr(name)) {
      marks.push_back(nb::cast<Mark>(mark));
    }
    return marks;
  };
  return {part("marks"), part("bidirected"), part("circles")};
}

inline nb::tuple parts_of(const pag::Drawing& drawing) {
  return nb::make_tuple(drawing.marks, drawing.bidirected, drawing.circles);
}

// As Python writes it: (tail, "->", head), or (u, "<->", v) with u < v.
inline nb::tuple written(pag::Edge edge) {
  if (edge.kind == pag::kIn) {
    std::swap(edge.u, edge.v);
  }
  return nb::make_tuple(edge.u, edge.kind == pag::kLink ? "<->" : "->", edge.v);
}

inline nb::list written(const std::vector<pag::Edge>& edges) {
  nb::list listed;
  for (pag::Edge edge : edges) {
    listed.append(written(edge));
  }
  return listed;
}

inline nb::object list_mag_steps(const pag::RegionSearch& search) {
  nb::list listed;
  for (const pag::MagStep& step : search.steps.value()) {
    listed.append(
        nb::make_tuple(written(step.edge), step.add, nb::tuple(written(step.reoriented))));
  }
  return listed;
}

inline void bind_large_pags(nb::module_& module) {
  using pag::RegionSearch;
  module.def("read_pag", [](nb::handle graph, nb::handle clock) -> nb::object {
    int n = nb::cast<int>(graph.attr("n"));
    pag::Drawing given = drawing_of(graph);
    std::optional<std::pair<pag::Drawing, bool>> found;
    {
      WithoutGil scope(clock);
      found = pag::read_pag(n, std::move(given), scope.limits);
    }
    return found ? nb::object(nb::make_tuple(parts_of(found->first), found->second)) : nb::none();
  });
  nb::class_<pag::Completion>(module, "PagCompletion")
      .def(nb::init<int>())
      .def("put", [](pag::Completion& self, int u, const std::string& mark,
                     int v) { self.set(u, v, mark == "<->" ? pag::kLink : pag::kOut); })
      .def("remove", [](pag::Completion& self, int u, int v) { self.set(u, v, pag::kAbsent); })
      .def("update", [](pag::Completion& self, nb::handle clock) {
        pag::Drawing toggles;
        {
          WithoutGil scope(clock);
          toggles = self.update(scope.limits);
        }
        return parts_of(toggles);
      });
  nb::class_<RegionSearch>(module, "RegionSearch")
      .def("__init__",
           [](RegionSearch* self, nb::handle first, nb::handle second, const std::string& measure,
              const std::vector<pag::PairCut>& cuts, const Pairs& guess, int attempts,
              nb::handle clock) {
             int n = nb::cast<int>(first.attr("n"));
             pag::Drawing a = drawing_of(first);
             pag::Drawing b = drawing_of(second);
             PathShape shape = measure == "up-down"   ? PathShape::up_down
                               : measure == "down-up" ? PathShape::down_up
                                                      : PathShape::any;
             WithoutGil scope(clock);
             new (self) RegionSearch(n, a, b, shape, cuts, guess, attempts, scope.limits);
           })
      .def_ro("lower", &RegionSearch::lower)
      .def_ro("path_cuts", &RegionSearch::path_cuts)
      .def_ro("open", &RegionSearch::open)
      .def_prop_ro("has_path", [](const RegionSearch& self) { return self.steps.has_value(); })
      .def("start", [](const RegionSearch& self) { return written(self.start); })
      .def("steps", list_mag_steps);
}

}  // namespace posetdist::bindings
