"""Burgers by strang-rk3 on numpy. Speaks as burgers.c does. Usage: burgers.py MODES VISCOSITY STEP"""
import json
import sys
import time

import numpy as np

modes, viscosity, step = int(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3])
points = 3 * modes
wavenumbers = np.arange(modes + 1)
decay = np.exp(-viscosity * wavenumbers**2 * step / 2)
slope = -0.5j * wavenumbers * step
padded = np.zeros(points // 2 + 1, complex)


def euler(u):
    padded[: modes + 1] = u
    values = np.fft.irfft(padded, points, norm="forward")
    values *= values
    square = np.fft.rfft(values, norm="forward")[: modes + 1]
    square[modes] -= u[modes].conjugate() ** 2  # the only alias on 3N points
    square *= slope
    square += u
    return square


print(json.dumps({"points": points}), flush=True)
for line in sys.stdin:
    u = np.zeros(modes + 1, complex)
    u[1] = -0.5j
    began = time.perf_counter()
    for _ in range(int(line)):
        start = decay * u
        u = 0.75 * start + 0.25 * euler(euler(start))
        u = decay * ((1 - 2 / 3) * start + 2 / 3 * euler(u))
    milliseconds = 1e3 * (time.perf_counter() - began)
    print(json.dumps({"milliseconds": milliseconds, "state": [*u.real, *u.imag]}), flush=True)
