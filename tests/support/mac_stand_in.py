"""Stand-ins for pyobjc's IOSurface and Metal, and for the part of ANGLE that only a Mac has.

Names and parameters follow pyobjc's metadata. They test our logic, and prove nothing about macOS.
"""

import contextlib
import ctypes
from types import SimpleNamespace

import numpy as np

from playground.formats.names import find_format

OBJECTS = {}
PITCH = 128  # not the playground's own alignment, so that a pitch that is not read back shows


class Object:
    def __init__(self):
        OBJECTS[id(self)] = self

    def __c_void_p__(self):
        return ctypes.c_void_p(id(self))


class Surface(Object):
    def __init__(self, keys):
        super().__init__()
        self.keys, self.locks = keys, []
        planes = [(p["PlaneWidth"], p["PlaneHeight"], p["PlaneBytesPerElement"]) for p in keys.get("PlaneInfo", ())]
        planes = planes or [(keys["Width"], keys["Height"], keys["BytesPerElement"])]
        self.planes = [
            np.full((height, -(-width * size // PITCH) * PITCH), 0xEE, np.uint8) for width, height, size in planes
        ]

    def lock(self, options, seed):
        self.locks.append(options)
        return 0, 1

    def unlock(self, options, seed):
        assert self.locks.pop() == options
        return 0, 1

    def base(self, plane):
        assert self.locks, "the surface is not locked"
        memory = self.planes[plane].reshape(-1).data
        return SimpleNamespace(as_buffer=lambda count: (memory.toreadonly() if self.locks[-1] else memory)[:count])


_KEYS = "Width Height PixelFormat BytesPerElement PlaneInfo PlaneWidth PlaneHeight PlaneBytesPerElement"
IOSurface = SimpleNamespace(
    **{f"kIOSurface{key}": key for key in _KEYS.split()},
    kIOSurfaceLockReadOnly=1,
    IOSurfaceCreate=Surface,
    IOSurfaceLock=Surface.lock,
    IOSurfaceUnlock=Surface.unlock,
    IOSurfaceGetBaseAddressOfPlane=Surface.base,
    IOSurfaceGetPixelFormat=lambda surface: surface.keys["PixelFormat"],
    IOSurfaceGetWidth=lambda surface: surface.keys["Width"],
    IOSurfaceGetHeight=lambda surface: surface.keys["Height"],
    IOSurfaceGetBytesPerRowOfPlane=lambda surface, plane: surface.planes[plane].shape[1],
)


class Descriptor:
    def __init__(self, format, width, height, mipmapped):
        self.format, self.size, self.kind, self.layers = format, (width, height), 2, 1
        self.usage = 5

    def setUsage_(self, usage):
        self.usage = usage

    def setTextureType_(self, kind):
        self.kind = kind

    def setArrayLength_(self, layers):
        assert self.kind == 3
        self.layers = layers


class Texture(Object):
    """A managed texture: the CPU sees what the GPU wrote only after a blit has synchronised it."""

    def __init__(self, device, wanted):
        super().__init__()
        self.layout = find_format("metal", wanted.format).planes[0]
        self.gpu = np.zeros((wanted.layers, wanted.size[1], wanted.size[0] * self.layout.size), np.uint8)
        self.cpu, self.whole = self.gpu.copy(), ((0, 0, 0), (*wanted.size, 1))
        facts = {"device": device, "textureType": wanted.kind, "pixelFormat": wanted.format, "storageMode": 1}
        facts["usage"] = wanted.usage
        for name, value in (
            facts | {"width": wanted.size[0], "height": wanted.size[1], "arrayLength": wanted.layers}
        ).items():
            setattr(self, name, lambda value=value: value)

    def replaceRegion_mipmapLevel_slice_withBytes_bytesPerRow_bytesPerImage_(
        self, region, level, layer, data, row, image
    ):
        assert (region, level) == (self.whole, 0)
        self.gpu[layer] = self.cpu[layer] = np.frombuffer(data, np.uint8).reshape(-1, row)

    def getBytes_bytesPerRow_bytesPerImage_fromRegion_mipmapLevel_slice_(self, into, row, image, region, level, layer):
        assert (region, level, row) == (self.whole, 0, self.cpu.shape[2])
        memoryview(into)[:] = self.cpu[layer].tobytes()


class Commands:
    def __init__(self):
        self.steps = []
        self.commandBuffer = self.blitCommandEncoder = lambda: self
        self.synchronizeResource_ = self.steps.append
        self.endEncoding, self.commit = lambda: self.steps.append("end"), lambda: self.steps.append("commit")

    def waitUntilCompleted(self):
        texture, *rest = self.steps
        assert rest == ["end", "commit"]
        texture.cpu[...] = texture.gpu


class Device(Object):
    newCommandQueue = Commands

    def newTextureWithDescriptor_(self, descriptor):
        return Texture(self, descriptor)

    def supportsFamily_(self, family):
        return True


DEVICES = [Device(), Device()]
Metal = SimpleNamespace(
    MTLTextureDescriptor=SimpleNamespace(texture2DDescriptorWithPixelFormat_width_height_mipmapped_=Descriptor),
    MTLCopyAllDevices=lambda: DEVICES,
    MTLTextureUsageShaderRead=1,
    MTLTextureUsageRenderTarget=4,
    MTLTextureType2D=2,
    MTLTextureType2DArray=3,
    MTLStorageModeShared=0,
    MTLStorageModeManaged=1,
    MTLGPUFamilyApple2=1002,
)
objc = SimpleNamespace(autorelease_pool=contextlib.nullcontext, objc_object=lambda *, c_void_p: OBJECTS[c_void_p.value])


class Angle:
    """A real GL library, with the client-buffer calls imitated by copying. It refuses only another device."""

    def __init__(self, context):
        self.context, self.imports, self.bound = context, [None], {}

    def __getattr__(self, name):
        return getattr(self.context.library, name)

    def eglDebugMessageControlKHR(self, callback, attributes):
        self.tell = callback

    def eglQueryString(self, display, name):
        return b"EGL_ANGLE_iosurface_client_buffer EGL_ANGLE_metal_texture_client_buffer"

    def eglQueryDisplayAttribEXT(self, display, attribute, value):
        return attribute == 0x322C

    def eglQueryDeviceAttribEXT(self, device, attribute, value):
        value._obj.value = {0x34A6: id(DEVICES[0]), 0x3485: 0xC0, 0x3486: 0xF0}[attribute]
        return True

    def check(self, call, *arguments):
        if call != "eglGetConfigAttrib" or arguments[2] != 0x348D:
            return self.context.library.check(call, *arguments)
        arguments[3]._obj.value = 0x305F
        return True

    def eglGetError(self):
        return 0x3004

    def eglCreatePbufferFromClientBuffer(self, display, kind, buffer, config, attributes):
        from playground.paths.iosurface import LAYOUTS

        given = dict(zip(attributes[0::2], attributes[1::2], strict=False))
        layout = LAYOUTS[given[0x345C], given[0x345D]]
        return self._keep(layout, OBJECTS[buffer].planes[given[0x345A]][: given[0x3056], : given[0x3057] * layout.size])

    def eglCreateImageKHR(self, display, context, kind, buffer, attributes):
        texture = OBJECTS[buffer]
        if texture.device() is not DEVICES[0]:
            return self.tell(0x3004, b"eglCreateImageKHR", 0, None, None, b"Another device")
        return self._keep(
            texture.layout, texture.gpu[dict(zip(attributes[0::2], attributes[1::2], strict=False)).get(0x34DD, 0)]
        )

    def _keep(self, layout, rows):
        self.imports.append((layout, rows.reshape(len(rows), -1, layout.size)))
        return len(self.imports) - 1

    def glEGLImageTargetTexture2DOES(self, target, handle):
        from OpenGL import GLES3

        from playground.drivers.gl import transfer

        layout, texels = self.imports[handle]
        self.bound[handle] = name = int(GLES3.glGetIntegerv(GLES3.GL_TEXTURE_BINDING_2D))
        transfer.upload(self.context.painter, name, transfer.held(layout).layout, texels)
        transfer.set_swizzle(name, transfer.held(layout).swizzle)
        return True

    def eglBindTexImage(self, display, handle, buffer):
        return self.glEGLImageTargetTexture2DOES(None, handle)

    def copy_back(self, display, handle, buffer=None):
        from playground.drivers.gl import transfer

        layout, texels = self.imports[handle]
        with self.context.painter.framebuffer(self.bound.pop(handle, 0)) as complete:
            if complete:
                texels[...] = transfer.download(transfer.held(layout).layout, texels.shape[1::-1])
        return True

    eglReleaseTexImage = copy_back

    def eglDestroySurface(self, display, handle):
        return True

    eglDestroyImageKHR = eglDestroySurface
