"""Random number generators, cut into exact streams.

`generate` makes arrays, `at` gives the items at any addresses, and `BitGenerator` puts a numbered stream under
`numpy.random.Generator`. All give the numbers of the `leapstream` program, and of the Rust and C libraries.
"""

from typing import TYPE_CHECKING

from ._native import __version__

__all__ = [
    "BitGenerator",
    "Report",
    "__version__",
    "at",
    "distributions",
    "generate",
    "generators",
    "info",
    "inline",
    "test",
    "write",
]

if TYPE_CHECKING:
    from . import inline
    from ._at import at
    from ._bit_generator import BitGenerator
    from ._catalogue import distributions, generators, info
    from ._generate import generate
    from ._quality import Report, test
    from ._write import write
else:
    # The program starts here too. It has no use for NumPy, and must begin before NumPy's threads do.
    _HOMES = {
        "BitGenerator": "_bit_generator",
        "Report": "_quality",
        "arange": "_dask",
        "at": "_at",
        "distributions": "_catalogue",
        "generate": "_generate",
        "generators": "_catalogue",
        "info": "_catalogue",
        "inline": "inline",
        "random": "_dask",
        "test": "_quality",
        "write": "_write",
    }

    def __getattr__(name: str) -> object:
        import importlib

        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = importlib.import_module(f".{_HOMES[name]}", __name__)
        return globals().setdefault(name, getattr(home, name, home))

    def __dir__() -> list[str]:
        return __all__
