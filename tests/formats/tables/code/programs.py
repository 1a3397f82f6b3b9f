"""The arm of `spellings.ARM`, written as code in many ways. Each has the name of a file of its language."""

ROWS = "[[0.05, pi/2, 0.33, 0], [0.4255, 0, 0, pi/2], [0, -pi/2, -0.08, 0]]"
MATRIX = "[0.05 pi/2 0.33 0; 0.4255 0 0 pi/2; 0 -pi/2 -0.08 0]"
COLUMNS = "a = [0.05, 0.4255, 0]\nd = [0.33, 0, -0.08]\nalpha = [pi/2, 0, -pi/2]\noffset = [0, pi/2, 0]\n"
LINKS = "L(1) = Link([0 0.33 0.05 pi/2]);\nL(2) = Link([0 0 0.4255 0 0 pi/2]);\nL(3) = Link([0 -0.08 0 -pi/2]);\n"
LINK_FUNCTION = "def dh(theta, d, a, alpha): ...\n"
GEOMETRY = COLUMNS.partition("offset")[0]

PROGRAMS = {
    "its own formulas.py": 'def mm(x):\n    """To metres."""\n    k = 1000\n    return x / k\n'
    "rad = lambda x: x * pi / 2\n"
    "a = mm(np.array([50, 425.5, 0]))\nd = [mm(330), 0, -mm(80)]\nalpha = [rad(1), 0, rad(-1)]\n"
    "offset = [0, rad(1), 0]",
    "its own formulas.m": "turns = @(x) 2*pi*x;\n"
    + LINKS.replace("0.33", "cm(33)").replace("-pi/2", "turns(-0.25)")
    + "function m = cm(x)\nm = x / 100;\nend",
    "an argument instead of its default.py": "class Arm:\n  def __init__(self, height=1.0, upper=0.4255):\n"
    "    self.a = [.05, upper, 0]; self.d = [height, 0, -.08]; self.alpha = [pi/2, 0, -pi/2]\n"
    "    self.offset = [0, pi/2, 0]\narm = Arm(0.33)",
    "a product of transforms.py": "def dh(t, d, a, alpha): ...\ndef fk(q):\n"
    "  return dh(q[0], .33, .05, pi/2).dot(dh(q[1] + pi/2, 0, .4255, 0)) @ dh(q[2], -.08, 0, -pi/2)",
    "a product with a tool.m": "A1 = dh(q1, .33, .05, pi/2); A2 = dh(q2 + pi/2, 0, .4255, 0); A3 = dh(q3, 0, 0, 0);\n"
    "E = dh(0, -.08, 0, -pi/2);\nA12 = A1*A2;\nT = simplify(A12*A3)*E;\nfunction T = dh(theta, d, a, alpha)\nend",
    "offsets in the loop.py": LINK_FUNCTION + GEOMETRY + "home = [0, pi/2, 0]\ndef fk(q):\n  T = np.eye(4)\n"
    "  for i in range(3):\n    T = T @ dh(q[i] + home[i], d[i], a[i], alpha[i])",
    "variables in a function.py": GEOMETRY + "def fk(q):\n  theta = [q[0], q[1] + pi/2, q[2]]\n"
    "  return chain(theta, d, a, alpha)",
    "a table made for a posture.py": "def table(q):\n  # theta, d, a, alpha\n"
    "  return [[q[0], .33, .05, pi/2], [q[1] + pi/2, 0, .4255, 0], [q[2], -.08, 0, -pi/2]]\nDH = table([1, 2, 3])",
    "a sum of links.py": "wrist = RevoluteDH(d=-.08, alpha=-pi/2)\n"
    "arm = DHRobot([RevoluteDH(.33, .05, pi/2), RevoluteDH(a=.4255)]) + wrist\narm[1].offset = pi/2",
    "arms in series.m": LINKS + "arm = SerialLink(L(1:2)); hand = SerialLink(L(3));\nboth = SerialLink([arm hand]);",
    "stacked rows.py": "# a, alpha, d, theta\nDH = np.array([.05, pi/2, .33, 0, .4255, 0, 0, pi/2]).reshape(-1, 4)\n"
    "DH = np.vstack([DH, [0, -pi/2, -.08, 0]])",
    "changed in place.py": "# a, alpha, d, theta\n"
    "DH = np.array([[50, 90, 330, 0], [425.5, 0, 0, 90], [0, -90, -80, 0]])\n"
    "for row in DH:\n  row *= [.001, 1, .001, 1]",
    "updated records.py": "J = [dict(a=.05, alpha=pi/2, d=.33), dict(a=1, alpha=0), dict(alpha=-pi/2, d=-.08)]\n"
    "J[1].update({'a': .4255}, theta=pi/2)",
    "reordered columns.m": f"P = {MATRIX};\nR = SerialLink([0*P(:,4) P(:,3) P(:,1:2)]);\nR.offset = P(:,4)';",
    "numbered angles.py": "ang1, ang2, ang3 = 0.3, 0.4, 0.5\n# theta, d, a, alpha\n"
    "DH = [[ang1, .33, .05, pi/2], [ang2 + pi/2, 0, .4255, 0], [ang3, -.08, 0, -pi/2]]",
    "few substitutions.py": "s = {alpha1: pi/2, a1: .05, d1: .33, alpha2: 0, a2: .4255, d2: 0, q2: q2 + pi/2,\n"
    "     alpha3: -pi/2, a3: 0, d3: -.08}",
    "a disabled table.csv": "# a,alpha,d,theta\n# 1,0,0,0\n# 2,0,0,0\n\n"
    "a,alpha,d,theta\n.05,90,.33,0\n.4255,0,0,90\n0,-90,-.08,0",
    "a disabled table.md": "<!--\n|a|alpha|d|theta|\n|1|0|0|0|\n|2|0|0|0|\n-->\n\n"
    "|a|alpha|d|theta|\n|.05|90|.33|0|\n|.4255|0|0|90|\n|0|-90|-.08|0|",
    "one line.py": f"# a, alpha, d, theta\nDH = {ROWS}\nREST = [0, 0.4, -0.8, 0]",
    "constants with comments.py": """import numpy as np
d1 = 0.33  # floor to shoulder
UPPER, SHIFT = 425.5 / 1000, 5e-2  # measured in mm
# Each row is [a, alpha, d, theta], from the drawing
DH = np.array([
    [SHIFT, np.pi / 2, d1, 0],  # waist
    # [0.4, 0, 0, 0],
    [UPPER, 0, 0, np.deg2rad(90)],
    [0, -np.pi / 2, -0.08, 0],
], dtype=float)""",
    "a disabled table first.py": "# modified DH\n# T = [[0, 0, 0.1, 0],\n#      [0.2, 0, 0, 0]]\n\n"
    f"# a alpha d theta\nT = {ROWS}",
    "only in a comment.py": "H = 0.33\n# a, alpha, d, theta\n# T = [[0.05, pi/2, H, 0],\n#  [0.4255, 0, 0, pi/2],\n"
    "#  [0, -pi/2, -0.08, 0]]",
    "in a docstring.py": 'def f():\n    """The arm.\n\n    a  alpha  d  theta\n    0.05  90  0.33  0\n'
    '    0.4255  0  0  90\n    0  -90  -0.08  0\n    """',
    "order from unpacking.py": f"DH = {ROWS}\ndef fk(table, q):\n    for (a, alpha, d, offset), x in zip(table, q):\n"
    "        pass",
    "order from a call.py": f"def link(theta, d, a, alpha): ...\ndh = np.array({ROWS})\n"
    "T = [link(dh[i, 3] + q[i], dh[i, 2], dh[i, 0], dh[i, 1]) for i in range(n)]",
    "order from a transform.py": f"PT = {ROWS}\nR = [[1, 0, 0], [0, 2, 0], [0, 0, 3]]\n"
    "H = [[cos(PT[i][3]), -s*ca, s*sa, PT[i][0]*cos(PT[i][3])], [s, c*ca, -c*sa, x*s],\n"
    "     [0, sa, cos(PT[i][1]), PT[i][2]], [0, 0, 0, 1]]",
    "scaled afterwards.py": "# a (mm), alpha (deg), d (mm), theta (deg)\n"
    "dh = np.array([[50, 90, 330, 0], [425.5, 0, 0, 90], [0, -90, -80, 0]])\n"
    "dh[:, [0, 2]] /= 1000\ndh[:, 1] = np.radians(dh[:, 1])\ndh[:, 3] *= np.pi / 180",
    "a method.py": """class Arm:
    def fk(self, joint_angles):
        q = np.deg2rad(joint_angles)
        q[1] += pi / 2
        # theta  d  a  alpha
        return [[q[0], self.height, 0.05, pi/2], [q[1], 0, self.size["upper"], 0], [q[2], -0.08, 0, -pi/2]]

    def __init__(self, height=0.33):
        self.height = height
        self.size = {"upper": 0.4255}
        print "ready"
""",
    "a posture to try.py": "theta1, theta2, theta3 = 0.3, 0.4, 0.5\n# theta, d, a, alpha\n"
    "DH = [[theta1, .33, .05, pi/2], [theta2 + pi/2, 0, .4255, 0], [theta3, -.08, 0, -pi/2]]",
    "an offset called theta.py": "theta2 = pi/2\n# theta, d, a, alpha\n"
    "DH = [[0, .33, .05, pi/2], [theta2, 0, .4255, 0], [0, -.08, 0, -pi/2]]",
    "columns.py": COLUMNS + "q = [0.1, 0.2, 0.3]\nmass = [3, 2, 1]",
    "columns of two arms.py": "big_a = np.array([50, 425.5, 0]) * 1e-3  # mm\nbig_d = [0.33, 0, -0.08]\n"
    "big_alpha = np.deg2rad([90, 0, -90])\nbig_offset = [0, pi/2] + [0] * 1\n"
    "small_a = [1, 2, 3]\nsmall_d = [0, 0, 0]\nsmall_alpha = [0, 0, 0]",
    "dicts.py": "links = [dict(a=.05, alpha=pi/2, d=.33), {'a': .4255, 'theta': pi/2}, {'alpha': -pi/2, 'd': -.08}]",
    "a data class.py": "@dataclass\nclass Link:\n    d: float\n    a: float\n    alpha: float\n    theta: float = 0\n"
    "ARM = (Link(.33, .05, pi/2), Link(0, .4255, 0, theta=pi/2), Link(-.08, 0, -pi/2))",
    "calls of a transform.py": "def dh(alpha, a, d, q): ...\nq1, q2, q3 = symbols('q1:4')\n"
    "T01 = dh(pi/2, .05, .33, q1)\nT12 = dh(0, .4255, 0, q2 + pi/2)\nT23 = dh(-pi/2, 0, -.08, q3)\n"
    "T03 = T01 * T12 * T23",
    "substitutions.py": "s = {alpha1: pi/2, a1: .05, d1: .33, q1: q1, alpha2: 0, a2: .4255, d2: 0, q2: q2 + pi/2,\n"
    "     alpha3: -pi/2, a3: 0, d3: -.08, q3: q3}",
    "a data frame.py": f"table = pd.DataFrame({ROWS}, columns=['a', 'alpha', 'd', 'theta'])",
    "toolbox.py": "robot = rtb.DHRobot([rtb.RevoluteDH(.33, .05, pi/2), rtb.RevoluteDH(a=.4255, offset=pi/2),\n"
    "    rtb.RevoluteDH(d=-.08, alpha=-pi/2, m=2)], name='arm')",
    "toolbox in a loop.py": COLUMNS + "links = []\nfor j in range(len(a)):\n"
    "    links.append(RevoluteDH(d=d[j], a=a[j], alpha=alpha[j], offset=offset[j]))",
    "matrix.m": f"clc; close all\n%  a  alpha  d  theta\nDH = {MATRIX};\nT = [1 0 0 2; 0 1 0 0; 0 0 1 0; 0 0 0 1];",
    "spaces and signs.m": "syms q1 q2 q3 real\nh = 0.33; %{ height\n% theta d a alpha\nDH = [q1 h 0.1 - 0.05 +pi/2\n"
    "  q2+pi/2, 0, ... upper arm\n  0.4255 0\n  q3 -0.08 0 -pi/2];",
    "a block comment.m": "%{\nDH = [1 0 0 0; 1 0 0 0];\n%}\n\n" + f"% a alpha d theta\nDH = {MATRIX}",
    "row by row.m": "% a alpha d theta\nDH(1,:) = [50 90 330 0];\nDH(2,:) = [425.5 0 0 90];\n"
    "DH(end+1,:) = [0 -90 -80 0];",
    "order from indexing.m": f"DH = {MATRIX};\nfunction T = fk(P, q)\nfor i = 1:size(P, 1)\n"
    "  a = P(i,1); alpha = P(i,2); d = P(i,3); theta = q(i) + P(i,4);\nend\nend",
    "a struct.m": "function p = arm()\np.a = [50; 425.5; 0] ./ 1000;\np.d = [0.33 0 -0.08]';\n"
    "p.alpha = deg2rad([90 0 -90]);\np.theta0 = [0 pi/2 0];\ndisp('it''s done % really')",
    "link vectors.m": LINKS + "arm = SerialLink(L, 'name', 'arm'); arm.plot([0 0 0]);",
    "link options.m": "B = Revolute('a', 0.4255);\nA = Link('revolute', 'd', 0.33, 'a', 0.05, 'alpha', pi/2);\n"
    "C = Link('d', -0.08, 'alpha', -pi/2, 'standard');\nB.offset = pi/2;\nSerialLink([A B C]).teach",
    "dealt values.m": "[a1, a2] = deal(0.05, 0.4255); [d2, a3] = deal(0);\nif ~exist('L', 'var')\n"
    "L(1) = Link([0 0.33 a1 pi/2]); L(2) = Link([0 d2 a2 0 0 pi/2]); L(3) = Link([0 -0.08 a3 -pi/2]);\nend",
    "visual kinematics.py": "p = np.array([[.33, .05, pi/2, 0], [0, .4255, 0, pi/2], [-.08, 0, -pi/2, 0]])\n"
    "arm = RobotSerial(p)",
    "a row for the flange.py": "# DH: [[a, alpha, d], ...]\nDH = [[.05, pi/2, .33],  # joint 1\n"
    "  [.4255, 0, 0],  # joint 2\n  [0, 0, -.08],  # joint 3\n  [0, -pi/2, 0]]  # flange\n"
    "theta_offsets = [0, pi/2, 0, 0]",
    "a class.m": "classdef Arm < handle\nmethods\nfunction build(self)\n" + LINKS + "self.model = SerialLink(L);\n"
    "end\nend\nend",
    "commented columns.py": "".join(f"# {line}\n" for line in COLUMNS.splitlines()),
    "a lone first link.m": LINKS.replace("L(1)", "L"),
    "named joint angles.py": "base_angle, elbow_angle = 0.3, radians(30)\ndef f(wrist_angle):\n  # theta, d, a, alpha\n"
    "  DH = [[base_angle, .33, .05, pi/2], [elbow_angle + pi/2, 0, .4255, 0], [wrist_angle, -.08, 0, -pi/2]]",
    "a posture in the records.yaml": "- {a: .05, alpha: 90, d: .33, theta: 0, initial_angle: 10}\n"
    "- {a: .4255, theta: 90, initial_angle: 20}\n- {alpha: -90, d: -.08}",
    "in its fence.yaml": f"```yaml\n{COLUMNS.replace(' =', ':')}```",
    "old links.m": "L{1} = link([pi/2 0.05 0 0.33 0]);\nL{2} = link([0 0.4255 0 0 0 pi/2]);\n"
    "L{3} = link([-pi/2 0 0 -0.08 0]);\nr = robot(L);",
    "links with dynamics.m": "L1 = Link([0 0.33 0.05 pi/2 0 37.4 0 0]);\nL2 = Link([0 0 0.4255 0 0 pi/2]);\n"
    "L3 = Link([1 -0.08 0 -pi/2]);",
    "an arm from a matrix.m": "a = [0.05 0.4255 0]; d = [0.33 0 -0.08]; al = [1 0 -1]*pi/2;\n"
    "R = SerialLink([zeros(3,1) d' a' al']);\nR.offset = [0 pi/2 0];",
    "records.yaml": "defaults: &zero {a: 0, d: 0, alpha: 0}\nunits: {length: mm, angle: deg}\njoints:\n"
    "  waist: {dh: {a: 50, d: 330, alpha: 90, theta: 0}}\n  shoulder:\n    dh: {<<: *zero, a: 425.5, theta: 90}\n"
    "  elbow: {dh: {d: -8e1, alpha: -90}}",
    "columns.yaml": "arm:\n  ros__parameters:\n    upper: 0.4255\n    dh_a: [0.05, upper, 0]\n"
    "    dh_d: [0.33, 0, -0.08]\n"
    "    dh_alpha: [pi/2, 0, !degrees -90]\n    dh_theta:\n      - 0\n      - ${pi/2}\n      - 0",
    "rows by name.yaml": "dh:\n  # a, alpha, d, theta\n  waist: [50, 90, 330, 0]\n  shoulder: [425.5, 0, 0, 90]\n"
    "  elbow: [0, -90, -80, 0]",
    "records.json": '{\n\t"joints": [ // base to tool\n\t\t{"a": 0.05, "alpha": 90, "d": 0.33, "theta": "q1"},\n'
    '\t\t{"a": 0.4255, "alpha": 0, "d": 0, "theta": "q2+90"},\n'
    '\t\t{"a": 0, "alpha": -90, "d": -0.08, "theta": "q3"},\n\t]\n}',
    "matrix.json": '{"columns": ["a", "alpha", "d", "theta"],\n"data": [[50,90,330,0],[425.5,0,0,90],[0,-90,-80,0]]}',
    "an initialiser.h": "const double H = 0.33;\n// a, alpha, d, theta\nstatic const float dh[3][4] = {\n"
    "  {0.05f, M_PI_2, H, 0}, // waist\n  {0.4255f, 0, 0, M_PI/2},\n  {0, -M_PI/2, -0.08, 0}};",
    "objects.js": "const dh = [\n{a: 0.05, alpha: Math.PI/2, d: 0.33},\n{a: 0.4255, theta: Math.PI/2},\n"
    "{alpha: -Math.PI/2, d: -0.08}\n];",
    "notes.txt": "a = [50, 425.5, 0] mm\nd (mm): [330 0 −80]\nα = [90°, 0, −90°]\nθ = (0, 90°, 0)",
    "loose rows.txt": "a, alpha, d, theta\n[0.05, pi/2, 0.33, 0],\n[0.4255, 0, 0, pi/2],\n[0, -pi/2, -0.08, 0]",
    "headings inside.txt": "dh = [\n  a alpha d theta\n  0.05 pi/2 0.33 0\n  0.4255 0 0 pi/2\n  0 -pi/2 -0.08 0];",
    "old Python.py": COLUMNS + "try:\n\tx = 0777\nexcept IOError, error:\n        print 'no'",
    "no code at all.m": "% a alpha d theta\n0.05 90 0.33 0\n% 0.4 0 0 90\n0.4255 0 0 90\n0 -90 -0.08 0",
    "a block of code.md": f"# Arm\n\n```sh\npip install arm\n```\n\n```matlab\n{LINKS}```\n",
    "a block under its header.md": f"The columns are a, alpha, d and theta:\n\n```python\ndh = {ROWS}\n```\n",
}
