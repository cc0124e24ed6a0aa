// A loop over Boost odeint for many Lorenz systems, with rho spread evenly from 20 to 40, from t = 0 to 5.
// Usage: ensemble rk4|dopri5 COUNT STEPS-OR-TOLERANCE BUDGET-MS
#include <array>
#include <boost/numeric/odeint.hpp>
#include <string>
#include <vector>

#include "timing.hpp"

namespace odeint = boost::numeric::odeint;
using State = std::array<double, 3>;

struct Lorenz {
  double sigma, rho, beta;
  void operator()(const State &y, State &dy, double) const {
    dy[0] = sigma * (y[1] - y[0]);
    dy[1] = y[0] * (rho - y[2]) - y[1];
    dy[2] = y[0] * y[1] - beta * y[2];
  }
};

int main(int, char **argv) {
  bool fixed = std::string(argv[1]) == "rk4";
  int count = std::stoi(argv[2]);
  double setting = std::stod(argv[3]), budget = std::stod(argv[4]);
  volatile double one = 1;
  std::vector<double> results(3 * count);
  auto each = [&](auto integrate) {
    for (int member = 0; member < count; member++) {
      State y = {one, one, one};
      integrate(Lorenz{10 * one, 20 + 20.0 * member / count, 8 * one / 3}, y);
      std::copy(y.begin(), y.end(), results.begin() + 3 * member);
    }
  };
  double ms = best_time([&] {
    if (fixed)
      each([&](Lorenz f, State &y) {
        odeint::integrate_n_steps(odeint::runge_kutta4<State>(), f, y, 0.0, 5 / setting, size_t(setting));
      });
    else
      each([&](Lorenz f, State &y) {
        auto stepper = odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(setting, setting);
        odeint::integrate_adaptive(stepper, f, y, 0.0, 5.0, 1e-3);
      });
  }, budget);
  print_result(ms, 0, results);
}
