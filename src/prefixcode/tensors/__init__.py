"""Save and load compressed safetensors files with the safetensors API, for PyTorch and NumPy."""

from .loading import load_file, safe_open
from .saving import save_file

__all__ = ["load_file", "safe_open", "save_file"]
