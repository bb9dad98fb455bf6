// The native core against itself, by separate routes. `make sanitize` runs it with assertions on,
// under the address and undefined-behaviour sanitizers.
#include <map>

#include "cpdag/completion.hpp"
#include "cpdag/schedule_formula.hpp"
#include "cpdag/seed_search.hpp"
#include "cpdag/small_cuts.hpp"
#include "enumeration/joins.hpp"
#include "enumeration/quantities.hpp"
#include "master/hitting_set.hpp"
#include "mpdag/mpdag_poset.hpp"
#include "pag/class_search.hpp"
#include "pag/unit_steps.hpp"
#include "paths/path_finder.hpp"
#include "queries.hpp"
#include "tests/checks.hpp"
#include "tests/sparse_pags.hpp"
#include "timeline/path_search.hpp"
#include "timeline/shortcuts.hpp"

namespace posetdist::selftest {

// A stride spreads the vertices out, so that they cross the words of the wider vertex sets.
Marks graph_at(const HasseDiagram& diagram, int index, int stride = 1) {
  Marks marks;
  for (auto [u, v] : marks_of(diagram.code(index))) {
    marks.emplace_back(stride * u, stride * v);
  }
  return marks;
}

int searched_distance(const HasseDiagram& diagram, Measure measure, int a, int b) {
  int lower = 0;
  Listener listener = [&](int bound, std::optional<Steps>) { lower = bound; };
  bool has_path = search(diagram.traits(), measure, diagram.n(), graph_at(diagram, a),
                         graph_at(diagram, b), -1, listener, limits);
  return has_path ? lower : kUnreachable;
}

void searches_match_the_diagram(const HasseDiagram& diagram, size_t expected_covers) {
  ClassTraits traits = diagram.traits();
  check(diagram.count_covers() == expected_covers, "the number of covers");
  check(!covers_without_join(diagram, true, limits).empty(), "it is no meet semi-lattice");
  std::vector<std::pair<Measure, const char*>> measures = {
      {Measure::model, "d"}, {Measure::down_up, "down_up"}, {Measure::up_down, "up_down"}};
  if (traits.family == Family::mpdag) {
    measures.emplace_back(Measure::pseudo, "pseudo");
  }
  for (int trial = 0; trial < 40; ++trial) {
    int a = random_below(diagram.size());
    int b = random_below(diagram.size());
    for (auto [measure, quantity] : measures) {
      int expected = quantity_row(diagram, quantity, a, limits)[b];
      check(searched_distance(diagram, measure, a, b) == expected, quantity);
    }
    bool below = quantity_row(diagram, "below", a, limits)[b];
    for (int stride : {1, 40, 90}) {
      int n = stride * diagram.n();
      Marks first = graph_at(diagram, a, stride);
      Marks second = graph_at(diagram, b, stride);
      check(is_below(traits, n, first, second, limits) == below, "the order");
      check(covers(traits, n, first, false, 999, limits).size() == diagram.covers(a, false).size(),
            "covers below");
    }
  }
}

void single_covers_match_the_diagram(const HasseDiagram& mpdags) {
  MpdagPoset<SmallSet> poset(limits);
  for (int trial = 0; trial < 30; ++trial) {
    int top = random_below(mpdags.size());
    std::vector<int> expected = mpdags.covers(top, false);
    SmallGraph upper(mpdags.n(), graph_at(mpdags, top));
    for (int bottom = 0; bottom < mpdags.size(); ++bottom) {
      if ((mpdags.code(bottom) & ~mpdags.code(top)) == 0) {
        SmallGraph lower(mpdags.n(), graph_at(mpdags, bottom));
        bool listed = std::count(expected.begin(), expected.end(), bottom) > 0;
        check(poset.is_cover(lower, upper) == listed, "a single cover");
      }
    }
  }
}

// The diagram's graphs come from completion on bit rows, and these checks use adjacency lists.
void completion_restores_the_cpdag(const SparseGraph& cpdag, const SparseGraph& dag) {
  check(completion(cpdag)->empty(), "a CPDAG is its own completion");
  Steps steps = completed_steps(dag.n(), dag.marks(), {}, limits);
  check(toggled(dag.marks(), steps[0]) == cpdag.marks(), "a DAG completes to its CPDAG");
}

// Covers come from completion on bit rows, and here they are completed on adjacency lists.
void tiered_covers_are_their_own_completions() {
  ClassTraits traits{Family::cpdag};
  traits.tiers = Tiers({1, 0, 1, 1, 0, 2}, {0});
  Marks graph;
  for (int step = 0; step < 300; ++step) {
    bool upward = random_below(3) > 0;
    Steps found = covers(traits, 6, graph, upward, 999, limits);
    if (!found.empty()) {
      graph = toggled(graph, found[random_below(found.size())]);
      check(completion(SparseGraph(6, graph), traits.tiers) == Marks(), "a cover obeys the tiers");
    }
  }
}

// Two more parents for all the vertices of a tier compel the same arcs as the tiers do.
void tiers_match_added_parents() {
  constexpr int n = 7;
  const std::vector<int> tier{0, 0, 0, 1, 1, 1, 2};
  ClassTraits traits{Family::cpdag};
  traits.tiers = Tiers(tier, {});
  Marks added;
  for (int v = 0; v < n; ++v) {
    added.insert(added.end(), {{n + 2 * tier[v], v}, {n + 2 * tier[v] + 1, v}});
  }
  for (int trial = 0; trial < 60; ++trial) {
    Marks dag = random_dag(in_order(n), 2);
    Marks toggles = completion(SparseGraph(n + 6, toggled(dag, added))).value();
    Marks cpdag = toggled(dag, toggles);
    Steps steps = completed_steps(n, dag, {{{0, 1}}}, limits, traits.tiers);
    check(toggled(dag, steps[0]) == cpdag, "completion under tiers");
    Steps found = covers(traits, n, cpdag, true, 999, limits);
    Marks next = toggled(cpdag, steps[1]);
    check(std::binary_search(dag.begin(), dag.end(), Mark{0, 1}) ||
              std::any_of(found.begin(), found.end(),
                          [&](const Marks& step) { return toggled(cpdag, step) == next; }),
          "one more arc is a cover under tiers");
  }
  check(!completion(SparseGraph(n, {{6, 0}}), traits.tiers), "no arc leads back in time");
}

// The schedule formula on a cut's own vertices must refute it. Only 64 vertices are scanned.
void small_cuts_have_no_schedule() {
  for (int size : {4, 5}) {
    int found = 0;
    for (int trial = 0; trial < 25; ++trial) {
      auto [n, odds] = trial == 0 ? Pair{70, 4} : Pair{6 + trial / 2, 2};
      SparseGraph a(n, shuffled_dag(n, odds));
      SparseGraph b(n, shuffled_dag(n, odds));
      PairExtras extras{{{0, 1}, 1}, {{2, 3}, 4}};
      for (const PairExtras& cut : small_cuts(a, b, in_order(n), {}, extras, size, 2000, limits)) {
        std::set<int> vertices;
        int layers = 0;
        for (auto [pair, extra] : cut) {
          auto [u, v] = pair;
          vertices.insert({u, v});
          layers += (a.are_adjacent(u, v) != b.are_adjacent(u, v)) + 2 * extra;
        }
        ScheduleFormula formula(a, b, layers + 1, {vertices.begin(), vertices.end()});
        check(formula.conflict(cut, limits).has_value(), "a small cut has no schedule");
        ++found;
      }
    }
    check(found > 4, "there are small cuts");
  }
}

bool has_schedule_without_extras(const SeedSearch& seeded) {
  ScheduleFormula formula(seeded.first_dag, seeded.second_dag, 10, {0, 1, 2, 3, 4});
  std::vector<ScheduleFormula::Budget> budgets;
  for (int v = 0; v < 5; ++v) {
    for (int u = 0; u < v; ++u) {
      budgets.push_back({{u, v}, 0});
    }
  }
  return !formula.conflict(budgets, limits);
}

void budgets_match_the_diagram(const HasseDiagram& cpdags) {
  for (int trial = 0; trial < 10; ++trial) {
    int a = random_below(cpdags.size());
    Row distance = quantity_row(cpdags, "d", a, limits);
    Row lower = quantity_row(cpdags, "lower", a, limits);
    for (int b = trial; b < cpdags.size(); b += 50) {
      SparseGraph first(5, graph_at(cpdags, a));
      SparseGraph second(5, graph_at(cpdags, b));
      SeedSearch seeded(first, second, limits);
      completion_restores_the_cpdag(second, seeded.second_dag);
      check(seeded.lower == lower[b], "the seed bound");
      check(!seeded.solved || seeded.lower == distance[b], "a greedy path is shortest");
      int differing = count_bits(skeleton(cpdags.code(a)) ^ skeleton(cpdags.code(b))) / 2;
      check(has_schedule_without_extras(seeded) == (distance[b] == differing),
            "a schedule with no extras");
    }
  }
}

// Tries every way to spend `left` more on the items from `first` on.
bool can_meet(const Cuts& cuts, Spending& spending, int first, int items, int left) {
  if (left == 0) {
    return meets_all(spending, cuts);
  }
  for (int item = first; item < items; ++item) {
    spending.push_back(item);
    bool met = can_meet(cuts, spending, item, items, left - 1);
    spending.pop_back();
    if (met) {
      return true;
    }
  }
  return false;
}

void hitting_sets_match_brute_force() {
  constexpr int kItems = 8;
  for (int trial = 0; trial < 60; ++trial) {
    Cuts cuts(1 + random_below(60));
    for (Cut& cut : cuts) {
      for (int item = random_below(4); item < kItems; item += 1 + random_below(4)) {
        cut.push_back({item, random_below(4) == 0 ? 2 : 1});
      }
    }
    Spending optimum = hitting_set(cuts, limits).value();
    Spending cheaper;
    check(meets_all(optimum, cuts), "the optimum meets the cuts");
    check(!can_meet(cuts, cheaper, 0, kItems, optimum.size() - 1), "nothing cheaper does");
  }
}

// Hard enough to reach restarts and the deletion of clauses, which small schedules never do. The
// first pigeon need only sit under an assumption.
void the_solver_refutes_pigeonhole() {
  constexpr int kHoles = 8;
  CdclSolver solver;
  Literal first_must_sit = solver.new_variable();
  Literal irrelevant = solver.new_variable();
  std::vector<Literals> sits(kHoles + 1);
  for (int pigeon = 0; pigeon <= kHoles; ++pigeon) {
    Literal seated_later = pigeon == 0 ? first_must_sit : kTrue;
    for (int hole = 0; hole < kHoles; ++hole) {
      sits[pigeon].push_back(solver.new_variable());
      Literal next = hole + 1 < kHoles ? solver.new_variable() : kFalse;
      solver.add_clause({negated(seated_later), sits[pigeon][hole], next});
      seated_later = next;
      for (int other = 0; other < pigeon; ++other) {
        solver.add_clause({negated(sits[pigeon][hole]), negated(sits[other][hole])});
      }
    }
  }
  check(!solver.solve({irrelevant, first_must_sit}, limits), "one pigeon is too many");
  check(solver.failed(first_must_sit) && !solver.failed(irrelevant), "the failed assumptions");
  check(solver.solve({irrelevant}, limits), "the others fit");
  check(solver.holds(irrelevant) && !solver.holds(first_must_sit), "the model");
}

// The diagram comes from m-separation, and the rest from changing marks and edges.
void unit_steps_match_the_diagram_of_pags() {
  constexpr int n = 4;
  HasseDiagram diagram({Family::pag}, n, limits);
  std::map<pag::ClassKey, std::pair<pag::Mag, pag::Code>> classes;
  for (PackedGraph pairs : pag::skeletons_within(pag::all_pairs(n))) {
    pag::for_each_mag(n, pairs, limits, [&](const pag::Mag& mag) {
      classes[mag.key()].first = mag;
      classes[mag.key()].second |= pag::code_of(mag.arcs, mag.pairs & ~mag.arcs);
    });
  }
  std::map<pag::Code, pag::Mag> members;
  for (const auto& entry : classes) {
    members[entry.second.second] = entry.second.first;
  }
  check(diagram.size() == 248 && diagram.count_covers() == 1122, "the PAGs on four vertices");
  for (auto [index, count] : diagram.types()) {
    pag::Mag a = members.at(diagram.code(index));
    for (bool upward : {false, true}) {
      check(pag::unit_steps(a, upward, limits).size() == diagram.covers(index, upward).size(),
            "the covers of a PAG");
    }
    int other = random_below(diagram.size());
    pag::Mag b = members.at(diagram.code(other));
    for (auto [measure, name] :
         {std::pair(Measure::pseudo, "d"), std::pair(Measure::down_up, "down_up"),
          std::pair(Measure::up_down, "up_down")}) {
      int steps = quantity_row(diagram, name, index, limits)[other];
      check(!pag::class_path(measure, a, b, {}, steps, limits).empty(), "a path of PAGs");
      check(steps == 0 || pag::class_path(measure, a, b, {}, steps - 1, limits).empty(),
            "no shorter path of PAGs");
    }
  }
  check(pag::long_covers(n, false, limits).empty(), "no long cover on four vertices");
}

// With no extras given, each finder must pay its own way from one DAG to the other's class.
void found_paths_join_their_ends() {
  constexpr int n = 9;
  auto cpdag = [](const Marks& dag) {
    return toggled(dag, completion(SparseGraph(n, dag)).value());
  };
  for (int round = 0; round < 100; ++round) {
    SparseGraph a(n, shuffled_dag(n, 3));
    SparseGraph b(n, shuffled_dag(n, 3));
    for (Turn turn : {Turn::anywhere, Turn::at_bottom, Turn::at_top}) {
      PathFinder finder(a, b, in_order(n), turn);
      finder.obstacle({}, 2, limits);
      std::vector<DagStep> steps = finder.find({}, 1000, 10, limits).value();
      Marks dag = a.marks();
      for (const DagStep& step : steps) {
        Marks before = cpdag(dag);
        for (auto [u, v] : step.reversals) {
          dag = toggled(dag, {{u, v}, {v, u}});
        }
        check(cpdag(dag) == before, "reversals keep the class");
        dag = toggled(dag, {step.arc});
      }
      check(cpdag(dag) == cpdag(b.marks()), "a found path ends at the second graph");
    }
  }
}

// Paying for a common mark of each obstacle ends in a path, whose shortening takes only covers.
void timelines_give_paths(const HasseDiagram& mpdags) {
  MpdagPoset<SmallSet> poset(limits);
  for (int round = 0; round < 200; ++round) {
    timeline::Ends ends{5, graph_at(mpdags, random_below(mpdags.size())),
                        graph_at(mpdags, random_below(mpdags.size())), round % 2 == 0};
    std::sort(ends.a.begin(), ends.a.end());
    std::sort(ends.b.begin(), ends.b.end());
    timeline::PathSearch search(ends);
    timeline::Extras extras;
    auto answer = search.check(extras, limits);
    while (!answer.second.empty()) {
      const Marks& cut = answer.second[0].first;
      auto unpaid = std::find_if(cut.begin(), cut.end(), [&](Mark mark) {
        return ends.in_a(mark) && ends.in_b(mark) && extras.count(mark) == 0;
      });
      check(unpaid != cut.end(), "the path through the empty graph meets every cut");
      extras[*unpaid] = 1;
      answer = search.check(extras, limits);
    }
    Steps path;
    for (Mark mark : answer.first) {
      path.push_back({mark});
    }
    SmallGraph graph(5, ends.a);
    for (const Marks& step : timeline::shortened(5, ends.a, path, 0, 50, round, limits)) {
      SmallGraph old = graph;
      for (auto [u, v] : step) {
        graph.toggle(u, v);
      }
      check(is_mpdag(graph) && (poset.is_cover(old, graph) || poset.is_cover(graph, old)),
            "a shortened path takes covers");
    }
    check(graph == SmallGraph(5, ends.b), "a shortened path ends at the second graph");
  }
}

void run() {
  HasseDiagram cpdags({Family::cpdag}, 5, limits);
  searches_match_the_diagram(cpdags, 59130);
  budgets_match_the_diagram(cpdags);
  tiered_covers_are_their_own_completions();
  tiers_match_added_parents();
  small_cuts_have_no_schedule();
  searches_match_the_diagram(HasseDiagram({Family::cpdag, true}, 5, limits), 4300);
  searches_match_the_diagram(HasseDiagram({Family::mpdag}, 4, limits), 6622);
  searches_match_the_diagram(HasseDiagram({Family::mpdag, true}, 4, limits), 1104);

  HasseDiagram mpdags({Family::mpdag}, 5, limits);
  check(mpdags.count_covers() == 730770, "the covers of five-vertex MPDAGs");
  single_covers_match_the_diagram(mpdags);
  timelines_give_paths(mpdags);

  ClassTraits admg{Family::subgraph};
  admg.bidirected = true;
  check(HasseDiagram(admg, 3, limits).size() == 200, "the ADMGs on three vertices");

  unit_steps_match_the_diagram_of_pags();
  sparse_mags_match_packed_ones();
  updates_match_whole_completions();
  greedy_walks_take_unit_steps();
  found_paths_join_their_ends();
  hitting_sets_match_brute_force();
  the_solver_refutes_pigeonhole();
  std::printf("native core under sanitizers: %d checks held\n", passed);
}

}  // namespace posetdist::selftest

int main() { posetdist::selftest::run(); }
