"""Motion between postures, among obstacles.

`plan` joins waypoints by the joint-space or straight-line `moves`, and gives a `timeline` to play. A straight move
follows one branch along the tool's `line` by continuation (`tracking`), and `faults` finds when it goes wrong.

`collision` tests an arm against each `obstacle`, as capsules that are its plain links or are fitted to its meshes
(`capsule_fit`), less what only rests on the base's support (`base_contact`).
`choice` picks the branch of least joint travel among those that are free.
"""
