"""ristretto255, from libsodium. Scalars are integers and points are their encodings."""

import ctypes
import ctypes.util

ORDER = 2**252 + 27742317777372353535851937790883648493

_library = ctypes.util.find_library("sodium")
if _library is None:
    raise ImportError("libsodium is not installed")
_sodium = ctypes.CDLL(_library)
if _sodium.sodium_init() < 0:
    raise ImportError("libsodium failed to start")


def scalar_bytes(scalar):
    return scalar.to_bytes(32, "little")


def base_power(scalar):
    out = ctypes.create_string_buffer(32)
    if _sodium.crypto_scalarmult_ristretto255_base(out, scalar_bytes(scalar)) != 0:
        raise ValueError("the scalar is 0")
    return out.raw


def power(point, scalar):
    out = ctypes.create_string_buffer(32)
    if _sodium.crypto_scalarmult_ristretto255(out, scalar_bytes(scalar), point) != 0:
        raise ValueError("the point encodes no element")
    return out.raw
