#include "timeline/formula.hpp"

#include <queue>

namespace posetdist::timeline {

int Formula::extra_of(Mark mark) const {
  auto entry = extras_.find(mark);
  return entry == extras_.end() ? 0 : entry->second;
}

void Formula::spend(const Extras& extras, const Marks& changing) {
  extras_ = extras;
  for (Mark mark : changing) {
    course_of(mark);
  }
}

int Formula::course_of(Mark mark) {
  int extra = extra_of(mark);
  auto [entry, is_new] = course_numbers_.emplace(std::pair(mark, extra), courses_.size());
  if (is_new) {
    bool first = ends_.in_a(mark);
    bool last = ends_.in_b(mark);
    assert(!ends_.down_up || extra <= (first && last));
    int budget = (first != last) + 2 * extra;
    Course course{mark, extra, static_cast<int>(events_.size()), {}, solver_.new_variable()};
    course.states.push_back(first ? kTrue : kFalse);
    for (int i = 0; i < budget; ++i) {
      events_.push_back({entry->second, first == (i % 2 == 1)});
      course.states.push_back(i + 1 < budget ? solver_.new_variable() : (last ? kTrue : kFalse));
    }
    befores_.resize(events_.size());
    for (int i = 1; i < budget; ++i) {
      before(course.first_event + i - 1, course.first_event + i);
    }
    courses_.push_back(std::move(course));
  }
  return entry->second;
}

Literal Formula::before(int earlier, int later) {
  if (ends_.down_up && events_[earlier].rises != events_[later].rises) {
    return events_[later].rises ? kTrue : kFalse;
  }
  if (auto known = befores_[earlier].find(later); known != befores_[earlier].end()) {
    return known->second;
  }
  Literal literal = earlier < later ? kTrue : kFalse;
  if (events_[earlier].course != events_[later].course) {
    // The solver tries false first, and all these first tries agree on one order.
    bool is_likely = priority(earlier) > priority(later);
    literal = is_likely ? negated(solver_.new_variable()) : solver_.new_variable();
  }
  for (auto [third, before_third] : befores_[later]) {
    if (auto closing = befores_[third].find(earlier); closing != befores_[third].end()) {
      solver_.add_clause({literal, before_third, closing->second});
      solver_.add_clause({negated(literal), negated(before_third), negated(closing->second)});
    }
  }
  befores_[earlier][later] = literal;
  befores_[later][earlier] = negated(literal);
  return literal;
}

// When the mark may fit the need.
std::vector<Formula::Interval> Formula::intervals(int number, Need need) const {
  const Course& course = courses_[number];
  int budget = static_cast<int>(course.states.size()) - 1;
  std::vector<Interval> all;
  auto add = [&](Literal one, Literal other, int start, int end) {
    if (one != kFalse && other != kFalse) {
      all.push_back({{one, other}, start, end});
    }
  };
  for (int i = 0; i <= budget; ++i) {
    int event = course.first_event + i;
    Literal state = course.states[i];
    if (need != Need::changing) {
      add(need == Need::present ? state : negated(state), kTrue, i > 0 ? event - 1 : kNoEvent,
          i < budget ? event : kNoEvent);
    } else if (i < budget) {
      add(state, negated(course.states[i + 1]), event, event);
      add(negated(state), course.states[i + 1], event, event);
    }
  }
  return all;
}

// Intervals share no point exactly when one of them ends before another starts.
void Formula::add_clause(Stated& stated, const std::vector<Interval>& chosen) {
  Clause clause;
  for (const Interval& one : chosen) {
    for (Literal condition : one.conditions) {
      if (condition != kTrue) {
        clause.excuses.push_back(negated(condition));
      }
    }
    if (one.end == kNoEvent) {
      continue;
    }
    for (const Interval& other : chosen) {
      if (&one == &other || other.start == kNoEvent) {
        continue;
      }
      Literal literal = before(one.end, other.start);
      if (literal == kTrue) {
        return;
      }
      clause.precedences.push_back({one.end, other.start, literal});
    }
  }
  Literals literals = clause.excuses;
  for (const Precedence& precedence : clause.precedences) {
    literals.push_back(precedence.literal);
  }
  for (int course : stated.courses) {
    literals.push_back(negated(courses_[course].guard));
  }
  solver_.add_clause(literals);
  stated.clauses.push_back(std::move(clause));
}

bool Formula::forbid(const Pattern& pattern, Limits& limits) {
  Needs needs = needs_of(pattern);
  limits.poll(10 * needs.size());
  for (auto [mark, need] : needs) {
    bool first = ends_.in_a(mark);
    bool fits_at_first = need == (first ? Need::present : Need::absent);
    if (!fits_at_first && first == ends_.in_b(mark) && extra_of(mark) == 0) {
      return false;
    }
  }
  Stated stated{pattern, {}, {}};
  for (auto [mark, need] : needs) {
    stated.courses.push_back(course_of(mark));
  }
  if (!seen_.emplace(pattern, stated.courses).second) {
    return false;
  }
  std::vector<std::vector<Interval>> choices;
  size_t count = 1;
  for (size_t i = 0; i < needs.size(); ++i) {
    choices.push_back(intervals(stated.courses[i], needs[i].second));
    count *= choices.back().size();
    limits.require_memory(count * needs.size() * needs.size() * sizeof(Precedence));
  }
  std::vector<Interval> chosen(needs.size());
  for (size_t number = 0; number < count; ++number) {
    limits.poll(20 * needs.size());
    size_t rest = number;
    for (size_t i = 0; i < needs.size(); ++i) {
      chosen[i] = choices[i][rest % choices[i].size()];
      rest /= choices[i].size();
    }
    add_clause(stated, chosen);
  }
  stated_.push_back(std::move(stated));
  return true;
}

// Each mark's own events in turn, and one precedence of the model for each clause that needs one.
Formula::Successors Formula::needed_precedences(Limits& limits) const {
  Successors successors(events_.size());
  for (size_t event = 1; event < events_.size(); ++event) {
    if (events_[event - 1].course == events_[event].course) {
      int later = static_cast<int>(event);
      successors[event - 1].push_back({later - 1, later, kTrue});
    }
  }
  auto is_assumed = [&](int course) { return courses_[course].is_assumed; };
  auto holds = [&](Literal literal) { return solver_.holds(literal); };
  for (const Stated& stated : stated_) {
    limits.poll(1 + stated.clauses.size());
    if (!std::all_of(stated.courses.begin(), stated.courses.end(), is_assumed)) {
      continue;
    }
    for (const Clause& clause : stated.clauses) {
      if (std::any_of(clause.excuses.begin(), clause.excuses.end(), holds)) {
        continue;
      }
      auto chosen = std::find_if(clause.precedences.begin(), clause.precedences.end(),
                                 [&](const Precedence& one) { return holds(one.literal); });
      assert(chosen != clause.precedences.end());
      successors[chosen->earlier].push_back(*chosen);
    }
  }
  return successors;
}

// Removals go first where there is a choice, since sparse graphs have few patterns. On a down-up
// path no precedence leads from an addition to a removal, so they all do.
bool Formula::order_events(const Successors& successors) {
  std::vector<int> waiting(events_.size());
  for (const std::vector<Precedence>& precedences : successors) {
    for (const Precedence& precedence : precedences) {
      ++waiting[precedence.later];
    }
  }
  std::priority_queue<std::pair<bool, int>> ready;
  for (size_t event = 0; event < events_.size(); ++event) {
    if (waiting[event] == 0) {
      ready.push(priority(static_cast<int>(event)));
    }
  }
  order_.clear();
  while (!ready.empty()) {
    order_.push_back(ready.top().second);
    ready.pop();
    for (const Precedence& precedence : successors[order_.back()]) {
      if (--waiting[precedence.later] == 0) {
        ready.push(priority(precedence.later));
      }
    }
  }
  return order_.size() == events_.size();
}

// Cuts a shortest cycle through each event into triangles, unless it is on one that was just cut.
void Formula::forbid_cycles(const Successors& successors, Limits& limits) {
  std::vector<bool> is_done(events_.size());
  for (int event : order_) {
    is_done[event] = true;
  }
  std::vector<const Precedence*> way_in(events_.size());
  for (int start = 0; start < static_cast<int>(events_.size()); ++start) {
    if (is_done[start]) {
      continue;
    }
    std::vector<int> queue{start};
    for (size_t at = 0; at < queue.size() && !way_in[start]; ++at) {
      limits.poll(1 + successors[queue[at]].size());
      for (const Precedence& precedence : successors[queue[at]]) {
        if (!way_in[precedence.later]) {
          way_in[precedence.later] = &precedence;
          queue.push_back(precedence.later);
        }
      }
    }
    if (way_in[start]) {
      for (int event = way_in[start]->earlier; event != start; event = way_in[event]->earlier) {
        is_done[event] = true;
        before(way_in[event]->earlier, event);
        before(start, event);
      }
    }
    for (int event : queue) {
      way_in[event] = nullptr;
    }
  }
}

bool Formula::solve(const std::set<Mark>& free, Limits& limits) {
  Literals guards;
  for (Course& course : courses_) {
    course.is_assumed = is_current(course) && free.count(course.mark) == 0;
    if (course.is_assumed) {
      guards.push_back(course.guard);
    }
  }
  while (solver_.solve(guards, limits)) {
    Successors successors = needed_precedences(limits);
    if (order_events(successors)) {
      return true;
    }
    forbid_cycles(successors, limits);
  }
  return false;
}

Marks Formula::toggles() const {
  Marks marks;
  for (int event : order_) {
    const Course& course = courses_[events_[event].course];
    int i = event - course.first_event;
    if (course.is_assumed &&
        solver_.holds(course.states[i]) != solver_.holds(course.states[i + 1])) {
      marks.push_back(course.mark);
    }
  }
  return marks;
}

std::set<Mark> Formula::core() const {
  std::set<Mark> marks;
  for (const Course& course : courses_) {
    if (course.is_assumed && solver_.failed(course.guard)) {
      marks.insert(course.mark);
    }
  }
  return marks;
}

std::vector<Pattern> Formula::patterns_within(const std::set<Mark>& marks) const {
  std::vector<bool> is_inside;
  for (const Course& course : courses_) {
    is_inside.push_back(marks.count(course.mark) != 0 && is_current(course));
  }
  std::vector<Pattern> patterns;
  for (const Stated& stated : stated_) {
    if (std::all_of(stated.courses.begin(), stated.courses.end(),
                    [&](int course) { return is_inside[course]; })) {
      patterns.push_back(stated.pattern);
    }
  }
  return patterns;
}

}  // namespace posetdist::timeline
