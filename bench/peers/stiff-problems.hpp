// The stiff problems in examples/, with Jacobians written by hand. `J(i, j)` starts as zero.
#pragma once
#include <string>
#include <vector>

struct Robertson {
  std::vector<double> start{1, 0, 0};
  double end = 1e11;
  template <class Y, class D> static void f(const Y &y, D &dy) {
    double a = 0.04 * y[0], b = 1e4 * y[1] * y[2], c = 3e7 * y[1] * y[1];
    dy[0] = b - a, dy[1] = a - b - c, dy[2] = c;
  }
  template <class Y, class M> static void jacobian(const Y &y, M &&J) {
    J(0, 0) = -0.04, J(0, 1) = 1e4 * y[2], J(0, 2) = 1e4 * y[1];
    J(1, 0) = 0.04, J(1, 1) = -1e4 * y[2] - 6e7 * y[1], J(1, 2) = -1e4 * y[1];
    J(2, 1) = 6e7 * y[1];
  }
};

struct VanDerPol {
  std::vector<double> start{2, 0};
  double end = 2000;
  template <class Y, class D> static void f(const Y &y, D &dy) {
    dy[0] = y[1], dy[1] = 1000 * (1 - y[0] * y[0]) * y[1] - y[0];
  }
  template <class Y, class M> static void jacobian(const Y &y, M &&J) {
    J(0, 1) = 1, J(1, 0) = -2000 * y[0] * y[1] - 1, J(1, 1) = 1000 * (1 - y[0] * y[0]);
  }
};

struct Hires {
  std::vector<double> start{1, 0, 0, 0, 0, 0, 0, 0.0057};
  double end = 321.8122;
  template <class Y, class D> static void f(const Y &y, D &dy) {
    double binding = 280 * y[5] * y[7];
    dy[0] = 0.0007 - 1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2];
    dy[1] = 1.71 * y[0] - 8.75 * y[1];
    dy[2] = 0.43 * y[3] + 0.035 * y[4] - 10.03 * y[2];
    dy[3] = 8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3];
    dy[4] = 0.43 * (y[5] + y[6]) - 1.745 * y[4];
    dy[5] = 0.69 * y[3] + 1.71 * y[4] - 0.43 * y[5] + 0.69 * y[6] - binding;
    dy[6] = binding - 1.81 * y[6];
    dy[7] = -dy[6];
  }
  template <class Y, class M> static void jacobian(const Y &y, M &&J) {
    J(0, 0) = -1.71, J(0, 1) = 0.43, J(0, 2) = 8.32;
    J(1, 0) = 1.71, J(1, 1) = -8.75;
    J(2, 2) = -10.03, J(2, 3) = 0.43, J(2, 4) = 0.035;
    J(3, 1) = 8.32, J(3, 2) = 1.71, J(3, 3) = -1.12;
    J(4, 4) = -1.745, J(4, 5) = 0.43, J(4, 6) = 0.43;
    J(5, 3) = 0.69, J(5, 4) = 1.71, J(5, 5) = -0.43 - 280 * y[7], J(5, 6) = 0.69, J(5, 7) = -280 * y[5];
    J(6, 5) = 280 * y[7], J(6, 6) = -1.81, J(6, 7) = 280 * y[5];
    J(7, 5) = -280 * y[7], J(7, 6) = 1.81, J(7, 7) = -280 * y[5];
  }
};

// Usage: PEER robertson|vanderpol|hires RTOL ATOL BUDGET-MS
template <class Run> int run_problem(char **argv, Run run) {
  std::string name = argv[1];
  auto with = [&](auto problem) { run(problem, std::stod(argv[2]), std::stod(argv[3]), std::stod(argv[4])); };
  if (name == "robertson") with(Robertson{});
  else if (name == "vanderpol") with(VanDerPol{});
  else with(Hires{});
  return 0;
}
