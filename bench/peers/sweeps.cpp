// The 5- and 7-point sweeps as plain loops over the inner points. Prints nanoseconds for each point.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <vector>

__attribute__((noinline)) void sweep2(const double* __restrict u, double* __restrict out, int n, double w) {
  for (int j = 1; j < n - 1; j++)
    for (int p = j * n + 1; p < (j + 1) * n - 1; p++) out[p] = w * (u[p - 1] + u[p + 1] + u[p - n] + u[p + n] - 4 * u[p]);
}

__attribute__((noinline)) void sweep3(const double* __restrict u, double* __restrict out, int n, double w) {
  for (int k = 1; k < n - 1; k++)
    for (int j = 1; j < n - 1; j++)
      for (int first = (k * n + j) * n, p = first + 1; p < first + n - 1; p++)
        out[p] = w * (u[p - 1] + u[p + 1] + u[p - n] + u[p + n] + u[p - n * n] + u[p + n * n] - 6 * u[p]);
}

int main(int, char** arguments) {
  const int dimension = atoi(arguments[1]), inner = atoi(arguments[2]), n = inner + 2;
  std::vector<double> u(size_t(n) * n * (dimension == 3 ? n : 1)), out(u.size());
  for (size_t p = 0; p < u.size(); p++) u[p] = p % 7;
  double best = 1e300;
  for (int round = 0; round < (dimension == 3 ? 15 : 300); round++) {
    const auto start = std::chrono::steady_clock::now();
    (dimension == 3 ? sweep3 : sweep2)(u.data(), out.data(), n, inner);
    best = std::min(best, std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
  }
  printf("%g\n", best / inner / inner / (dimension == 3 ? inner : 1));
}
