"""Reading and writing files, and the notations that people type. No Qt.

`loading.load_robot` is the way in. It finds the file's row in `file_formats.FILE_FORMATS` and calls that reader:
`native` for RoboKin's own JSON, `tables` for DH tables, `urdf` for URDF and xacro, and `mjcf` for MuJoCo's files. The
last two give a `description`, a tree of links, and `meshes` reads the shapes that it names. `export` writes results for
other programs. `files` reads and writes bytes safely for them all.
"""
