// The Python bindings. Every search runs without the GIL, and takes it back only to call `tick`.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "cpdag/schedule_formula.hpp"
#include "cpdag/seed_search.hpp"
#include "enumeration/hasse_diagram.hpp"
#include "master/hitting_set.hpp"
#include "queries.hpp"

namespace nb = nanobind;
using namespace posetdist;

namespace {

// `clock` is a posetdist Clock. What its tick raises unwinds the search and reaches the caller.
template <class Work>
auto watched(nb::handle clock, Work work) {
  Watch watch(
      [clock] {
        nb::gil_scoped_acquire gil;
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        clock.attr("tick")();
      },
      nb::cast<size_t>(clock.attr("memory_limit")));
  nb::gil_scoped_release released;
  return work(watch);
}

Marks marks_of(nb::handle marks) {
  Marks found;
  for (nb::handle mark : marks) found.push_back(nb::cast<Mark>(mark));
  return found;
}

// A MarkGraph.
struct Given {
  int n;
  Marks marks;
  explicit Given(nb::handle graph)
      : n(nb::cast<int>(graph.attr("n"))), marks(marks_of(graph.attr("marks"))) {}
};

void bind_queries(nb::module_& m) {
  nb::enum_<Family>(m, "Family")
      .value("subgraph", Family::subgraph)
      .value("cpdag", Family::cpdag)
      .value("mpdag", Family::mpdag);
  nb::class_<ClassTraits>(m, "ClassTraits")
      .def(nb::init<Family, bool, bool, bool>(), nb::arg("family"), nb::arg("forest"),
           nb::arg("directed"), nb::arg("bidirected"));
  m.def("covers", [](ClassTraits traits, nb::handle graph, bool upward, size_t most,
                     nb::handle clock) {
    Given g(graph);
    return watched(clock, [&](Watch& w) { return covers(traits, g.n, g.marks, upward, most, w); });
  });
  m.def("is_below", [](ClassTraits traits, nb::handle lower, nb::handle upper, nb::handle clock) {
    Given g(lower), h(upper);
    return watched(clock, [&](Watch& w) { return is_below(traits, g.n, g.marks, h.marks, w); });
  });
  m.def("between", [](nb::handle lower, nb::handle upper, nb::handle clock) {
    Given g(lower), h(upper);
    return watched(clock, [&](Watch& w) { return between(g.n, g.marks, h.marks, w); });
  });
  m.def("search", [](ClassTraits traits, const std::string& measure, nb::handle a, nb::handle b,
                     int upper, nb::handle listener, nb::handle clock) {
    Given g(a), h(b);
    Report report = [listener](int lower, std::optional<Steps> path) {
      nb::gil_scoped_acquire gil;
      listener(lower, path);
    };
    return watched(clock, [&](Watch& w) {
      return search(traits, measure, g.n, g.marks, h.marks, upper, report, w);
    });
  });
  m.def("hitting_set", [](const std::vector<Marks>& terms, int floor, const Spending& start,
                          long most_nodes, nb::handle clock) {
    Cuts cuts;
    for (const Marks& cut : terms) {
      cuts.emplace_back();
      for (auto [item, demand] : cut) cuts.back().push_back({item, demand});
    }
    return watched(clock, [&](Watch& w) { return hitting_set(cuts, w, floor, start, most_nodes); });
  });
}

// From a Graph and its vertices' numbers to the marks of its CPDAG, and whether it was one already.
// None if it stands for no CPDAG: Python then finds the words for that.
nb::object read_cpdag(nb::handle graph, nb::dict place) {
  Marks marks;
  size_t edges = 0;
  for (bool undirected : {false, true}) {
    for (nb::handle edge : graph.attr(undirected ? "undirected" : "directed")) {
      int u = nb::cast<int>(place[edge[0]]), v = nb::cast<int>(place[edge[1]]);
      marks.emplace_back(u, v);
      if (undirected) marks.emplace_back(v, u);
      ++edges;
    }
  }
  Sparse given(static_cast<int>(place.size()), marks);
  auto toggles = given.count_edges() == edges ? completion(given) : std::nullopt;
  if (!toggles) return nb::none();
  std::sort(marks.begin(), marks.end());
  return nb::make_tuple(toggled(marks, *toggles), toggles->empty());
}

void bind_quick(nb::module_& m) {
  m.def("read_cpdag", read_cpdag);
  m.def("completed_steps", [](nb::handle dag, const Steps& steps, nb::handle clock) {
    Given g(dag);
    return watched(clock, [&](Watch& w) { return completed_steps(g.n, g.marks, steps, w); });
  });
  nb::class_<Quick>(m, "SeedSearch")
      .def("__init__",
           [](Quick* self, nb::handle a, nb::handle b, nb::handle clock, bool brief) {
             Given g(a), h(b);
             watched(clock, [&](Watch& w) {
               new (self) Quick(Sparse(g.n, g.marks), Sparse(h.n, h.marks), w, brief);
             });
           })
      .def_ro("lower", &Quick::lower)
      .def_ro("solved", &Quick::solved)
      .def_ro("cut_short", &Quick::cut_short)
      .def("dags", [](const Quick& self) { return std::pair(self.a.marks(), self.b.marks()); })
      .def("blocks", [](const Quick& self) {
        nb::list found;
        for (const Quick::Block& block : self.blocks) {
          nb::list steps;
          for (const Step& step : block.steps) {
            steps.append(nb::make_tuple(nb::tuple(nb::cast(step.reverse)), step.arc, step.add));
          }
          found.append(nb::make_tuple(block.vertices, block.least_extra, block.solved, steps));
        }
        return found;
      });
}

void bind_schedule(nb::module_& m) {
  nb::class_<Sparse>(m, "Sparse").def("__init__", [](Sparse* self, nb::handle graph) {
    Given g(graph);
    new (self) Sparse(g.n, g.marks);
  });
  nb::class_<Schedule>(m, "Schedule")
      .def(nb::init<const Sparse&, const Sparse&, int, const std::vector<int>&>(),
           nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def("conflict",
           [](Schedule& self, const std::vector<Schedule::Budget>& budgets, nb::handle clock) {
             return watched(clock, [&](Watch& w) { return self.conflict(budgets, w); });
           })
      .def("before", &Schedule::before)
      .def("changes", &Schedule::changes);
}

void bind_atlas(nb::module_& m) {
  nb::class_<Atlas>(m, "HasseDiagram")
      .def("__init__",
           [](Atlas* self, ClassTraits traits, int n, nb::handle clock) {
             watched(clock, [&](Watch& w) { new (self) Atlas(traits, n, w); });
           })
      .def_prop_ro("size", &Atlas::size)
      .def_prop_ro("count_covers", &Atlas::count_covers)
      .def_prop_ro("types", &Atlas::types)
      .def("code", &Atlas::code)
      .def("covers", &Atlas::covers)
      .def("type_of", &Atlas::type_of)
      .def("row",
           [](const Atlas& self, const std::string& quantity, int source, nb::handle clock) {
             auto row = watched(clock, [&](Watch& w) { return self.row(quantity, source, w); });
             return nb::bytes(row.data(), row.size());
           })
      .def("unjoined", [](const Atlas& self, bool bounded_only, nb::handle clock) {
        return watched(clock, [&](Watch& w) { return self.unjoined(bounded_only, w); });
      });
}

}  // namespace

NB_MODULE(_native, m) {
  nb::set_leak_warnings(false);
  nb::register_exception_translator([](const std::exception_ptr& raised, void*) {
    try {
      std::rethrow_exception(raised);
    } catch (const Limit& limit) {
      nb::object error = nb::module_::import_("posetdist.errors").attr("LimitError");
      PyErr_SetString(error.ptr(), limit.what());
    }
  });
  bind_queries(m);
  bind_quick(m);
  bind_schedule(m);
  bind_atlas(m);
}
