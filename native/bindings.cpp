// The Python bindings. Every search runs without the GIL, and takes it back only to call Python.
#include "bindings/arguments.hpp"
#include "bindings/pags.hpp"
#include "cpdag/blocks.hpp"
#include "cpdag/completion.hpp"
#include "cpdag/schedule_formula.hpp"
#include "cpdag/seed_search.hpp"
#include "cpdag/small_cuts.hpp"
#include "enumeration/joins.hpp"
#include "enumeration/quantities.hpp"
#include "master/annealing.hpp"
#include "master/hitting_set.hpp"
#include "master/primal_dual.hpp"
#include "paths/path_finder.hpp"
#include "queries.hpp"
#include "timeline/path_search.hpp"
#include "timeline/shortcuts.hpp"

using namespace posetdist;
using namespace posetdist::bindings;

namespace {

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
  nb::class_<PrimalDual>(module, "PrimalDual")
      .def(nb::init<>())
      .def("add_row", &PrimalDual::add_row)
      .def("improve", [](PrimalDual& method, int steps, nb::handle clock) {
        WithoutGil scope(clock);
        method.improve(steps, scope.limits);
        return std::pair(method.paid(), method.weights());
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
