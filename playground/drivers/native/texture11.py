"""A real ID3D11Texture2D."""

from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_void_p
from dataclasses import replace

import numpy as np

from ...errors import BadInput
from ...formats.buffer import Buffer, Description, Setting, planes_of
from ...formats.codec import Array
from ...formats.names import find_format
from ...paths.d3d11 import BIND, MISC, NT_HANDLE, USAGE, USAGES
from ...paths.fields import LEVELS, SAMPLES
from . import com
from .com_texture import GET_DEVICE, ComTexture

_CREATE_TEXTURE_2D, _GET_IMMEDIATE_CONTEXT = 5, 40  # ID3D11Device
_GET_DESC = 10  # ID3D11Texture2D
_MAP, _UNMAP, _COPY_SUBRESOURCE_REGION, _RESOLVE_SUBRESOURCE = 14, 15, 46, 57  # ID3D11DeviceContext
_GET_SHARED_HANDLE, _CREATE_SHARED_HANDLE = 8, 13  # IDXGIResource1
_DXGI_RESOURCE_1, _READ_AND_WRITE = "30961379-4609-4a41-998e-54fe567ee0c1", 0x80000001
_DYNAMIC, _STAGING = 2, 3
_CPU_WRITE, _CPU_READ, _MAP_READ = 0x10000, 0x20000, 1
_HARDWARE, _WARP, _SDK_VERSION = 1, 5, 7

_Desc = com.structure(
    "Width Height MipLevels ArraySize Format Samples Quality Usage BindFlags CPUAccessFlags MiscFlags"
)
_Data = com.structure("pData RowPitch DepthPitch", pData=c_void_p)  # both the initial and the mapped kind


def other_device(display_device: c_void_p) -> c_void_p:
    device, create = c_void_p(), com.library("d3d11").D3D11CreateDevice
    for kind in _HARDWARE, _WARP:
        if (result := create(None, kind, None, 0, None, 0, _SDK_VERSION, byref(device), None, None)) >= 0:
            break
    com.check(result, "create a second device")
    return device


def _create(device: c_void_p, wanted: Description, contents: Buffer | None) -> c_void_p:
    usage, bind, misc = USAGES.index(USAGE.of(wanted)), BIND.of(wanted), MISC.of(wanted)
    levels = LEVELS.of(wanted) or max(wanted.size).bit_length()
    access = {_DYNAMIC: _CPU_WRITE, _STAGING: _CPU_READ}.get(usage, 0)
    shape = *wanted.size, levels, wanted.layers, wanted.format.number, SAMPLES.of(wanted), 0
    desc, layers, data = _Desc(*shape, usage, BIND.number(bind), access, MISC.number(misc)), None, None
    if (
        contents and contents.memory and SAMPLES.of(wanted) == 1
    ):  # in a layer the planes follow one another, at one pitch
        planes = [contents.rows(i).reshape(wanted.layers, p.height, p.row) for i, p in enumerate(wanted.planes)]
        pitch = max(plane.row for plane in wanted.planes)
        layers = np.hstack([np.pad(rows, ((0, 0), (0, 0), (0, pitch - rows.shape[2]))) for rows in planes])
        # Each smaller level takes a corner of the top one.
        entries = [_Data(layer.ctypes.data, pitch, 0) for layer in layers for _ in range(levels)]
        data = (_Data * len(entries))(*entries)
    flags = [USAGES[usage], *bind, *misc, *[f"{levels} levels"] * (levels > 1)]
    flags += [f"{SAMPLES.of(wanted)} samples"] * (SAMPLES.of(wanted) > 1)
    what = "create a {}x{} {} texture with {}".format(*wanted.size, wanted.format.name, ", ".join(flags))
    return com.make(device, _CREATE_TEXTURE_2D, what, byref(desc), data)


def create(device: c_void_p, buffer: Buffer, display_device: c_void_p) -> "Texture":
    with com.holding(_create(device, buffer.description, buffer)) as made:
        return Texture(made, display_device)


