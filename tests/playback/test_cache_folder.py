"""The choice of the folder in which compiled kernels are kept."""

from hkviewer.kernels import jit


def test_a_cache_folder_is_passed_over_if_its_path_leaves_no_room(monkeypatch, tmp_path):
    """As on Windows, where a path ends at 260 characters."""
    path_class = type(tmp_path)
    real_touch = path_class.touch

    def touch_short_paths_only(path):
        if len(str(path)) - len(str(tmp_path)) > 200:
            raise FileNotFoundError
        real_touch(path)

    monkeypatch.setattr(path_class, "touch", touch_short_paths_only)
    monkeypatch.setattr(jit, "__file__", str(tmp_path / ("deep" * 15) / "jit.py"))
    monkeypatch.setattr(jit, "user_cache_path", lambda *_, **__: tmp_path / "own")
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    assert jit._cache_folder().startswith(str(tmp_path / "own"))
