// The outer solar system by a composition of Störmer and Verlet's method, with merged kicks and compensated sums.
// Arguments: the order (2 or 4), the steps, the step, G, and then for each body its mass, position and momentum.
#include "timing.hpp"
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

constexpr int BODIES = 6, SIZE = 3 * BODIES;
using Vector = std::array<double, SIZE>;

int main(int, char** arguments) {
  const int order = atoi(arguments[1]), steps = atoi(arguments[2]);
  const double h = atof(arguments[3]), G = atof(arguments[4]), outer = 1 / (2 - std::cbrt(2.0));
  const std::vector<double> drifts = order == 2 ? std::vector<double>{1} : std::vector<double>{outer, 1 - 2 * outer, outer};
  double masses[BODIES], pulls[BODIES][BODIES];
  Vector startQ, startP, inverseMasses;
  for (int i = 0; i < BODIES; i++) {
    masses[i] = atof(arguments[5 + 7 * i]);
    for (int j = 0; j < i; j++) pulls[j][i] = G * masses[i] * masses[j];
    for (int k = 0; k < 3; k++) {
      startQ[3 * i + k] = atof(arguments[6 + 7 * i + k]);
      startP[3 * i + k] = atof(arguments[9 + 7 * i + k]);
      inverseMasses[3 * i + k] = 1 / masses[i];
    }
  }
  const auto forces = [&](const Vector& q, Vector& f) {
    f.fill(0);
    for (int i = 0; i < BODIES; i++)
      for (int j = i + 1; j < BODIES; j++) {
        const double d[3] = {q[3 * i] - q[3 * j], q[3 * i + 1] - q[3 * j + 1], q[3 * i + 2] - q[3 * j + 2]};
        const double square = d[0] * d[0] + d[1] * d[1] + d[2] * d[2], factor = pulls[i][j] / (square * std::sqrt(square));
        for (int k = 0; k < 3; k++) f[3 * i + k] -= factor * d[k], f[3 * j + k] += factor * d[k];
      }
  };
  const auto add = [](double& value, double& carry, double change) {
    const double rise = change + carry, sum = value + rise;
    carry = rise - (sum - value);
    value = sum;
  };
  double last = 0;
  const double ms = best_time([&] {
    Vector q = startQ, p = startP, f, carryQ{}, carryP{};
    forces(q, f);
    double before = 0;
    for (int n = 0; n < steps; n++)
      for (const double drift : drifts) {
        for (int i = 0; i < SIZE; i++) add(p[i], carryP[i], h * (before + drift) / 2 * f[i]);
        for (int i = 0; i < SIZE; i++) add(q[i], carryQ[i], h * drift * (inverseMasses[i] * p[i]));
        forces(q, f);
        before = drift;
      }
    last = q[3];
  }, 400);
  printf("{\"ms\": %g, \"jupiter\": %.17g}\n", ms, last);
}
