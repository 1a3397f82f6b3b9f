"""One arm's table in many spellings."""

import numpy as np

from robokin_gui import Robot

ARM = Robot.from_dh(
    a=[0.05, 0.4255, 0], d=[0.33, 0, -0.08], alpha=np.radians([90, 0, -90]), theta=np.radians([0, 90, 0])
)

CLEAN = "a [m],alpha [deg],d [m],theta [deg]\n0.05,90,0.33,0\n0.4255,0,0,90\n0,-90,-0.08,0\n"

SPELLINGS = {
    "clean": CLEAN,
    "semicolons": "Arm;;;;\r\n;;;;\r\nGelenk;θ (°);d (mm);a (mm);α (°)\r\n1;0;330;50;90\r\n;;;;\r\n2;90;0;425,5;0\r\n"
    "3;0;-80;0;-90\r\n;;;;\r\nSumme;90;250;475,5;0\r\n",
    "quoted decimal commas": 'a,alpha,d,theta\n"0,05",90,"0,33",0\n"0,4255",0,0,90\n0,-90,"-0,08",0',
    "separator line": "sep=;\nA_MM;ALPHA_DEG;D_MM;THETA_DEG\n50;90;330;0\n425.5;0;0;90\n0;-90;-80;0",
    "capitals": "A [M],Α [DEG],D [M],Θ [DEG]\n" + CLEAN.partition("\n")[2],
    "aligned by tabs": "a\t\talpha\td\t\ttheta\n0.05\t90\t\t0.33\t0\n0.4255\t0\t\t0\t\t90\n0\t\t-90\t\t-0.08\t0",
    "a column in two units": "a,alpha_deg,alpha_rad,d,theta\n.05,90,1.57,.33,0\n.4255,0,0,0,90\n0,-90,-1.57,-.08,0",
    "a page break": "i,a,alpha,d,theta\n1,.05,90,.33,0\n2,.4255,0,0,90\n\ni,a,alpha,d,theta\n3,0,-90,-.08,0\n"
    "max,.4255,90,.33,90",
    "other numbers below": CLEAN + "\nTest poses\n0.1,0.2,0.3,0.4",
    "blank variables": "a | alpha | d | theta\n-|-|-|-\n.05 | 90 | .33 |\n.4255 | 0 | 0 | q2+90\n0 | -90 | -.08 |",
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "rows saved as one cell": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    "headings broken in a cell": '"a\n(mm)","α\n(deg)","d\n(mm)","θ\n(deg)"\n50,90,330,0\n425.5,0,0,90\n0,-90,-80,0',
    "row of units": "Joint,a,alpha,d,theta\n,cm,deg,mm,deg\n1,5,90,330,0\n2,42.55,0,0,90\n3,0,-90,-80,0",
    "symbols under names": "Joint\tLink length\tLink twist\tLink offset\tJoint angle\ni\tai (m)\tαi\tdi (m)\tθi\n"
    "1\t0.05\t90°\t0.33\tθ1\n2\t0.4255\t0°\t0\tθ2 + 90°\n3\t0\t−90°\t−0.08\tθ3",
    "names alone": "link_length,link_twist,link_offset,joint_angle\n.05,90,.33,0\n.4255,0,0,90\n0,-90,-.08,0",
    "camel case": "dhA,dhAlpha,dhD,thetaOffset\n5e-2,1.5708,3.3E-01,0\n0.4255,0,0,1.5708\n0,-1.5708,-0.08,0",
    "r for a": " d , θ , r , α \n 0.33 , 0 , 0.05 , π/2 \n 0 , ½π , 0.4255 , 0 \n –0.08 , 0 , 0 , – π / 2 ",
    "b for d": "Joint No,Joint Type,Joint Offset (b) m,Joint Angle (theta) deg,Link Length (a) m,"
    "Twist Angle (alpha) deg\n"
    "1,Revolute,0.33,Variable,0.05,90\n2,Revolute,0,Variable+90,0.4255,0\n3,Revolute,-0.08,Variable,0,-90",
    "units after a slash": "θᵢ/°,dᵢ/mm,aᵢ/mm,αᵢ/°\nθ₁,330,50,+90\n90+θ₂,0,425.5,0\nθ₃,-80,0,-90",
    "units in words": "a in mm,alpha in degrees,d in mm,theta in degrees\n50,90,330,0\n425.5,0,0,90\n0,-90,-80,0",
    "units in the title": "Lengths in cm, angles in degrees\n\na,alpha,d,theta\n5,90,33,0\n42.55,0,0,90\n0,-90,-8,0",
    "units in a footnote": "a,alpha,d,theta\n5,90,33,0\n42.55,0,0,90\n0,-90,-8,0\nAll dimensions in centimetres.",
    "mixed units in cells": "a,alpha,d,theta\n5 cm,90 deg,330mm,0\n0.4255 m,0,0,pi/2 rad\n0,-90º,-0.08 m,0",
    "extra columns": "name,mass [kg],a,d,alpha,theta,colour,max speed [deg/s],com_d\nwaist,3,0.05,0.33,90,0,red,180,1\n"
    "shoulder,2,0.4255,0,0,90,#ff0,180,1\nelbow,1,0,-0.08,-90,0,,360,1",
    "data frame": ",a,alpha,d,theta\n0,0.05,90.0,0.33,0.0\n1,0.4255,0.0,0.0,90.0\n2,0.0,-90.0,-0.08,0.0",
    "printed data frame": "        a  alpha     d  theta\n0  0.0500   90.0  0.33    0.0\n"
    "1  0.4255    0.0  0.00   90.0\n"
    "2  0.0000  -90.0 -0.08    0.0",
    "single spaces": "a [mm] alpha [deg] d [mm] theta [deg]\n50 90 330 q1\n425.5 0 0 q2 + 90\n0 -90 -80 q3",
    "aligned with labels": "         a (m)   d (m)   alpha   theta\nJoint 1  0.05    0.33    pi/2    0\n"
    "Joint 2  0.4255  0       0       pi/2\nJoint 3  0       -0.08   -pi/2   0",
    "comments": "# my arm\n# a alpha d theta\n0.05 90 0.33 0  # waist\n# 0.4 0 0 90\n0.4255 0 0 90\n0 -90 -0.08 0\n",
    "a title that lists the columns": "DH table (theta, d, a, alpha)\n" + CLEAN,
    "sorted backwards": "i,a,alpha,d,theta\n3,0,-90,-0.08,0\n2,0.4255,0,0,90\n1,0.05,90,0.33,0",
    "dashes and blanks": "a,alpha,d,theta\n0.05,90,0.33,\n0.4255,-,—,90\n-,-90,-0.08,",
    "formulas": "a,alpha,d,theta\n=0.1/2,=PI()/2,0.3+0.03,0\n0.4255,0,0,=RADIANS(90)\n0,-90*pi/180,-8×10⁻²,0",
    "Markdown in a page": "# Arm\n\nThe parameters a, d and alpha are below, for 3 joints.\n\n"
    "Link | **θ<sub>i</sub>** | *d*<sub>i</sub> | `a_i` | &alpha;<sub>i</sub>\n:-:|--:|---|---|---\n"
    "0->1 | θ<sub>1</sub>* | 0.33 | 0.05 | &pi;/2\n1->2 | **q2** + π/2 | 0 | 0.4255 | 0\n"
    "2->3 | q3 | - 0.08 | 0 | -π/2\n\n"
    "Joint | min | max | speed | mass\n---|---|---|---|---\n1 | -90 | 90 | 3 | 4\n",
    "LaTeX": r"""\begin{table}[h]\centering
        \caption{Denavit--Hartenberg parameters (standard)}
        \begin{tabular}{|c|c|c|c|c|}\hline
        \textbf{Joint} $i$ & $a_i$ [\si{\milli\metre}] & $\alpha_{i}$ & $d_i\,(\mathrm{mm})$ & $\vartheta_i$ \\ \hline
        1 & 50 & $\frac{\pi}{2}$ & \SI{33}{cm} & $\theta_1^*$ \\
        2 & $425{,}5$ & $0^\circ$ & 0 & $\theta_{2}^{*} + \tfrac\pi2$ \\[2pt] % upper arm
        3 & 0 & $-90^{\circ}$ & $-80\,\text{mm}$ & $q_3(t)$ \\ \hline
        \end{tabular}\end{table}""",
    "LaTeX on one line": r"$$\begin{array}{cccc} a & \alpha & d & \theta \\ 0.05 & \pi/2 & 0.33 & q_1 \\ "
    r"0.4255 & 0 & 0 & q_2+\pi/2 \\ 0 & -\pi/2 & -0.08 & q_3 \end{array}$$",
    "HTML": "<table>\n<tr>\n<th>a</th><th>&alpha;</th>\n<th>d</th><th>&theta;</th></tr>\n<tr><td>0.05</td><td>90</td>"
    "<td>0.33</td><td>0</td></tr><tr><td>0.4255</td><td>0</td><td>0</td><td>90</td></tr>"
    "<tr><td>0</td><td>-90</td><td>-0.08</td><td>0</td></tr></table>",
    "ruled, in a comment": "% arm:: 3 axis, RRR, stdDH\n% +---+-------+\n% | j | theta | d | a | alpha | offset |\n"
    "% +---+\n"
    "% | 1| q1| 0.33| 0.05| 1.571| 0|\n% | 2| q2| 0| 0.4255| 0| 1.571|\n% | 3| q3| -0.08| 0| -1.571| 0|\n% +---+",
    "box drawing": "┌──┬──┐\n│ θⱼ │ dⱼ │ aⱼ │ ⍺ⱼ │\n├──┼──┤\n│ q1 │ 0.33 │ 0.05 │ 90.0° │\n"
    "│ q2 + 90° │ 0 │ 0.4255 │ 0.0° │\n│ q3 │ -0.08 │ 0 │ -90.0° │\n└──┴──┘",
    "transposed": "Arm\nJoint,1,2,3\na [mm],50,425.5,0\nalpha [deg],90,0,-90\nd [mm],330,0,-80\ntheta [deg],0,90,0",
    "transposed with units": "d;cm;33;0;-8\na;cm;5;42,55;0\nα;°;90;0;-90\nθ;°;0;90;0",
    "offsets, in a comment": "% Axis | d [mm] | theta offset | a [mm] | alpha [rad]\n% 1 | 330 | 0 | 50 | pi/2\n"
    "% 2 | 0 | 90° | 425.5 | 0\n% 3 | -80 | 0 | 0 | -pi/2",
    "variables indexed i": "a,alpha,d,theta\n.05,90,.33,theta(i)\n.4255,0,0,theta(i) + 90\n0,-90,-.08,theta(i)",
    "q in degrees": "a,alpha,d,theta\n.05,pi/2,.33,q1*pi/180\n.4255,0,0,(q2+90)*pi/180\n0,-pi/2,-.08,q3*pi/180",
    "sums with and without units": "L = 0.4\na (m),alpha (deg),d (mm),theta\n.05,90,0.3 m + 30,0\n"
    "L + 25.5 mm,0,0,90\n0,10 - 100°,-2*(30 + 1 cm),0",
    "values with comments": "d1 = 0.33  # floor to shoulder\nd3 = -80 % mm\na,alpha,d,theta\n.05,90,d1,0\n"
    ".4255,0,0,90\n0,-90,d3,0",
    "symbols before numbers": "a,alpha,d,theta\na1,90,H,q1\na2,0,0,q2+90\n0,-90,W,q3\n\nOurs\n" + CLEAN,
    "named lists": "a = [0.05, 0.4255, 0]\nd = np.array([0.33, 0, -0.08])\nalpha = [np.pi/2, 0, -np.pi/2]\n"
    "theta: [0, math.pi/2, 0]",
    "Python rows": "# a, alpha, d, theta\ndh = np.array([[0.05, pi/2, 0.33, q[0]],\n   [0.4255, 0, 0, q[1] + pi/2],\n"
    "   [0, -pi/2, -0.08, q[2]]])",
    "MATLAB rows": "% theta d a alpha\nDH = [q(1) 0.33 0.05 pi/2;\n  q(2)+pi/2 0 0.4255 0;\n  q(3) -0.08 0 -pi/2];",
    "named lengths below": "a,alpha,d,theta\nL_1,90,d1,q1\nL2+L1,0,0,q2+90\n0,-90,-d3,q3\n\nL1 = 50 mm, L2 = 37.55 cm\n"
    "d1,0.33,m\nd3: 0.08 m",
    "named lengths in a table": "|a|alpha|d|theta|\n|-|-|-|-|\n|l1|90|l0|q1|\n|l2|0|0|q2+90|\n|0|-90|-l3|q3|\n\n"
    "|link|length (mm)|\n|-|-|\n|l0|330|\n|l1|50|\n|l2|425.5|\n|l3|80|",
    "named lengths in cells": "a,alpha,d,theta\na1 = 0.05,90,d1=0.33,θ1\na2 = 0.4255,0,0,θ2+90\n0,-90,d3 = -0.08,θ3",
    "Korean": "관절,링크 길이 a (mm),비틀림각 (도),링크 오프셋 (mm),관절각 (도)\n1축,50,90,330,0\n2축,425.5,0,0,90\n"
    "3축,0,-90,-80,0",
    "Chinese": "关节序号,连杆扭转α,连杆长度a/mm,连杆偏移d/mm,关节转角θ\n1,90,50,330,θ1\n2,0,425.5,0,θ2＋90\n"
    "3,－90,0,－80,θ3",
    "Spanish": "Eslabón;teta (grados);d (metros);a (metros);alfa (grados)\n1;0;0,33;0,05;90\n2;90;0;0,4255;0\n"
    "3;0;-0,08;0;-90",
    "invisible characters": "a\u00a0[m],\u200balpha,ｄ,theta\n０.０５,90,0.33\u00a0,0\n0.4255,0,0,90\n"
    "0,\u200e-90,-0.08,0\n\x1a",
}


def assert_same_arm(robot, expected=ARM):
    assert robot.chain.joint_count == expected.chain.joint_count
    q = np.random.default_rng(0).uniform(-3, 3, (5, expected.chain.joint_count))
    assert np.abs(robot.fk(q) - expected.fk(q)).max() < 1e-12


def noted(robot, words):
    return any(words in note for note in robot.notes)
