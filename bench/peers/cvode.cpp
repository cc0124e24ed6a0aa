// CVODE's BDF with a dense solver, and on Pleiades its Adams with fixed-point iteration.
// Its memory is set up once, outside the timing.
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>
#include <sunmatrix/sunmatrix_dense.h>

#include "pleiades.hpp"
#include "stiff-problems.hpp"
#include "timing.hpp"

template <class Problem> int f(double, N_Vector y, N_Vector dy, void *) {
  Problem::f(NV_DATA_S(y), NV_DATA_S(dy));
  return 0;
}

template <class Problem> int jacobian(double, N_Vector y, N_Vector, SUNMatrix J, void *, N_Vector, N_Vector, N_Vector) {
  Problem::jacobian(NV_DATA_S(y), [&](int i, int j) -> double & { return SM_ELEMENT_D(J, i, j); });
  return 0;
}

struct Stars {
  std::vector<double> start{Pleiades::start.begin(), Pleiades::start.end()};
  double end = 3;
  static void f(const double *y, double *dy) { Pleiades{{1, 2, 3, 4, 5, 6, 7}}(y, dy, 0); }
};

int main(int, char **argv) {
  auto run = [](auto problem, double rtol, double atol, double budget) {
    using Problem = decltype(problem);
    constexpr bool stiff = !std::is_same_v<Problem, Stars>;
    SUNContext context;
#if SUNDIALS_VERSION_MAJOR >= 7
    SUNContext_Create(SUN_COMM_NULL, &context);
#else
    SUNContext_Create(nullptr, &context);
#endif
    std::vector<double> y = problem.start;
    N_Vector state = N_VMake_Serial(y.size(), y.data(), context);
    SUNMatrix J = SUNDenseMatrix(y.size(), y.size(), context);
    void *solver = CVodeCreate(stiff ? CV_BDF : CV_ADAMS, context);
    CVodeInit(solver, f<Problem>, 0, state);
    CVodeSStolerances(solver, rtol, atol);
    if constexpr (stiff) {
      CVodeSetLinearSolver(solver, SUNLinSol_Dense(state, J, context), J);
      CVodeSetJacFn(solver, jacobian<Problem>);
    } else {
      CVodeSetNonlinearSolver(solver, SUNNonlinSol_FixedPoint(state, 0, context));
    }
    CVodeSetMaxNumSteps(solver, 10000000);
    double t, ms = best_time([&] {
      std::copy(problem.start.begin(), problem.start.end(), y.begin());
      CVodeReInit(solver, 0, state);
      CVode(solver, problem.end, state, &t, CV_NORMAL);
    }, budget);
    long evaluations;
    CVodeGetNumRhsEvals(solver, &evaluations);
    print_result(ms, evaluations, y);
  };
  if (std::string(argv[1]) != "pleiades") return run_problem(argv, run);
  run(Stars{}, std::stod(argv[2]), std::stod(argv[3]), std::stod(argv[4]));
}
