// Boost odeint on the problems in examples/, written as a C++ programmer who cares for speed would write them:
// fixed-size states, inlined functors, no pow, and each pair of stars visited once.
// Usage: odeint lorenz|arenstorf|pleiades STEPS-OR-TOLERANCE BUDGET-MS
#include <array>
#include <boost/numeric/odeint.hpp>
#include <string>

#include "pleiades.hpp"
#include "timing.hpp"

namespace odeint = boost::numeric::odeint;

// The parameters are not constants, as they are not in the emitted kernels.
struct Lorenz {
  using State = std::array<double, 3>;
  double sigma, rho, beta;
  void operator()(const State &y, State &dy, double) const {
    dy[0] = sigma * (y[1] - y[0]);
    dy[1] = y[0] * (rho - y[2]) - y[1];
    dy[2] = y[0] * y[1] - beta * y[2];
  }
};

struct Arenstorf {
  using State = std::array<double, 4>;
  double mu;
  void operator()(const State &y, State &dy, double) const {
    double a = y[0] + mu, b = y[0] - (1 - mu), p = a * a + y[2] * y[2], q = b * b + y[2] * y[2];
    double earth = (1 - mu) / (p * std::sqrt(p)), moon = mu / (q * std::sqrt(q));
    dy[0] = y[1];
    dy[1] = y[0] + 2 * y[3] - a * earth - b * moon;
    dy[2] = y[3];
    dy[3] = y[2] - 2 * y[1] - y[2] * earth - y[2] * moon;
  }
};

template <class System>
void adaptive(System system, typename System::State start, double end, double tolerance, double budget) {
  using State = typename System::State;
  State y;
  auto run = [&](auto f) {
    y = start;
    auto stepper = odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(tolerance, tolerance);
    odeint::integrate_adaptive(stepper, f, y, 0.0, end, 1e-4);
  };
  long evaluations = 0;
  run([&](const State &x, State &dx, double t) { evaluations++, system(x, dx, t); });
  double ms = best_time([&] { run(system); }, budget);
  print_result(ms, evaluations, y);
}

int main(int, char **argv) {
  std::string problem = argv[1];
  double setting = std::stod(argv[2]), budget = std::stod(argv[3]);
  volatile double one = 1;
  if (problem == "lorenz") {
    Lorenz::State y;
    double ms = best_time([&] {
      y = {one, one, one};
      odeint::integrate_n_steps(odeint::runge_kutta4<Lorenz::State>(), Lorenz{10 * one, 28 * one, 8 * one / 3}, y, 0.0, 10 / setting, size_t(setting));
    }, budget);
    print_result(ms, 4 * long(setting), y);
  } else if (problem == "arenstorf") {
    adaptive(Arenstorf{0.012277471 * one}, {0.994, 0, 0, -2.0015851063790824}, 17.065216560157964, setting, budget);
  } else {
    adaptive(Pleiades{{one, 2 * one, 3 * one, 4 * one, 5 * one, 6 * one, 7 * one}},
             Pleiades::start, 3.0, setting, budget);
  }
}