class Texture(ComTexture):
    interface, interface_id = "ID3D11Texture2D", "6f15aaf2-d208-4e89-9ab4-489535d34f9c"

    def _describe(self, texture: c_void_p) -> Description:
        desc = _Desc()
        com.call(texture, _GET_DESC, byref(desc))
        format, self._levels = find_format("d3d11", desc.Format), desc.MipLevels
        fields: dict[str, Setting] = {"usage": USAGES[desc.Usage], "levels": desc.MipLevels, "samples": desc.Samples}
        fields |= {"bind": BIND.names(desc.BindFlags), "misc": MISC.names(desc.MiscFlags)}
        return Description(format, planes_of(format, (desc.Width, desc.Height)), desc.ArraySize, fields)

    def share_handle(self) -> int | None:
        if super().share_handle() is None and (resource := com.query(self.native, _DXGI_RESOURCE_1)):
            with com.holding(resource):
                found = c_void_p()
                if NT_HANDLE in MISC.of(self.description):
                    com.call(resource, _CREATE_SHARED_HANDLE, None, _READ_AND_WRITE, None, byref(found))
                else:
                    com.call(resource, _GET_SHARED_HANDLE, byref(found))
            self.handle = found.value
        return self.handle

    def close(self) -> None:
        if self.handle and NT_HANDLE in MISC.of(self.description):
            com.library("kernel32").CloseHandle(c_void_p(self.handle))
        super().close()

    @contextmanager
    def _twin(self, usage: int, contents: Buffer | None = None) -> Iterator[tuple[c_void_p, c_void_p]]:
        """The device's context, and a plain texture of the same format and size."""
        plain = replace(self.description, fields={"usage": USAGES[usage], "bind": ()})
        with (
            com.holding(com.get(self.native, GET_DEVICE)) as device,
            com.holding(com.get(device, _GET_IMMEDIATE_CONTEXT)) as context,
            com.holding(_create(device, plain, contents)) as twin,
        ):
            yield context, twin

    def _copy(self, context: c_void_p, staging: c_void_p, layer: int) -> None:
        if SAMPLES.of(self.description) == 1:
            com.call(
                context, _COPY_SUBRESOURCE_REGION, staging, layer, 0, 0, 0, self.native, layer * self._levels, None
            )
            return
        with self._twin(0) as (_, resolved):
            typed = find_format("d3d11", self.description.format.name.replace("TYPELESS", "UNORM"))
            com.call(context, _RESOLVE_SUBRESOURCE, resolved, layer, self.native, layer, typed.number)
            com.call(context, _COPY_SUBRESOURCE_REGION, staging, layer, 0, 0, 0, resolved, layer, None)

    def read(self) -> Buffer:
        if self.before_reading:
            self.before_reading()
        layers = []
        with self._twin(_STAGING) as (context, staging):
            for layer in range(self.description.layers):
                self._copy(context, staging, layer)
                mapped = _Data()
                com.check(com.call(context, _MAP, staging, layer, _MAP_READ, 0, byref(mapped)), "read the texture back")
                try:
                    layers.append(self._planes(mapped.pData, mapped.RowPitch))
                finally:
                    com.call(context, _UNMAP, staging, layer)
        return Buffer.of_rows(self.description, [np.concatenate(plane) for plane in zip(*layers, strict=True)])

    def _planes(self, start: int, pitch: int) -> list[Array]:
        planes = []
        for plane in self.description.planes:
            planes.append(com.rows_at(start, plane.height, plane.row, pitch).copy())
            start += plane.height * pitch
        return planes

    def write(self, buffer: Buffer) -> None:
        if USAGE.of(self.description) == USAGES[1] or SAMPLES.of(self.description) > 1:
            raise BadInput("An immutable or multisampled texture cannot be written to.")
        with self._twin(_STAGING, buffer) as (context, staging):
            for layer in range(self.description.layers):
                com.call(
                    context, _COPY_SUBRESOURCE_REGION, self.native, layer * self._levels, 0, 0, 0, staging, layer, None
                )
