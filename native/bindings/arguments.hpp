// What every binding takes from Python: a clock, graphs and the name of a measure.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "queries.hpp"

namespace posetdist::bindings {

namespace nb = nanobind;

// `clock` is a posetdist Clock. What its tick raises unwinds the search and reaches the caller.
inline Limits limits_of(nb::handle clock) {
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

inline Measure measure_named(const std::string& name) {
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

}  // namespace posetdist::bindings
