import pytest

from robokin_gui.formats.tables.loading import load_table


@pytest.fixture
def load(tmp_path):
    """Saves text or bytes as a file, and loads that."""

    def load(content, name="arm.txt", **keywords):
        path = tmp_path / name
        path.unlink(missing_ok=True)  # overwriting waits for the disk
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_table(path, **keywords)

    return load
