// The Python bindings. Every search runs without the GIL, and takes it back only to call Python.
#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "cpdag/blocks.hpp"
#include "cpdag/completion.hpp"
#include "cpdag/schedule_formula.hpp"
#include "cpdag/seed_search.hpp"
#include "cpdag/small_cuts.hpp"
#include "enumeration/joins.hpp"
#include "enumeration/quantities.hpp"
#include "master/annealing.hpp"
#include "master/hitting_set.hpp"
#include "pag/class_search.hpp"
#include "pag/long_covers.hpp"
#include "pag/unit_steps.hpp"
#include "paths/path_finder.hpp"
#include "queries.hpp"
#include "sparse_pag/completion.hpp"
#include "sparse_pag/region_search.hpp"
#include "timeline/path_search.hpp"
#include "timeline/shortcuts.hpp"

namespace nb = nanobind;
using namespace posetdist;

namespace {

// `clock` is a posetdist Clock. What its tick raises unwinds the search and reaches the caller.
Limits limits_of(nb::handle clock) {
  auto tick = [clock] {
    nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) {
      throw nb::python_error();
    }
    clock.attr("tick")();
  };
  return Limits(tick, nb::cast<size_t>(clock.attr("memory_limit")));
}

// While one of these lives, the GIL is released and no Python object may be touched.
struct WithoutGil {
  explicit WithoutGil(nb::handle clock) : limits(limits_of(clock)) {}

  Limits limits;
  nb::gil_scoped_release released;
};

// A copy of Python's MarkGraph.
struct MarkGraph {
  explicit MarkGraph(nb::handle graph) : n(nb::cast<int>(graph.attr("n"))) {
    for (nb::handle mark : graph.attr("marks")) {
      marks.push_back(nb::cast<Mark>(mark));
    }
  }

  int n;
  Marks marks;
};

Measure measure_named(const std::string& name) {
  if (name == "model") {
    return Measure::model;
  }
  if (name == "down-up") {
    return Measure::down_up;
  }
  if (name == "up-down") {
    return Measure::up_down;
  }
  if (name == "pseudo") {
    return Measure::pseudo;
  }
  throw std::invalid_argument("unknown measure");
}

void raise_limit_error(const std::string& message) {
  nb::object error = nb::module_::import_("posetdist.errors").attr("LimitError");
  PyErr_SetString(error.ptr(), message.c_str());
}

void translate_exception(const std::exception_ptr& raised, void*) {
  try {
    std::rethrow_exception(raised);
  } catch (const MemoryLimitError& error) {
    nb::object option = nb::module_::import_("posetdist.spelling").attr("option")("memory_limit");
    raise_limit_error(error.what() + ("; raise it with " + nb::cast<std::string>(option)));
  } catch (const LimitError& error) {
    raise_limit_error(error.what());
  }
}

void bind_traits(nb::module_& module) {
  nb::enum_<Family>(module, "Family")
      .value("subgraph", Family::subgraph)
      .value("cpdag", Family::cpdag)
      .value("mpdag", Family::mpdag)
      .value("pag", Family::pag);
  nb::class_<Tiers>(module, "Tiers").def(nb::init<std::vector<int>, std::vector<int>>());
  nb::class_<ClassTraits>(module, "ClassTraits")
      .def(nb::init<Family, bool, bool, bool, Tiers>(), nb::arg("family"), nb::arg("forest"),
           nb::arg("directed"), nb::arg("bidirected"), nb::arg("tiers"));
}

