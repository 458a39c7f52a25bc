"""How far two right answers may lie apart, and how far two pictures do."""

import numpy as np

from ..formats.codec import Array
from ..formats.layout import Layout

# GL and Direct3D let a driver approximate the sRGB curve. Half an 8-bit step at the bright end is about this much.
_SRGB = 0.004


def tolerance(layout: Layout, values: Array, drawn: bool) -> Array:
    """For each sampled value. Reading may be off by less than half a step of the format, and drawing by one step."""
    if layout.integer:
        return np.full(4, int(drawn))
    if layout.kind in ("float", "shared"):
        digits = {32: 17, 16: 10, 11: 5, 9: 8}[layout.bits]  # of float32's 23, a shader's arithmetic may lose some
        scale = np.abs(values[..., :3]).max(axis=-1, keepdims=True) if layout.kind == "shared" else np.abs(values)
        return np.maximum(np.nan_to_num(scale), 1) * 2.0**-digits * drawn
    steps = np.array([1 / top if name in layout.order else 0 for name, top in zip("rgba", layout.tops, strict=True)])
    if layout.kind == "srgb":
        return np.where([1, 1, 1, 0], _SRGB + 2.3 * steps * drawn, steps * (drawn + 0.01))
    return steps * (1.5 if drawn else 0.25)


def difference(first: Array, second: Array) -> Array:
    """Absolute. Equal infinities and two NaNs do not differ; one NaN differs infinitely."""
    wide = np.float32 if first.dtype == second.dtype == np.float32 else np.float64
    with np.errstate(invalid="ignore", over="ignore"):
        apart = np.abs(first.astype(wide, copy=False) - second.astype(wide, copy=False))
    if (unclear := np.isnan(apart)).any():
        same = (first == second) | (np.isnan(first) & np.isnan(second))
        apart[unclear] = np.where(same, 0, np.inf)[unclear]
    return apart
