#pragma once
#include <array>
#include <cmath>

// Each position is followed by its velocity, all x before all y.
struct Pleiades {
  using State = std::array<double, 28>;
  static constexpr State start{3, 0, 3, 0, -1, 0, -3, 0, 2, 0, -2, 1.75, 2, -1.5, 3, 0, -3, 0, 2, 0, 0, -1.25, 0, 1, -4, 0, 4, 0};
  std::array<double, 7> mass;
  template <class Y, class D> void operator()(const Y &y, D &dy, double) const {
    for (int i = 0; i < 28; i += 2) dy[i] = y[i + 1], dy[i + 1] = 0;
    for (int i = 0; i < 7; i++)
      for (int j = i + 1; j < 7; j++) {
        double dx = y[2 * j] - y[2 * i], dz = y[14 + 2 * j] - y[14 + 2 * i], r2 = dx * dx + dz * dz;
        double inverse = 1 / (r2 * std::sqrt(r2)), fx = dx * inverse, fz = dz * inverse;
        dy[2 * i + 1] += mass[j] * fx, dy[2 * j + 1] -= mass[i] * fx;
        dy[2 * i + 15] += mass[j] * fz, dy[2 * j + 15] -= mass[i] * fz;
      }
  }
};
