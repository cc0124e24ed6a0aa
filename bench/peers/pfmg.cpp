// -Δu = 1 on the unit square or cube by hypre's PFMG, from zero to a relative residual of 1e-8. The time covers its
// setup and its solve, and not the assembly. Arguments: the dimension, the unknowns along an axis, the relaxation
// type, and the sweeps before and after.
#include <HYPRE_struct_ls.h>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <mpi.h>
#include <vector>

int main(int count, char** arguments) {
  MPI_Init(&count, &arguments);
  HYPRE_Init();
  const int dimension = atoi(arguments[1]), n = atoi(arguments[2]);
  const size_t size = size_t(n) * n * (dimension == 3 ? n : 1);
  int low[3] = {0, 0, 0}, high[3] = {n - 1, n - 1, n - 1}, entries[4] = {0, 1, 2, 3};
  HYPRE_StructGrid grid;
  HYPRE_StructGridCreate(MPI_COMM_WORLD, dimension, &grid);
  HYPRE_StructGridSetExtents(grid, low, high);
  HYPRE_StructGridAssemble(grid);
  HYPRE_StructStencil stencil;
  HYPRE_StructStencilCreate(dimension, dimension + 1, &stencil);
  for (int entry = 0; entry <= dimension; entry++) {
    int offset[3] = {-(entry == 1), -(entry == 2), -(entry == 3)};
    HYPRE_StructStencilSetElement(stencil, entry, offset);
  }

  std::vector<double> values;
  for (size_t p = 0; p < size; p++) {
    values.push_back(2 * dimension);
    for (size_t axis = 0, rest = p; axis < size_t(dimension); axis++, rest /= n) values.push_back(rest % n == 0 ? 0 : -1);
  }
  HYPRE_StructMatrix matrix;
  HYPRE_StructMatrixCreate(MPI_COMM_WORLD, grid, stencil, &matrix);
  HYPRE_StructMatrixSetSymmetric(matrix, 1);
  HYPRE_StructMatrixInitialize(matrix);
  HYPRE_StructMatrixSetBoxValues(matrix, low, high, dimension + 1, entries, values.data());
  HYPRE_StructMatrixAssemble(matrix);
  HYPRE_StructVector b, x;
  for (HYPRE_StructVector* vector : {&b, &x}) {
    HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid, vector);
    HYPRE_StructVectorInitialize(*vector);
    HYPRE_StructVectorAssemble(*vector);
  }
  HYPRE_StructVectorSetConstantValues(b, 1.0 / (n + 1) / (n + 1));

  double best = 1e300;
  int iterations = 0;
  for (int round = 0; round < 3; round++) {
    HYPRE_StructVectorSetConstantValues(x, 0);
    const auto start = std::chrono::steady_clock::now();
    HYPRE_StructSolver solver;
    HYPRE_StructPFMGCreate(MPI_COMM_WORLD, &solver);
    HYPRE_StructPFMGSetTol(solver, 1e-8);
    HYPRE_StructPFMGSetZeroGuess(solver);
    HYPRE_StructPFMGSetRelaxType(solver, atoi(arguments[3]));
    HYPRE_StructPFMGSetRAPType(solver, atoi(arguments[3]) >= 2);
    HYPRE_StructPFMGSetNumPreRelax(solver, atoi(arguments[4]));
    HYPRE_StructPFMGSetNumPostRelax(solver, atoi(arguments[4]));
    HYPRE_StructPFMGSetup(solver, matrix, b, x);
    HYPRE_StructPFMGSolve(solver, matrix, b, x);
    const double ms = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
    best = ms < best ? ms : best;
    HYPRE_StructPFMGGetNumIterations(solver, &iterations);
    HYPRE_StructPFMGDestroy(solver);
  }
  printf("{\"ms\": %g, \"iterations\": %d}\n", best, iterations);
  HYPRE_Finalize();
  MPI_Finalize();
}
