"""What the Jacobian says about an arm, in numbers: its singularities, the motions lost there, and rates and torques.

A twist is (v, ω): the velocity of the tool's origin and its angular velocity. A wrench is (f, m): a force at that
origin and a moment. Both are along the base frame's axes.
"""