void bind_queries(nb::module_& module) {
  module.def("covers",
             [](ClassTraits traits, nb::handle given, bool upward, size_t most, nb::handle clock) {
               MarkGraph graph(given);
               WithoutGil scope(clock);
               return covers(traits, graph.n, graph.marks, upward, most, scope.limits);
             });
  module.def("is_below",
             [](ClassTraits traits, nb::handle first, nb::handle second, nb::handle clock) {
               MarkGraph lower(first);
               MarkGraph upper(second);
               WithoutGil scope(clock);
               return is_below(traits, lower.n, lower.marks, upper.marks, scope.limits);
             });
  module.def("between", [](nb::handle first, nb::handle second, nb::handle clock) {
    MarkGraph lower(first);
    MarkGraph upper(second);
    WithoutGil scope(clock);
    return between(lower.n, lower.marks, upper.marks, scope.limits);
  });
  module.def("search", [](ClassTraits traits, const std::string& measure, nb::handle first,
                          nb::handle second, int upper, nb::handle callback, nb::handle clock) {
    MarkGraph a(first);
    MarkGraph b(second);
    Listener listener = [callback](int lower, std::optional<Steps> path) {
      nb::gil_scoped_acquire gil;
      callback(lower, path);
    };
    WithoutGil scope(clock);
    return search(traits, measure_named(measure), a.n, a.marks, b.marks, upper, listener,
                  scope.limits);
  });
}

void bind_master(nb::module_& module) {
  module.def("anneal", [](std::vector<HubMaster::Hub> hubs, Pairs shielded,
                          std::vector<Extras> cuts, bool shields, const Extras& start, int floor,
                          long sweeps, int seed, nb::handle clock) {
    HubMaster master{std::move(hubs), std::move(shielded), std::move(cuts), shields};
    WithoutGil scope(clock);
    return anneal(master, start, floor, sweeps, seed, scope.limits);
  });
  module.def("hitting_set", [](const std::vector<Pairs>& given, int floor, const Spending& start,
                               long most_work, nb::handle clock) {
    Cuts cuts;
    for (const Pairs& terms : given) {
      Cut& cut = cuts.emplace_back();
      for (auto [item, demand] : terms) {
        cut.push_back({item, demand});
      }
    }
    WithoutGil scope(clock);
    return hitting_set(cuts, scope.limits, floor, start, most_work);
  });
}

// From a Graph and its vertices' numbers to the marks of its CPDAG, and whether it was one already.
// None if it stands for no CPDAG: Python then finds the words for that.
nb::object read_cpdag(nb::handle graph, nb::dict number, const Tiers& tiers) {
  auto numbered = [&](nb::handle edge) {
    return Mark{nb::cast<int>(number[edge[0]]), nb::cast<int>(number[edge[1]])};
  };
  Marks marks;
  size_t edges = 0;
  for (nb::handle edge : graph.attr("directed")) {
    marks.push_back(numbered(edge));
    ++edges;
  }
  for (nb::handle edge : graph.attr("undirected")) {
    auto [u, v] = numbered(edge);
    marks.emplace_back(u, v);
    marks.emplace_back(v, u);
    ++edges;
  }
  SparseGraph given(static_cast<int>(number.size()), marks);
  if (given.count_edges() != edges) {
    return nb::none();  // some pair has two edges
  }
  std::optional<Marks> toggles = completion(given, tiers);
  if (!toggles) {
    return nb::none();
  }
  std::sort(marks.begin(), marks.end());
  return nb::make_tuple(toggled(marks, *toggles), toggles->empty());
}

void bind_completion(nb::module_& module) {
  module.def("read_cpdag", read_cpdag);
  module.def("agreeing_members", [](const SparseGraph& a, const SparseGraph& b) {
    SparseGraph first = dag_near(a, b);
    return std::pair(first.marks(), dag_near(b, first).marks());
  });
  module.def("completed_steps",
             [](nb::handle given, const Steps& steps, const Tiers& tiers, nb::handle clock) {
               MarkGraph dag(given);
               WithoutGil scope(clock);
               return completed_steps(dag.n, dag.marks, steps, scope.limits, tiers);
             });
}

nb::list list_steps(const std::vector<DagStep>& steps) {
  nb::list listed;
  for (const DagStep& step : steps) {
    listed.append(nb::make_tuple(nb::tuple(nb::cast(step.reversals)), step.arc, step.add));
  }
  return listed;
}

nb::list list_blocks(const SeedSearch& search) {
  nb::list blocks;
  for (const SeedSearch::Block& block : search.blocks) {
    nb::list steps = list_steps(block.steps);
    blocks.append(nb::make_tuple(block.vertices, block.least_extra, block.solved, steps));
  }
  return blocks;
}

