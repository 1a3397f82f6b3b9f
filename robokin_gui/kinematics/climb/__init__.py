"""A five-joint inchworm that climbs pipes, after Choi, Lee, Kim and Kim (KAERI).

The robot has a gripper at each end. One grips a pipe and is the base, or anchor. In a stride, the other swings to a new
grip, and the two then swap roles.

`inchworm` has its closed-form kinematics, and `pipes` the pipework. `grips` finds where it can grip from one anchor,
with its `clearance` from the pipes. `search` chains grips into strides, `swing` plans the joints' path in each, and
`climb` makes whole climbs of them. `master` drives the free gripper from a hand-held device.
"""
