// The timeline formula of encodings/timeline.py, in the native solver.
//
// A variable says that one event comes before another. Transitivity is stated on the triangles of
// such variables. A model is followed only where a clause needs it, and each longer cycle that it
// then has gets chords.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "sat/cdcl_solver.hpp"
#include "timeline/patterns.hpp"

namespace posetdist::timeline {

using Extras = std::map<Mark, int>;

struct Ends {
  bool in_a(Mark mark) const { return std::binary_search(a.begin(), a.end(), mark); }
  bool in_b(Mark mark) const { return std::binary_search(b.begin(), b.end(), mark); }

  int n;
  Marks a;  // sorted
  Marks b;
  bool down_up;  // whether every removal comes before every addition
};

class Formula {
 public:
  explicit Formula(const Ends& ends) : ends_(ends) {}

  // From now on, patterns are stated and paths are sought within these extras. The `changing`
  // marks get their events even if no pattern names them.
  void spend(const Extras& extras, const Marks& changing);
  // Returns whether the pattern is new under these extras, and could occur.
  bool forbid(const Pattern& pattern, Limits& limits);
  // Whether the events have an order that avoids each pattern with no mark among `free`.
  bool solve(const std::set<Mark>& free, Limits& limits);

  // After a success.
  Marks toggles() const;
  // After a failure: marks whose patterns are enough for it.
  std::set<Mark> core() const;
  std::vector<Pattern> patterns_within(const std::set<Mark>& marks) const;

 private:
  static constexpr int kNoEvent = -1;

  // A mark with one budget. Its events cut time into spans, and it has a state in each.
  struct Course {
    Mark mark;
    int extra;
    int first_event;
    Literals states;
    Literal guard;
    bool is_assumed = false;
  };
  struct Event {
    int course;
    bool rises;  // whether it is likely to add its mark; on a down-up path, whether it can
  };
  struct Interval {
    Literal conditions[2];
    int start;
    int end;
  };
  struct Precedence {
    int earlier;
    int later;
    Literal literal;
  };
  // Unless one of the excuses holds, one of the precedences does.
  struct Clause {
    Literals excuses;
    std::vector<Precedence> precedences;
  };
  struct Stated {
    Pattern pattern;
    std::vector<int> courses;
    std::vector<Clause> clauses;
  };
  using Successors = std::vector<std::vector<Precedence>>;

  int extra_of(Mark mark) const;
  bool is_current(const Course& course) const { return course.extra == extra_of(course.mark); }
  std::pair<bool, int> priority(int event) const { return {!events_[event].rises, event}; }
  int course_of(Mark mark);
  Literal before(int earlier, int later);
  std::vector<Interval> intervals(int course, Need need) const;
  void add_clause(Stated& stated, const std::vector<Interval>& chosen);
  Successors needed_precedences(Limits& limits) const;
  bool order_events(const Successors& successors);
  void forbid_cycles(const Successors& successors, Limits& limits);

  const Ends& ends_;
  Extras extras_;
  CdclSolver solver_;
  std::vector<Course> courses_;
  std::vector<Event> events_;
  std::map<std::pair<Mark, int>, int> course_numbers_;
  std::vector<std::map<int, Literal>> befores_;
  std::set<std::pair<Pattern, std::vector<int>>> seen_;
  std::vector<Stated> stated_;
  std::vector<int> order_;  // the events that could be put in order
};

}  // namespace posetdist::timeline
