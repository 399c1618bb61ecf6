import numpy as np


def columns(job, n=48):
    a = job.array("a", np.arange(n * n).reshape(n, n))
    b = job.array("b", [0] * n)
    for j in range(n):
        a[:, j] += 1
        b[j] = sum(a[i, j] for i in range(n))
    return sum(b)
