// The code for large PAGs, against the packed MAGs wherever a graph is small enough for those.
#pragma once

#include <tuple>

#include "pag/class_search.hpp"
#include "sparse_pag/completion.hpp"
#include "sparse_pag/region_search.hpp"
#include "tests/checks.hpp"

namespace posetdist::selftest {

pag::Mag packed(const pag::SparseMag& mag) {
  pag::Mag result{mag.n()};
  for (auto [u, v, kind] : mag.edges()) {
    result.pairs |= pag::packed_pair(u, v);
    if (kind != pag::kLink) {
      result.arcs |= kind == pag::kOut ? packed_mark(u, v) : packed_mark(v, u);
    }
  }
  return result;
}

pag::Kind random_kind() { return static_cast<pag::Kind>(1 + random_below(3)); }

// Toggles one pair so that a MAG results.
pag::Edge toggle_at_random(pag::SparseMag& mag) {
  while (true) {
    auto [u, v] = random_pair(mag.n());
    pag::Kind kind = mag.are_adjacent(u, v) ? pag::kAbsent : random_kind();
    if (kind == pag::kAbsent ? mag.can_delete(u, v, limits) : mag.can_add(u, v, kind, limits)) {
      mag.set(u, v, kind);
      return {u, v, kind};
    }
  }
}

pag::SparseMag after_toggles(pag::SparseMag mag, int toggles) {
  for (; toggles > 0; --toggles) {
    toggle_at_random(mag);
  }
  return mag;
}

pag::Drawing toggled_parts(const pag::Drawing& sorted, const pag::Drawing& toggles) {
  return {toggled(sorted.marks, toggles.marks), toggled(sorted.bidirected, toggles.bidirected),
          toggled(sorted.circles, toggles.circles)};
}

bool are_equal(const pag::Drawing& a, const pag::Drawing& b) {
  return std::tie(a.marks, a.bidirected, a.circles) == std::tie(b.marks, b.bidirected, b.circles);
}

pag::Drawing pag_of(const pag::SparseMag& mag) {
  pag::Completion completion(mag.n());
  for (auto [u, v, kind] : mag.edges()) {
    completion.set(u, v, kind);
  }
  return toggled_parts({}, completion.update(limits));
}

void sparse_mags_match_packed_ones() {
  pag::SparseMag mag(7);
  for (int trial = 0; trial < 2000; ++trial) {
    auto [u, v] = random_pair(mag.n());
    pag::Kind old = mag.kind(u, v);
    pag::SparseMag next = mag;
    if (pag::has_far_head(old) && random_below(2) == 0) {
      next.set(u, v, old == pag::kOut ? pag::kLink : pag::kOut);
      bool is_equivalent = packed(next).is_valid() && packed(next).key() == packed(mag).key();
      check(mag.can_change_mark(u, v, limits) == is_equivalent, "a change of mark");
      check(!is_equivalent || are_equal(pag_of(mag), pag_of(next)), "a class has one PAG");
    } else if (old == pag::kAbsent) {
      pag::Kind kind = random_kind();
      next.set(u, v, kind);
      check(mag.can_add(u, v, kind, limits) == packed(next).is_valid(), "adding an edge");
    } else {
      next.set(u, v, pag::kAbsent);
      check(mag.can_delete(u, v, limits) == packed(next).is_valid(), "deleting an edge");
    }
    bool is_valid = packed(next).is_valid();
    check(next.is_valid(limits) == is_valid, "the validity of a sparse MAG");
    if (is_valid) {
      mag = next;
    }
  }
}

void updates_match_whole_completions() {
  for (int n : {5, 8, 30}) {
    pag::SparseMag mag(n);
    pag::Completion completion(n);
    pag::Drawing drawing;
    for (int step = 0; step < 80; ++step) {
      auto [u, v, kind] = toggle_at_random(mag);
      completion.set(u, v, kind);
      drawing = toggled_parts(drawing, completion.update(limits));
      check(are_equal(drawing, pag_of(mag)), "an updated PAG is the whole completion");
      auto read = pag::read_pag(n, drawing, limits);
      check(read && read->second, "a PAG is read as itself");
      if (n <= kMostPackedVertices) {
        pag::SparseMag member = pag::member_of(n, drawing, in_order(n)).value();
        check(packed(member).key() == packed(mag).key(), "a PAG's member is in its class");
      }
    }
  }
  check(!pag::read_pag(3, {{{0, 1}, {1, 2}, {2, 0}}, {}, {}}, limits), "a cycle is no PAG");
}

void replay(const pag::RegionSearch& search, const pag::SparseMag& a, const pag::SparseMag& b) {
  pag::SparseMag mag(a.n());
  for (auto [u, v, kind] : search.start) {
    mag.set(u, v, kind);
  }
  check(are_equal(pag_of(mag), pag_of(a)), "a walk starts at the first PAG");
  for (const pag::MagStep& step : search.steps.value()) {
    if (!step.reoriented.empty()) {
      pag::Drawing before = pag_of(mag);
      for (auto [u, v, kind] : step.reoriented) {
        mag.set(u, v, kind);
      }
      check(mag.is_valid(limits) && are_equal(pag_of(mag), before), "a walk keeps the class");
    }
    auto [u, v, kind] = step.edge;
    check(mag.kind(u, v) == (step.add ? pag::kAbsent : kind), "a walk toggles an edge");
    mag.set(u, v, step.add ? kind : pag::kAbsent);
    check(mag.is_valid(limits), "a walk stays among MAGs");
  }
  check(are_equal(pag_of(mag), pag_of(b)), "a walk ends at the second PAG");
}

void greedy_walks_take_unit_steps() {
  for (auto [shape, measure] :
       {std::pair(PathShape::any, Measure::pseudo), std::pair(PathShape::down_up, Measure::down_up),
        std::pair(PathShape::up_down, Measure::up_down)}) {
    int paths = 0;
    for (int trial = 0; trial < 24; ++trial) {
      int n = trial % 2 == 0 ? 4 : 5 + trial / 3;
      pag::SparseMag a = after_toggles(pag::SparseMag(n), 2 * n);
      pag::SparseMag b = after_toggles(a, 3 * n);
      pag::RegionSearch search(n, pag_of(a), pag_of(b), shape, {}, {}, 8, limits);
      if (n == 4 && search.lower > 0) {
        check(pag::class_path(measure, packed(a), packed(b), {}, search.lower - 1, limits).empty(),
              "no path is shorter than the regions' bound");
      }
      if (search.steps) {
        check(static_cast<int>(search.steps->size()) >= search.lower, "a walk meets the bound");
        replay(search, a, b);
        ++paths;
      }
    }
    check(paths > 12, "most walks arrive");
  }
}

}  // namespace posetdist::selftest
