#include "cpdag/schedule_formula.hpp"

namespace posetdist {

Schedule::Schedule(const Sparse& a, const Sparse& b, int layers, const std::vector<int>& movable)
    : a_(a),
      b_(b),
      layers_(layers),
      always_(layers + 1, Cdcl::kTrue),
      never_(layers + 1, Cdcl::kFalse) {
  for (int v : movable) ranks_.emplace(v, ranks_.size());
}

Schedule::Lits Schedule::variables(int count) {
  Lits fresh(count);
  for (Lit& x : fresh) x = solver_.variable();
  return fresh;
}

// An orientation of a chordal graph is acyclic if its triangles are.
const Schedule::Lits& Schedule::order(int u, int v) {
  if (!ranks_.count(u) || !ranks_.count(v)) return ranks_.count(v) ? always_ : never_;
  Marks pending;
  auto declare = [&](int x, int y) {
    if (orders_.count({x, y})) return;
    Lits& back = orders_[{y, x}] = orders_[{x, y}] = variables(layers_);
    for (Lit& literal : back) literal ^= 1;
    pending.push_back(ranks_[x] < ranks_[y] ? Mark{x, y} : Mark{y, x});
  };
  for (declare(u, v); !pending.empty();) {
    auto [first, second] = pending.back();
    pending.pop_back();
    for (int third : later_[first]) {
      declare(second, third);
      const Lits &x = orders_[{first, second}], &y = orders_[{second, third}],
                 &z = orders_[{third, first}];
      for (int l = 0; l < layers_; ++l) {
        solver_.add({x[l], y[l], z[l]});
        solver_.add({x[l] ^ 1, y[l] ^ 1, z[l] ^ 1});
      }
    }
    later_[first].push_back(second);
  }
  return orders_[{u, v}];
}

const Schedule::Allowance& Schedule::allow(Budget budget, Watch& watch) {
  auto [known, fresh] = allowances_.try_emplace(budget);
  Allowance& allowance = known->second;
  if (!fresh) return allowance;
  watch.poll(1000);
  auto [edge, extra] = budget;
  bool at_start = a_.role(edge.first, edge.second), at_end = b_.role(edge.first, edge.second);
  bool could_be_present = states_[1].count(edge);
  Lit guard = allowance.guard = solver_.variable();
  Lits reached = always_;
  for (int count = 0, total = (at_start != at_end) + 2 * extra; count <= total; ++count) {
    Lits passed = never_;
    if (count < total) {
      for (int l = 1; l <= layers_; ++l) {
        passed[l] = l < layers_ ? solver_.variable() : Cdcl::kTrue;
        solver_.add({passed[l - 1] ^ 1, passed[l]});
        solver_.add({passed[l] ^ 1, reached[l]});
      }
      allowance.toggles.push_back(passed);
    }
    Lits& state = states_[at_start != count % 2][edge];
    if (state.empty()) state = variables(layers_ + 1);
    for (int l = 0; l <= layers_; ++l)
      solver_.add({guard ^ 1, reached[l] ^ 1, passed[l], state[l]});
    reached = std::move(passed);
  }
  open_triples(edge, !could_be_present && states_[1].count(edge));
  return allowance;
}

void Schedule::open_triples(Mark edge, bool newly_present) {
  auto [u, v] = edge;
  if (newly_present) {
    order(u, v);
    for (int w : legs_[u]) keep_collider(v, u, w);
    for (int w : legs_[v]) keep_collider(u, v, w);
    legs_[u].push_back(v);
    legs_[v].push_back(u);
  }
  for (int w : legs_[u]) {
    if (states_[1].count(std::minmax(w, v))) keep_collider(u, w, v);
  }
}

void Schedule::keep_collider(int x, int middle, int y) {
  auto shield = states_[0].find(std::minmax(x, y));
  if (!ranks_.count(middle) || shield == states_[0].end()) return;
  if (!stated_.emplace(middle, shield->first).second) return;
  const Lits &p = states_[1][std::minmax(x, middle)], &q = states_[1][std::minmax(y, middle)];
  const Lits &left = order(x, middle), &right = order(y, middle), &r = shield->second;
  auto collider = [&](const Sparse& end) {
    bool is = end.role(x, middle) == Sparse::parent && end.role(y, middle) == Sparse::parent;
    return is ? Cdcl::kTrue : Cdcl::kFalse;
  };
  Lit x0 = collider(a_), y0 = x0;
  for (int l = 0; l <= layers_; ++l) {
    Lit x1 = l < layers_ ? left[l] : collider(b_), y1 = l < layers_ ? right[l] : x1;
    for (auto [s, t, kept] : {std::array{x0, y0, x1}, {x0, y0, y1}, {x1, y1, x0}, {x1, y1, y0}}) {
      solver_.add({s ^ 1, kept, t ^ 1, p[l] ^ 1, q[l] ^ 1, r[l] ^ 1});
    }
    x0 = x1, y0 = y1;
  }
}

std::optional<std::vector<Schedule::Budget>> Schedule::conflict(const std::vector<Budget>& budgets,
                                                                Watch& watch) {
  Lits guards;
  for (Budget budget : budgets) guards.push_back(allow(budget, watch).guard);
  if (solver_.solve(guards, watch)) return std::nullopt;
  std::vector<Budget> core;
  for (size_t i = 0; i < budgets.size(); ++i) {
    if (solver_.failed(guards[i])) core.push_back(budgets[i]);
  }
  return core;
}

std::vector<bool> Schedule::before(int u, int v) {
  bool fixed = !ranks_.count(u) || !ranks_.count(v);
  const Lits& literals = fixed ? order(u, v) : orders_.at({u, v});
  std::vector<bool> values;
  for (int l = 0; l < layers_; ++l) values.push_back(solver_.holds(literals[l]));
  return values;
}

std::vector<bool> Schedule::changes(Budget budget) const {
  std::vector<bool> values(layers_);
  for (const Lits& done : allowances_.at(budget).toggles) {
    for (int l = 0; l < layers_; ++l) {
      if (solver_.holds(done[l]) != solver_.holds(done[l + 1])) values[l].flip();
    }
  }
  return values;
}

}  // namespace posetdist
