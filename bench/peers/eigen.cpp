// Fixed-size solves by Eigen, on the systems that bench/matrices.js makes. Arguments: lu or cholesky, the size, the batch.
#include "timing.hpp"
#include <Eigen/Dense>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <vector>

template <int N> void run(bool isCholesky, int size, int batch) {
  if constexpr (N < 12)
    if (size > N) return run<N + 1>(isCholesky, size, batch);
  using Matrix = Eigen::Matrix<double, N, N>;
  using Vector = Eigen::Matrix<double, N, 1>;
  uint32_t seed = 1;
  const auto next = [&] { return (seed = seed * 1664525u + 1013904223u) / 2147483648.0 - 1; };
  std::vector<Matrix> a(batch);
  std::vector<Vector> b(batch);
  for (int k = 0; k < batch; k++) {
    for (int i = 0; i < N * N; i++) a[k](i / N, i % N) = next();
    for (int i = 0; i < N; i++) b[k](i) = next();
    if (isCholesky) a[k] = (a[k] + a[k].transpose() + 2 * N * Matrix::Identity()).eval();
  }
  volatile double checksum = 0;
  const auto time = [&](auto solve) {
    return best_time([&] {
      double sum = 0;
      for (int k = 0; k < batch; k++) sum += solve(a[k], b[k]).sum();
      checksum = sum;
    }, 200);
  };
  const double ms = isCholesky ? time([](const Matrix& m, const Vector& v) -> Vector { return m.llt().solve(v); })
                               : time([](const Matrix& m, const Vector& v) -> Vector { return m.partialPivLu().solve(v); });
  printf("{\"ms\": %g, \"checksum\": %.17g}\n", ms, checksum);
}

int main(int, char** arguments) { run<3>(std::string(arguments[1]) == "cholesky", atoi(arguments[2]), atoi(arguments[3])); }
