"""The taught methods, run on the present target.

Each module turns a snapshot into one method's *work*: its intermediate values, and the rows of the branch table that
its solutions lead to. The Method tab and the 3D view both ask for it in every frame, so the last result is cached.
"""
