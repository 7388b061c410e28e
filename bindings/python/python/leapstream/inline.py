"""The draws of `leapstream_kernel.h`, for a numba function to call, inside `prange` too.

They are C functions, with the header's names less `leapstream_`. Those of `mrg32k3a` change a state in place: pass
`state.ctypes` of a contiguous array of six uint32, which they cannot check.
"""

import ctypes
from ctypes import c_double, c_float, c_uint32, c_uint64, c_void_p
from typing import Any

from ._native import inline_addresses

_ADDRESSES = inline_addresses()
_ADDRESS = (c_uint64, c_uint64, c_uint64)


def _function(name: str, result: Any, *arguments: Any) -> Any:
    return ctypes.CFUNCTYPE(result, *arguments)(_ADDRESSES[name])


philox_u32 = _function("philox_u32", c_uint32, *_ADDRESS)
philox_f32 = _function("philox_f32", c_float, *_ADDRESS)
philox_f64 = _function("philox_f64", c_double, *_ADDRESS)
philox_f53 = _function("philox_f53", c_double, *_ADDRESS)
uniform_f32 = _function("uniform_f32", c_float, c_uint32)
normal_f32 = _function("normal_f32", c_float, c_uint32)
exponential_f32 = _function("exponential_f32", c_float, c_uint32)
mrg32k3a_default = _function("mrg32k3a_default", None, c_void_p)
mrg32k3a_seed = _function("mrg32k3a_seed", None, c_void_p, c_uint64)
mrg32k3a_stream = _function("mrg32k3a_stream", None, c_void_p, c_uint64)
mrg32k3a_substream = _function("mrg32k3a_substream", None, c_void_p, c_uint64)
mrg32k3a_jump = _function("mrg32k3a_jump", None, c_void_p, c_uint64)
mrg32k3a_raw = _function("mrg32k3a_raw", c_uint32, c_void_p)
mrg32k3a_u32 = _function("mrg32k3a_u32", c_uint32, c_void_p)
mrg32k3a_f32 = _function("mrg32k3a_f32", c_float, c_void_p)
mrg32k3a_f64 = _function("mrg32k3a_f64", c_double, c_void_p)
