"""SciPy's solve_ivp on the stiff problems in examples/. Usage: METHOD PROBLEM RTOL ATOL BUDGET-MS"""
import json
import sys
import time

from scipy.integrate import solve_ivp


def robertson(_, y):
    a, b, c = 0.04 * y[0], 1e4 * y[1] * y[2], 3e7 * y[1] ** 2
    return [b - a, a - b - c, c]


def vanderpol(_, y):
    return [y[1], 1000 * (1 - y[0] ** 2) * y[1] - y[0]]


def hires(_, y):
    binding = 280 * y[5] * y[7]
    return [
        0.0007 - 1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2],
        1.71 * y[0] - 8.75 * y[1],
        0.43 * y[3] + 0.035 * y[4] - 10.03 * y[2],
        8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3],
        0.43 * (y[5] + y[6]) - 1.745 * y[4],
        0.69 * y[3] + 1.71 * y[4] - 0.43 * y[5] + 0.69 * y[6] - binding,
        binding - 1.81 * y[6],
        1.81 * y[6] - binding,
    ]


PROBLEMS = {
    "robertson": (robertson, (0, 1e11), [1, 0, 0]),
    "vanderpol": (vanderpol, (0, 2000), [2, 0]),
    "hires": (hires, (0, 321.8122), [1, 0, 0, 0, 0, 0, 0, 0.0057]),
}
method, name = sys.argv[1:3]
rtol, atol, budget = map(float, sys.argv[3:6])
times = []
while sum(times) <= budget:
    start = time.perf_counter()
    result = solve_ivp(*PROBLEMS[name], method=method, rtol=rtol, atol=atol)
    times.append(1000 * (time.perf_counter() - start))
print(json.dumps({"ms": min(times), "evaluations": int(result.nfev), "y": list(result.y[:, -1])}))
