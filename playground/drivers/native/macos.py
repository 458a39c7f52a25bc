"""ANGLE's Metal and CGL back ends. This has run only against a stand-in for the frameworks, not on a Mac."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_int, c_void_p
from typing import Any

import numpy as np

from ...errors import NotModelled, Unavailable
from ...formats.buffer import Buffer, Description, Setting, Size, planes_of
from ...formats.codec import Array
from ...formats.names import find_format
from ...paths.fields import DEVICE, LEVELS
from ...paths.metal import ARRAY, FLAT, TYPE, USAGE
from ...tokens import EGL, GL
from ..base import Memory, Sharer, Slot
from .angle import Angle, address

try:
    import IOSurface
    import Metal
    import objc
except ImportError as error:
    raise Unavailable(f"{error}. Install pyobjc-framework-IOSurface and pyobjc-framework-Metal.") from None

OPENGL = "/System/Library/Frameworks/OpenGL.framework/OpenGL"  # pyobjc does not wrap CGL
_TEXTURE_BINDING_RECTANGLE = 0x84F6


class MacOS(Angle):
    def _object(self, pointer: int) -> Any:
        return objc.objc_object(c_void_p=c_void_p(pointer))

    def allocate(self, buffer: Buffer) -> Memory:
        wanted = buffer.description
        if wanted.format.unmodelled or (self.path == "metal" and TYPE.of(wanted) not in (FLAT, ARRAY)):
            raise Unavailable("The native driver makes only uncompressed 2D buffers. This is not ANGLE's verdict.")
        with objc.autorelease_pool():
            memory = self.wrap(
                _new_surface(wanted) if self.path == "iosurface" else _new_texture(self._owner(wanted), wanted)
            )
        memory.write(buffer)
        return memory

    def _owner(self, wanted: Description) -> Any:
        own = self.device(EGL.METAL_DEVICE_ANGLE)
        if DEVICE.of(wanted) == "display":
            return self._object(own)
        if others := [device for device in Metal.MTLCopyAllDevices() if address(device) != own]:
            return others[0]
        raise Unavailable("This Mac has one GPU, so there is no other Metal device. This is not ANGLE's verdict.")

    def wrap(self, native: Any) -> Memory:
        native = native if hasattr(native, "__c_void_p__") else self._object(address(native))
        return Surface(native, self) if self.path == "iosurface" else Texture(native, self)

    def share(self) -> Sharer:
        return _CglContext(self)


def _new_surface(wanted: Description) -> Any:
    first = wanted.planes[0]
    keys: dict[Any, Any] = {
        IOSurface.kIOSurfaceWidth: first.width,
        IOSurface.kIOSurfaceHeight: first.height,
        IOSurface.kIOSurfacePixelFormat: wanted.format.number,
    }
    if len(wanted.planes) == 1:  # the system chooses the pitch, and it is read back
        keys[IOSurface.kIOSurfaceBytesPerElement] = first.layout.size
    else:
        keys[IOSurface.kIOSurfacePlaneInfo] = [
            {
                IOSurface.kIOSurfacePlaneWidth: plane.width,
                IOSurface.kIOSurfacePlaneHeight: plane.height,
                IOSurface.kIOSurfacePlaneBytesPerElement: plane.layout.size,
            }
            for plane in wanted.planes
        ]
    if (surface := IOSurface.IOSurfaceCreate(keys)) is None:
        raise Unavailable(f"macOS cannot create this {wanted.format.name} IOSurface. This is not ANGLE's verdict.")
    return surface


class Surface(Memory):
    def __init__(self, surface: Any, driver: Angle) -> None:
        self.native, self._driver = surface, driver
        format = find_format("iosurface", IOSurface.IOSurfaceGetPixelFormat(surface))
        size = IOSurface.IOSurfaceGetWidth(surface), IOSurface.IOSurfaceGetHeight(surface)
        pitch = [IOSurface.IOSurfaceGetBytesPerRowOfPlane(surface, i) for i in range(len(format.planes))]
        self.description = Description(format, planes_of(format, size, pitch))

    @contextmanager
    def _locked(self, options: int) -> Iterator[list[Array]]:
        self._driver.finish()
        status, _ = IOSurface.IOSurfaceLock(self.native, options, None)
        if status:
            raise Unavailable(f"IOSurfaceLock failed with 0x{status % (1 << 32):08X}.")
        try:
            yield [
                np.frombuffer(
                    IOSurface.IOSurfaceGetBaseAddressOfPlane(self.native, i).as_buffer(p.pitch * p.height), np.uint8
                )
                for i, p in enumerate(self.description.planes)
            ]
        finally:
            IOSurface.IOSurfaceUnlock(self.native, options, None)

    def read(self) -> Buffer:
        with self._locked(IOSurface.kIOSurfaceLockReadOnly) as planes:
            return Buffer(self.description, tuple(plane.copy() for plane in planes))

    def write(self, buffer: Buffer) -> None:
        padded = buffer.repitched(self.description)
        with self._locked(0) as planes:
            for plane, contents in zip(planes, padded.memory, strict=True):
                plane[...] = contents

    def close(self) -> None:
        self.native = None  # pyobjc releases it


def _new_texture(device: Any, wanted: Description) -> Any:
    number = wanted.format.number
    # Metal aborts on a format that the GPU lacks, and these are on Apple's GPUs only.
    if number in (11, 31, 40, 41, 42, 93) and not device.supportsFamily_(Metal.MTLGPUFamilyApple2):
        raise Unavailable(f"This GPU cannot draw into {wanted.format.name}. This is not ANGLE's verdict.")
    make = Metal.MTLTextureDescriptor.texture2DDescriptorWithPixelFormat_width_height_mipmapped_
    descriptor = make(number, *wanted.size, LEVELS.of(wanted) != 1)
    descriptor.setUsage_(USAGE.number(USAGE.of(wanted)))
    if TYPE.of(wanted) == ARRAY:
        descriptor.setTextureType_(Metal.MTLTextureType2DArray)
        descriptor.setArrayLength_(wanted.layers)
    if (texture := device.newTextureWithDescriptor_(descriptor)) is None:
        raise Unavailable(f"Metal cannot create this {wanted.format.name} texture. This is not ANGLE's verdict.")
    return texture


class Texture(Memory):
    def __init__(self, texture: Any, driver: Angle) -> None:
        if texture.textureType() not in (Metal.MTLTextureType2D, Metal.MTLTextureType2DArray):
            raise NotModelled("Only single-sampled 2D textures and arrays are modelled. This is not an EGL error.")
        self.native, self._driver = texture, driver
        format, size = find_format("metal", texture.pixelFormat()), (texture.width(), texture.height())
        where = "display" if address(texture.device()) == driver.device(EGL.METAL_DEVICE_ANGLE) else "other"
        fields: dict[str, Setting] = {"device": where, "usage": USAGE.names(texture.usage())}
        self.description = Description(format, planes_of(format, size), texture.arrayLength(), fields)
        self._region = (0, 0, 0), (*size, 1)

    def _reach(self) -> None:
        if self.native.storageMode() not in (Metal.MTLStorageModeShared, Metal.MTLStorageModeManaged):
            raise Unavailable("The CPU cannot reach the bytes of a private Metal texture.")
        self._driver.finish()

    def read(self) -> Buffer:
        self._reach()
        if self.native.storageMode() == Metal.MTLStorageModeManaged:
            with objc.autorelease_pool():
                commands = self.native.device().newCommandQueue().commandBuffer()
                blit = commands.blitCommandEncoder()
                blit.synchronizeResource_(self.native)
                blit.endEncoding()
                commands.commit()
                commands.waitUntilCompleted()
        plane = self.description.planes[0]
        layers = [bytearray(plane.row * plane.height) for _ in range(self.description.layers)]
        for i, layer in enumerate(layers):
            self.native.getBytes_bytesPerRow_bytesPerImage_fromRegion_mipmapLevel_slice_(
                layer, plane.row, 0, self._region, 0, i
            )
        return Buffer.of_rows(self.description, [np.frombuffer(b"".join(layers), np.uint8)])

    def write(self, buffer: Buffer) -> None:
        self._reach()
        for i, layer in enumerate(np.split(buffer.rows(0), self.description.layers)):
            replace = self.native.replaceRegion_mipmapLevel_slice_withBytes_bytesPerRow_bytesPerImage_
            replace(self._region, 0, i, layer.tobytes(), layer.shape[1], 0)

    def close(self) -> None:
        self.native = None


class _CglContext(Sharer):
    def __init__(self, driver: Angle) -> None:
        self._driver, self._gl, self._context = driver, ctypes.CDLL(OPENGL), c_void_p()
        self._angles = c_void_p(driver.device(EGL.CGL_CONTEXT_ANGLE))
        pixel_format = c_void_p(driver.device(EGL.CGL_PIXEL_FORMAT_ANGLE))
        if status := self._gl.CGLCreateContext(pixel_format, self._angles, byref(self._context)):
            raise Unavailable(f"CGLCreateContext failed with {status}.")

    def sample(self, slot: Slot, size: Size) -> Array:
        if not slot.imported:
            return self._driver.sample(slot, size)
        # ANGLE's texture names are its own. After it has drawn with a texture, desktop GL has the real one bound.
        self._driver.sample(slot, size, (0, 0))
        name, pixels = c_int(), np.empty((*size[::-1], 4), np.float32)
        self._gl.glGetIntegerv(_TEXTURE_BINDING_RECTANGLE, byref(name))
        self._gl.CGLSetCurrentContext(self._context)
        try:
            self._gl.glBindTexture(GL.TEXTURE_RECTANGLE_ANGLE, name)
            self._gl.glGetTexImage(GL.TEXTURE_RECTANGLE_ANGLE, 0, GL.RGBA, GL.FLOAT, c_void_p(pixels.ctypes.data))
        finally:
            self._gl.CGLSetCurrentContext(self._angles)  # ANGLE makes its context current only once on a thread
        return pixels

    def close(self) -> None:
        self._gl.CGLDestroyContext(self._context)
