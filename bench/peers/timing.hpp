// Timing and output shared by the C++ peers. bench/measure.js times the same way.
#pragma once
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>

template <class Action> double best_time(Action action, double budget_ms) {
  using clock = std::chrono::steady_clock;
  auto since = [](clock::time_point start) { return std::chrono::duration<double, std::milli>(clock::now() - start).count(); };
  auto once = [&](int calls) {
    auto start = clock::now();
    for (int call = 0; call < calls; call++) action();
    return since(start) / calls;
  };
  auto begun = clock::now();
  double best = once(1);
  while (since(begun) < budget_ms) best = std::min(best, once(int(std::ceil(20 / best))));
  return best;
}

template <class State> void print_result(double ms, long evaluations, const State &y) {
  std::printf("{\"ms\": %.6g, \"evaluations\": %ld, \"y\": [", ms, evaluations);
  for (size_t i = 0; i < y.size(); i++) std::printf("%s%.17g", i ? ", " : "", y[i]);
  std::printf("]}\n");
}
