// Boost odeint's stiff solver, which takes only uBLAS vectors and matrices.
#include <boost/numeric/odeint.hpp>

#include "stiff-problems.hpp"
#include "timing.hpp"

namespace odeint = boost::numeric::odeint;
using Vector = boost::numeric::ublas::vector<double>;
using Matrix = boost::numeric::ublas::matrix<double>;

int main(int, char **argv) {
  return run_problem(argv, [](auto problem, double rtol, double atol, double budget) {
    using Problem = decltype(problem);
    Vector y(problem.start.size());
    long evaluations = 0;
    auto f = [&](const Vector &x, Vector &dx, double) { evaluations++, Problem::f(x, dx); };
    auto jacobian = [](const Vector &x, Matrix &J, double, Vector &dfdt) { J.clear(), dfdt.clear(), Problem::jacobian(x, J); };
    double ms = best_time([&] {
      evaluations = 0;
      std::copy(problem.start.begin(), problem.start.end(), y.begin());
      auto stepper = odeint::make_controlled<odeint::rosenbrock4<double>>(atol, rtol);
      odeint::integrate_adaptive(stepper, std::make_pair(f, jacobian), y, 0.0, problem.end, 1e-6);
    }, budget);
    print_result(ms, evaluations, y);
  });
}
