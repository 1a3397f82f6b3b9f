"""Reading and writing files, and the notations that people type. No Qt.

`loading.load_robot` is the way in. It finds the file's row in `file_formats.FILE_FORMATS` and calls that reader:
`native` for RoboKin's own JSON, `urdf` for URDF and xacro, and `tables` for DH tables. `meshes` reads the shapes that
a description names, and `export` writes results for other programs. All bytes go through `files`.
"""
