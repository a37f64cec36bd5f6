"""Real arrays from the sample data of scientific packages."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np


def _in(package: str, pattern: str) -> Path:
    spec = find_spec(package)
    assert spec and spec.origin, f"{package} is not installed"
    return min(Path(spec.origin).parent.rglob(pattern))


def _variable(pattern: str, name: str) -> Any:
    """As stored, with its fill value where it has no data."""
    from netCDF4 import Dataset

    with Dataset(_in("iris_sample_data", pattern)) as file:
        file.set_auto_maskandscale(False)
        return np.squeeze(file[name][:])


def scientific_arrays() -> dict[str, Any]:
    """In C order."""
    import nibabel
    import pydicom

    scan: Any = nibabel.load(_in("nibabel", "example4d.nii.gz"))
    waves = pydicom.dcmread(_in("pydicom", "waveform_ecg.dcm")).WaveformSequence[0]
    arrays = {
        "air temperature": _variable("A1B_north_america.nc", "air_temperature"),
        "sea surface, masked": _variable("ostia_monthly.nc", "surface_temperature"),
        "ocean model": _variable("nemo_1m_20150101*.nc", "tos"),
        "stereo disparity": np.load(_in("skimage", "motorcycle_disp.npz"))["arr_0"],
        "faces": np.load(_in("skimage", "lfw_subset.npy")),
        "elevation": np.load(_in("matplotlib", "jacksboro_fault_dem.npz"))["elevation"],
        "fMRI": np.asarray(scan.dataobj).T,
        "ECG": np.frombuffer(waves.WaveformData, "<i2").reshape(-1, 12),
    }
    return {name: np.ascontiguousarray(array) for name, array in arrays.items()}


def sparse_and_quantised() -> dict[str, Any]:
    """Drawn at random, two million of each."""
    rng, size = np.random.default_rng(0), 2**21
    weights = rng.normal(0, 0.02, (2048, 1024)).astype(np.float32)
    signal = 2048 + 900 * np.sin(np.arange(size) / 3000) + rng.normal(0, 2, size)
    return {
        "mask, 1% set": rng.random(size) < 0.01,
        "counts, 3% not 0": (rng.random(size) < 0.03) * rng.geometric(0.3, size).astype(np.int32),
        "float32, 1% not 0": weights * (rng.random(weights.shape) < 0.01) + np.float32(0),
        "float32, half pruned": np.where(np.abs(weights) < 0.0135, np.float32(0), weights),
        "8-bit weights as float32": np.round(weights / 0.0007) * np.float32(0.0007),
        "12-bit sensor as float32": (np.round(signal) * 3.3 / 4096).astype(np.float32),
    }
