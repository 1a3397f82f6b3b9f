"""What the window says about a snapshot, in the user's units."""

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.ik.result import Tolerance
from robokin_gui.kinematics.manipulability import singularity
from robokin_gui.session.snapshot import Snapshot


def violation(snapshot: Snapshot, joint: int, excess: float, brief: bool = False) -> str:
    """Words like "J2 is 12° past 65°", or if `brief`, "J2 12° past"."""
    unit = snapshot.joint_units[joint]
    past = abs(excess)
    if past * unit.scale >= 10:  # whole numbers read faster
        past = round(past * unit.scale) / unit.scale
    if brief:
        return f"{snapshot.joint_names[joint]} {unit.text(past)} past"
    limit = snapshot.robot.limits[joint, int(excess > 0)]
    return f"{snapshot.joint_names[joint]} is {unit.text(past)} past {unit.text(limit)}"


def violations(snapshot: Snapshot, q: Array) -> dict[int, str]:
    excess = snapshot.robot.chain.excess(q).tolist()
    return {joint: violation(snapshot, joint, past) for joint, past in enumerate(excess) if past}


def summary(snapshot: Snapshot) -> str:
    if snapshot.attempt:
        return ""
    solution = snapshot.state.solution
    count = len(solution.rows)
    parts = ["No branch" if count == 0 else "1 branch" if count == 1 else f"{count} branches"]
    if count:
        parts.append(f"{sum(row.branch.within_limits for row in solution.rows)} within limits")
    if hidden := count - len(snapshot.rows):
        parts.append(f"{hidden} hidden")
    return f"{', '.join(parts)} · solved in {solution.seconds * 1000:.1f} ms"


def fit(snapshot: Snapshot, error: Tolerance) -> str:
    """Words like "fits to 0.03 mm" for a branch that is not exact; empty if the difference is too small to matter."""
    units = snapshot.units
    amounts = zip((units.length, units.angle), error, strict=True)
    texts = [unit.text(amount) for unit, amount in amounts if unit.is_noticeable(amount)]
    return f"fits to {' and '.join(texts)}" if texts else ""


def idealised(snapshot: Snapshot) -> str:
    """A remark for what is shown of the ideal arm, if the true one differs noticeably."""
    chain = snapshot.robot.chain
    length = snapshot.units.length
    if not length.is_noticeable(distance := chain.deviation * chain.size):
        return ""
    return f"Its rounded right angles are taken as exact, which moves the tool by up to {length.text(distance)}."


def miss(snapshot: Snapshot) -> str:
    """Why the arm is not on its target, and by how much; empty if it is."""
    state, units = snapshot.state, snapshot.units
    result, active = state.solution.result, state.solution.active
    if active:
        stopped = state.clamp and not active.branch.within_limits
        return "Clamped: the arm stops at its limits, short of this branch." if stopped else ""
    if result.miss is None:
        return result.reason or ""
    distance, angle = units.length.text(result.miss.distance), units.angle.text(result.miss.angle)
    return {
        "too far": f"Out of reach: the target is {distance} too far.",
        "too near": f"Out of reach: the target is {distance} too near; the arm cannot fold that tightly.",
        "off the surface": f"Out of reach: the target is {distance} off the surface that the tool moves on.",
        "orientation": f"The arm holds the position but cannot take this orientation: it is {angle} off.",
    }.get(result.miss.cause, result.reason or "")


def singularity_warning(snapshot: Snapshot) -> str:
    active = snapshot.state.solution.active
    if active and (family := active.branch.family):
        return f"{family.kind.capitalize()} singularity: {family.description}."
    near = singularity(snapshot.robot.chain, snapshot.q, snapshot.state.takes_position) if active else None
    if near is None:
        return ""
    return f"At the {near.kind} singularity." if near.is_reached else f"Near the {near.kind} singularity."


def change_of_target(snapshot: Snapshot) -> str:
    """How the pose that the branches have differs from the one that was asked for."""
    solution = snapshot.state.solution
    units = snapshot.units
    if (apart := solution.stand_in) and apart.cause == "orientation":
        return (
            f"This arm cannot take that orientation here. It shows the nearest, {units.angle.text(apart.angle)} away."
        )
    if apart:
        return f"This arm cannot reach that point. It shows the nearest, {units.length.text(apart.distance)} away."
    if not units.angle.is_noticeable(solution.turned):
        return ""
    if solution.has_legal_branch:
        return f"The tool turned {units.angle.text(solution.turned)} to get there within limits."
    return f"The tool turned {units.angle.text(solution.turned)} to get there."


def change_of_lock(snapshot: Snapshot) -> str:
    names = " and ".join(snapshot.joint_names[joint] for joint in snapshot.state.solution.forced)
    return f"No branch gets there with {names} locked, so the lock gave way." if names else ""


def change_of_branch(snapshot: Snapshot) -> str:
    if (switch := snapshot.switched) is None:
        return ""
    return {
        "vanished": f"“{switch.old.label}” does not exist here, so the arm moved to “{switch.new.label}”.",
        "limit": f"“{switch.old.label}” breaks a limit here, so the arm moved to “{switch.new.label}”.",
        "jump": f"The arm could not follow smoothly, so it swung round to “{switch.new.label}”.",
    }[switch.cause]


def warnings(snapshot: Snapshot) -> list[str]:
    """All that deserves a banner over the view, but for broken limits."""
    sentences = (
        say(snapshot) for say in (miss, change_of_target, change_of_lock, change_of_branch, singularity_warning)
    )
    return [sentence for sentence in sentences if sentence]
