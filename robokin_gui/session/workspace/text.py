"""Says plainly what each workspace map measures for the arm at hand."""

import numpy as np

from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.workspace.extent import has_interior
from robokin_gui.kinematics.workspace.fixed_orientation import orientation_confines_position
from robokin_gui.kinematics.workspace.orientations import OrientationSet
from robokin_gui.session.workspace.request import FIXED_ORIENTATION_MAPS, Request


def explanation(request: Request, robot: Robot) -> str:
    chain = robot.chain
    if request.map in FIXED_ORIENTATION_MAPS:
        sentences = _held(request, robot)
    elif request.map == "reachable":
        sentences = ["Where the tool can go, in at least one orientation."]
    else:
        sentences = _orientations(request)
    if not has_interior(chain):
        shape = ("point", "curve", "surface")[chain.position_dof]
        sentences.append(f"This arm reaches only a {shape}, which a cloud shows best.")
    if np.isinf(chain.limits[chain.prismatic]).any():
        sentences.append("A slide with no limit is drawn over twice the arm's size.")
    elif chain.prismatic.any() and not request.limits:
        sentences.append("Slides keep their stroke.")
    return " ".join(sentences)


def _orientations(request: Request) -> list[str]:
    chain, kind = request.chain, OrientationSet.of(request.chain).kind
    what = "in every orientation" if request.map == "dextrous" else "in what share of all orientations"
    sentences = [
        f"Where the tool can go {what}." if request.map == "dextrous" else f"Where the tool can go, and {what}."
    ]
    if chain.axis_prismatic.all():
        return [*sentences, "This arm cannot turn its tool, so the share is zero."]
    if kind == "heading":
        turns = "in the arm's plane" if chain.plane is not None else "about the arm's parallel axes"
        sentences.append(f"These are the turns {turns}.")
    elif kind == "pointing":
        sentences.append(
            "This arm has too few joints for every rotation, so only the direction of its last link counts."
        )
    elif kind == "pitch":
        sentences.append(
            "This arm has too few joints for every rotation, so only the pitch of its last link is counted, "
            "in the plane through the first axis and the point."
        )
    if chain.pose_dof == chain.position_dof:
        sentences.append("The position uses up every joint, so the share is zero almost everywhere.")
    return sentences


def _held(request: Request, robot: Robot) -> list[str]:
    where = "reach each point" if request.rotation is None else "hold the present tool orientation at each point"
    which = f"“{request.branch}” branches" if request.branch else "branches"
    if request.map == "branches":
        sentences = [f"How many {which} {where}."]
    else:
        sentences = [f"The greatest √det(J Jᵀ), in metres and radians, among the {which} that {where}."]
    if request.locked:
        names = " and ".join(robot.joint_names[joint] for joint in request.locked)
        sentences.append(f"{names} {'stays where it is' if len(request.locked) == 1 else 'stay where they are'}.")
    if orientation_confines_position(request.chain):
        sentences.append("This arm can hold most orientations only on a surface, which a slice must lie in.")
    return sentences
