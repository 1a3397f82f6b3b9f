"""How long an arm's whole derivation takes, against sympy's `simplify(T)` alone.

Run `python benchmarks/formulas.py`. Each figure is processor time in a new process, so every cache is cold. Importing
is not counted on either side.
"""

import multiprocessing
import time

import numpy as np
import sympy

import robokin_gui as rk
import robokin_gui.formulas.inverse.derivation
import robokin_gui.formulas.jacobian.determinant
import robokin_gui.formulas.jacobian.matrix
from robokin_gui.formulas.forward import derive_forward
from robokin_gui.formulas.inverse import closed_form
from robokin_gui.formulas.jacobian import derive_determinant, derive_matrix
from robokin_gui.formulas.screws import derive_screws
from robokin_gui.kinematics.method import model_for

ARMS = ("puma-560", "ur5e")
ROUNDS = 3
PARTS = {
    "forward": derive_forward,
    "screws": derive_screws,
    "inverse": lambda robot: closed_form(model_for("algebraic", robot), "algebraic", takes_pose=True),
    "Jacobian": lambda robot: (derive_matrix(robot, "base"), derive_matrix(robot, "tool"), derive_determinant(robot)),
}


def seconds(work, argument):
    began = time.process_time()
    work(argument)
    return time.process_time() - began


def derivation_seconds(name):
    robot = rk.load_robot(name)
    return [seconds(derive, robot) for derive in PARTS.values()]


def simplify_seconds(name):
    return seconds(sympy.simplify, plain_product(rk.load_robot(name).dh))


def plain_product(table):
    """T of a standard table of revolute joints, with named lengths, exact twists and its zeros gone."""
    T = sympy.eye(4)
    for row in range(len(table)):
        theta = sympy.Symbol(f"theta{row + 1}")
        a = sympy.Symbol(f"a{row + 1}") if table.a[row] else 0
        d = sympy.Symbol(f"d{row + 1}") if table.d[row] else 0
        alpha = round(table.alpha[row] / (np.pi / 2)) * sympy.pi / 2
        rotation = sympy.rot_ccw_axis3(theta) * sympy.rot_ccw_axis1(alpha)
        position = sympy.Matrix([a * sympy.cos(theta), a * sympy.sin(theta), d])
        T *= rotation.row_join(position).col_join(sympy.Matrix([[0, 0, 0, 1]]))
    return T


def main():
    columns = (*PARTS, "whole", "simplify", "ratio")
    print(f"{f'median s of {ROUNDS}':15}" + "".join(f"{column:>10}" for column in columns))
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name in ARMS:
            parts = np.array([pool.apply(derivation_seconds, [name]) for _ in range(ROUNDS)])
            baseline = np.median([pool.apply(simplify_seconds, [name]) for _ in range(ROUNDS)])
            whole = np.median(parts.sum(axis=1))
            figures = (*np.median(parts, axis=0), whole, baseline, whole / baseline)
            print(f"{name:15}" + "".join(f"{figure:10.3f}" for figure in figures))


if __name__ == "__main__":
    main()