void bind_seed_search(nb::module_& module) {
  nb::class_<SeedSearch>(module, "SeedSearch")
      .def("__init__",
           [](SeedSearch* self, nb::handle first, nb::handle second, nb::handle clock) {
             MarkGraph a(first);
             MarkGraph b(second);
             WithoutGil scope(clock);
             new (self)
                 SeedSearch(SparseGraph(a.n, a.marks), SparseGraph(b.n, b.marks), scope.limits);
           })
      .def_ro("lower", &SeedSearch::lower)
      .def_ro("solved", &SeedSearch::solved)
      .def("dags",
           [](const SeedSearch& self) {
             return std::pair(self.first_dag.marks(), self.second_dag.marks());
           })
      .def("blocks", list_blocks);
}

void bind_schedule(nb::module_& module) {
  nb::enum_<Turn>(module, "Turn")
      .value("anywhere", Turn::anywhere)
      .value("at_bottom", Turn::at_bottom)
      .value("at_top", Turn::at_top);
  nb::class_<SparseGraph>(module, "Sparse")
      .def("__init__", [](SparseGraph* self, nb::handle given) {
        MarkGraph graph(given);
        new (self) SparseGraph(graph.n, graph.marks);
      });
  nb::class_<ScheduleFormula>(module, "Schedule")
      .def(nb::init<const SparseGraph&, const SparseGraph&, int, const std::vector<int>&, Turn>(),
           nb::arg("a"), nb::arg("b"), nb::arg("layers"), nb::arg("movable"),
           nb::arg("turn") = Turn::anywhere, nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def("conflict",
           [](ScheduleFormula& self, const std::vector<ScheduleFormula::Budget>& budgets,
              nb::handle clock) {
             WithoutGil scope(clock);
             return self.conflict(budgets, scope.limits);
           })
      .def("before", &ScheduleFormula::before)
      .def("changes", &ScheduleFormula::changes);
  module.def("small_cuts",
             [](const SparseGraph& a, const SparseGraph& b, const std::vector<int>& block,
                const std::vector<int>& parents, const PairExtras& extras, int size, long most_sets,
                nb::handle clock) {
               WithoutGil scope(clock);
               return small_cuts(a, b, block, parents, extras, size, most_sets, scope.limits);
             });
  nb::class_<PathFinder>(module, "PathFinder")
      .def(nb::init<const SparseGraph&, const SparseGraph&, const std::vector<int>&, Turn>())
      .def("troubles", &PathFinder::troubles)
      .def("obstacle",
           [](PathFinder& self, const Pairs& extras, int tries, nb::handle clock) {
             WithoutGil scope(clock);
             return self.obstacle(extras, tries, scope.limits);
           })
      .def("find",
           [](PathFinder& self, const Pairs& extras, long longest, int attempts,
              nb::handle clock) -> nb::object {
             std::optional<std::vector<DagStep>> steps;
             {
               WithoutGil scope(clock);
               steps = self.find(extras, longest, attempts, scope.limits);
             }
             return steps ? nb::object(list_steps(*steps)) : nb::none();
           });
}

void bind_timeline(nb::module_& module) {
  using timeline::PathSearch;
  nb::class_<PathSearch>(module, "TimelineSearch")
      .def("__init__",
           [](PathSearch* self, nb::handle first, nb::handle second, bool down_up) {
             MarkGraph a(first);
             new (self) PathSearch({a.n, a.marks, MarkGraph(second).marks, down_up});
           })
      .def("check",
           [](PathSearch& self, const std::vector<std::pair<Mark, int>>& extras, nb::handle clock) {
             WithoutGil scope(clock);
             return self.check({extras.begin(), extras.end()}, scope.limits);
           });
  module.def("shortened", [](nb::handle given, const Steps& path, size_t floor, long attempts,
                             unsigned seed, nb::handle clock) {
    MarkGraph start(given);
    WithoutGil scope(clock);
    return timeline::shortened(start.n, start.marks, path, floor, attempts, seed, scope.limits);
  });
}

nb::bytes row_as_bytes(const HasseDiagram& diagram, const std::string& quantity, int source,
                       nb::handle clock) {
  Row row;
  {
    WithoutGil scope(clock);
    row = quantity_row(diagram, quantity, source, scope.limits);
  }
  return nb::bytes(row.data(), row.size());
}

void bind_hasse_diagram(nb::module_& module) {
  nb::class_<HasseDiagram>(module, "HasseDiagram")
      .def("__init__",
           [](HasseDiagram* self, ClassTraits traits, int n, nb::handle clock) {
             WithoutGil scope(clock);
             new (self) HasseDiagram(traits, n, scope.limits);
           })
      .def_prop_ro("size", &HasseDiagram::size)
      .def_prop_ro("count_covers", &HasseDiagram::count_covers)
      .def_prop_ro("types", &HasseDiagram::types)
      .def("code", &HasseDiagram::code)
      .def("covers", &HasseDiagram::covers)
      .def("type_of", &HasseDiagram::type_of)
      .def("row", row_as_bytes)
      .def("unjoined", [](const HasseDiagram& self, bool bounded_only, nb::handle clock) {
        WithoutGil scope(clock);
        return covers_without_join(self, bounded_only, scope.limits);
      });
}

// A MAG crosses as its packed skeleton and its packed arcs.
using PackedMag = std::pair<PackedGraph, PackedGraph>;

pag::Mag checked_mag(int n, PackedMag packed) {
  pag::Mag mag{n, packed.first, packed.second};
  bool fits = n >= 0 && n <= kMostPackedVertices && (mag.pairs & ~pag::all_pairs(n)) == 0;
  if (!fits || mag.pairs != skeleton(mag.pairs | mag.arcs) ||
      (mag.arcs & transposed(mag.arcs)) != 0 || !mag.is_valid()) {
    throw std::invalid_argument("bad MAG");
  }
  return mag;
}

std::vector<PackedMag> packed_mags(const std::vector<pag::Mag>& mags) {
  std::vector<PackedMag> packed;
  for (const pag::Mag& mag : mags) {
    packed.emplace_back(mag.pairs, mag.arcs);
  }
  return packed;
}

void bind_pags(nb::module_& module) {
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

pag::Drawing drawing_of(nb::handle graph) {
  auto part = [&](const char* name) {
    Marks marks;
    for (nb::handle mark : graph.attr(name)) {
      marks.push_back(nb::cast<Mark>(mark));
    }
    return marks;
  };
  return {part("marks"), part("bidirected"), part("circles")};
}

nb::tuple parts_of(const pag::Drawing& drawing) {
  return nb::make_tuple(drawing.marks, drawing.bidirected, drawing.circles);
}

// As Python writes it: (tail, "->", head), or (u, "<->", v) with u < v.
nb::tuple written(pag::Edge edge) {
  if (edge.kind == pag::kIn) {
    std::swap(edge.u, edge.v);
  }
  return nb::make_tuple(edge.u, edge.kind == pag::kLink ? "<->" : "->", edge.v);
}

nb::list written(const std::vector<pag::Edge>& edges) {
  nb::list listed;
  for (pag::Edge edge : edges) {
    listed.append(written(edge));
  }
  return listed;
}

nb::object list_mag_steps(const pag::RegionSearch& search) {
  nb::list listed;
  for (const pag::MagStep& step : search.steps.value()) {
    listed.append(
        nb::make_tuple(written(step.edge), step.add, nb::tuple(written(step.reoriented))));
  }
  return listed;
}

void bind_large_pags(nb::module_& module) {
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

}  // namespace

NB_MODULE(_native, module) {
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate_exception);
  bind_traits(module);
  bind_queries(module);
  bind_master(module);
  bind_completion(module);
  bind_seed_search(module);
  bind_schedule(module);
  bind_timeline(module);
  bind_hasse_diagram(module);
  bind_pags(module);
  bind_large_pags(module);
}
