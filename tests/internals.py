"""Calls of an internal Fortran module, through a program that answers a request on its input."""

import numpy as np
from building import with_internals
from exits import TRAPS


def caller(run_program, program):
    """A function of a procedure's name, n and the operands, which gives the numbers printed."""
    sources = with_internals(program)

    def call(name, n, *operands):
        numbers = " ".join(str(number) for part in operands for number in np.ravel(part, "F"))
        done = run_program(sources, [*TRAPS, "-fcheck=bounds"], stdin=f"{name} {n}\n{numbers}\n")
        assert done.returncode == 0, done.stderr
        return np.array(done.stdout.split(), dtype=float)

    return call


def symmetric(rng, eigenvalues):
    """A matrix with these eigenvalues and random axes."""
    axes = np.linalg.qr(rng.normal(size=(len(eigenvalues),) * 2))[0]
    matrix = axes * eigenvalues @ axes.T
    return (matrix + matrix.T) / 2
