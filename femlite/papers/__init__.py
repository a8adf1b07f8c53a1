"""The theory of the three papers, one module an author: `from femlite.papers import raviart`."""

import sys

from . import raviart, ruas, zhou

__all__ = ["raviart", "ruas", "zhou"]

# Release 0.1 had these files side by side, and programs and pickles may name them so.
for _paper, _files in [
    ("raviart", ["cavity", "divergence", "quadrature", "uniqueness"]),
    ("ruas", ["counting", "exact", "local_check", "meshes"]),
    ("zhou", ["estimates", "experiments", "operators"]),
]:
    for _file in _files:
        _old = f"{_paper}_" + {"counting": "cost", "local_check": "local"}.get(_file, _file)
        globals()[_old] = sys.modules[f"{__name__}.{_paper}.{_file}"]
        sys.modules[f"{__name__}.{_old}"] = globals()[_old]
