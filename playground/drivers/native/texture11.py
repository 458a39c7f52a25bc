"""A real ID3D11Texture2D."""

from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_void_p

import numpy as np

from ...errors import BadInput, NotModelled
from ...formats.buffer import Buffer, Description, Setting, planes_of
from ...formats.codec import Array
from ...formats.names import find_format
from ...paths.d3d11 import BIND, USAGE, USAGES
from . import com
from .com_texture import GET_DEVICE, ComTexture

_CREATE_TEXTURE_2D, _GET_IMMEDIATE_CONTEXT = 5, 40  # ID3D11Device
_GET_DESC = 10  # ID3D11Texture2D
_MAP, _UNMAP, _COPY_SUBRESOURCE_REGION = 14, 15, 46  # ID3D11DeviceContext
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


def _create(device: c_void_p, description: Description, usage: int, bind: int, contents: Buffer | None) -> c_void_p:
    access = {_DYNAMIC: _CPU_WRITE, _STAGING: _CPU_READ}.get(usage, 0)
    desc = _Desc(*description.size, 1, description.layers, description.format.number, 1, 0, usage, bind, access, 0)
    layers, data = None, None
    if contents:  # in each layer the planes follow one another, at one pitch
        planes = [
            contents.rows(i).reshape(description.layers, p.height, p.row) for i, p in enumerate(description.planes)
        ]
        pitch = max(plane.row for plane in description.planes)
        layers = np.hstack([np.pad(rows, ((0, 0), (0, 0), (0, pitch - rows.shape[2]))) for rows in planes])
        data = (_Data * len(layers))(*(_Data(layer.ctypes.data, pitch, 0) for layer in layers))
    flags = [USAGES[usage], *BIND.names(bind)]
    what = "create a {}x{} {} texture with {}".format(*description.size, description.format.name, ", ".join(flags))
    return com.make(device, _CREATE_TEXTURE_2D, what, byref(desc), data)


def create(device: c_void_p, buffer: Buffer) -> c_void_p:
    wanted = buffer.description
    return _create(device, wanted, USAGES.index(USAGE.of(wanted)), BIND.number(BIND.of(wanted)), buffer)


class Texture(ComTexture):
    interface, interface_id = "ID3D11Texture2D", "6f15aaf2-d208-4e89-9ab4-489535d34f9c"

    def _describe(self, texture: c_void_p) -> Description:
        desc = _Desc()
        com.call(texture, _GET_DESC, byref(desc))
        if desc.Samples != 1:
            raise NotModelled("Multisampled textures are not modelled. This is not an EGL error.")
        format, self._levels = find_format("d3d11", desc.Format), desc.MipLevels
        planes = planes_of(format, (desc.Width, desc.Height))
        fields: dict[str, Setting] = {"usage": USAGES[desc.Usage], "bind": BIND.names(desc.BindFlags)}
        return Description(format, planes, desc.ArraySize, fields)

    @contextmanager
    def _staging(self, contents: Buffer | None) -> Iterator[tuple[c_void_p, c_void_p]]:
        with (
            com.holding(com.get(self.native, GET_DEVICE)) as device,
            com.holding(com.get(device, _GET_IMMEDIATE_CONTEXT)) as context,
            com.holding(_create(device, self.description, _STAGING, 0, contents)) as staging,
        ):
            yield context, staging

    def read(self) -> Buffer:
        layers = []
        with self._staging(None) as (context, staging):
            for layer in range(self.description.layers):
                com.call(
                    context, _COPY_SUBRESOURCE_REGION, staging, layer, 0, 0, 0, self.native, layer * self._levels, None
                )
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
        if USAGE.of(self.description) == USAGES[1]:
            raise BadInput("An immutable texture cannot be written to.")
        with self._staging(buffer) as (context, staging):
            for layer in range(self.description.layers):
                com.call(
                    context, _COPY_SUBRESOURCE_REGION, self.native, layer * self._levels, 0, 0, 0, staging, layer, None
                )
