"""The part of an exported program that makes the platform's buffer, and releases it."""

from typing import NamedTuple

from ..formats.buffer import Description
from ..formats.layout import RG11B10F
from ..formats.names import dawn_name
from ..paths import iosurface as on_iosurface
from ..paths import metal as on_metal
from ..paths import webgpu as on_webgpu
from ..paths.d3d9 import POOL, SHARED
from ..paths.d3d11 import BIND, MISC, NT_HANDLE, USAGE
from ..paths.fields import DEVICE, LEVELS, SAMPLES
from ..paths.handles import PASSED
from ..paths.rules import Request


class Platform(NamedTuple):
    file: str
    build: str
    includes: str
    create: str  # leaves `buffer`, given the display's `device` and the tight planes in `data`
    release: str


_MINGW = "g++ import.cpp -I ANGLE/include ANGLE/libEGL.dll ANGLE/libGLESv2.dll -l{0} -static -o import.exe"
_CLANG = "clang -fobjc-arc import.m -I ANGLE/include -L ANGLE -lEGL -lGLESv2 -framework Foundation -framework {0}"
_CLANG += "\n// Run: DYLD_LIBRARY_PATH=ANGLE ./a.out"


def _elsewhere(buffer: Description) -> bool:
    return DEVICE.of(buffer) == "other"


def passes_handle(request: Request) -> bool:
    return {"pointer": False, "handle": True}.get(PASSED.of(request.buffer), request.by_handle)


def d3d11(request: Request) -> Platform:
    buffer = request.buffer
    other = """
    // Not the display's device, but a second one.
    CHECK(SUCCEEDED(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0,
                                      D3D11_SDK_VERSION, &d3d, NULL, NULL)));"""
    access = {"D3D11_USAGE_DYNAMIC": "D3D11_CPU_ACCESS_WRITE", "D3D11_USAGE_STAGING": "D3D11_CPU_ACCESS_READ"}
    levels = LEVELS.of(buffer) or max(buffer.size).bit_length()
    filled = SAMPLES.of(buffer) == 1 and not buffer.format.unmodelled
    fill = f"""
    D3D11_SUBRESOURCE_DATA layers[{buffer.layers * levels}];  // a smaller level takes a corner of the top one
    for (UINT i = 0; i < desc.ArraySize * desc.MipLevels; i++)
        layers[i] = {{data + i / desc.MipLevels * (sizeof data / desc.ArraySize), {buffer.planes[0].row}, 0}};"""
    new_handle = "CreateSharedHandle(NULL, DXGI_SHARED_RESOURCE_READ | DXGI_SHARED_RESOURCE_WRITE, NULL, &handle)"
    share = f"""
    IDXGIResource1 *resource;
    CHECK(SUCCEEDED(buffer->QueryInterface(__uuidof(IDXGIResource1), (void **)&resource)));
    HANDLE handle = NULL;
    resource->{new_handle if NT_HANDLE in MISC.of(buffer) else "GetSharedHandle(&handle)"};
    resource->Release();"""
    create = f"""\
    ID3D11Device *d3d = (ID3D11Device *)device;{other * _elsewhere(buffer)}
    D3D11_TEXTURE2D_DESC desc = {{}};
    desc.Width = WIDTH;
    desc.Height = HEIGHT;
    desc.MipLevels = {levels};
    desc.ArraySize = {buffer.layers};
    desc.Format = {buffer.format.name};
    desc.SampleDesc.Count = {SAMPLES.of(buffer)};
    desc.Usage = {USAGE.of(buffer)};
    desc.BindFlags = {" | ".join(BIND.of(buffer)) or 0};
    desc.CPUAccessFlags = {access.get(USAGE.of(buffer), 0)};
    desc.MiscFlags = {" | ".join(MISC.of(buffer)) or 0};{fill if filled else "  // nothing is copied in"}
    ID3D11Texture2D *buffer;
    CHECK(SUCCEEDED(d3d->CreateTexture2D(&desc, {"layers" if filled else "NULL"}, &buffer)));"""
    create += share * passes_handle(request)
    release = "    buffer->Release();" + "\n    d3d->Release();" * _elsewhere(buffer)
    return Platform("import.cpp", _MINGW.format("d3d11"), "#include <d3d11_1.h>", create, release)


def d3d9(request: Request) -> Platform:
    buffer = request.buffer
    other = """
    // Not the display's device, but a second one.
    IDirect3D9 *api;
    CHECK(SUCCEEDED(d3d->GetDirect3D(&api)));
    D3DPRESENT_PARAMETERS present = {1, 1};
    present.SwapEffect = D3DSWAPEFFECT_DISCARD;
    present.Windowed = TRUE;
    CHECK(SUCCEEDED(api->CreateDevice(0, D3DDEVTYPE_HAL, GetDesktopWindow(),
                                      D3DCREATE_SOFTWARE_VERTEXPROCESSING, &present, &d3d)));
    api->Release();"""
    format, row, default = buffer.format.name, buffer.planes[0].row, POOL.of(buffer) == "D3DPOOL_DEFAULT"
    filled, pool = ("staging", "D3DPOOL_SYSTEMMEM") if default else ("buffer", POOL.of(buffer))
    levels, share = (
        LEVELS.of(buffer),
        "&handle" if SHARED.of(buffer) == "yes" or PASSED.of(buffer) == "handle" else "NULL",
    )
    handle = "\n    HANDLE handle = NULL;" * (share != "NULL" or passes_handle(request))
    upload = f"""
    // The default pool cannot be locked, so the bytes go by way of system memory.
    CHECK(SUCCEEDED(d3d->CreateTexture(WIDTH, HEIGHT, {levels}, D3DUSAGE_RENDERTARGET, {format},
                                       D3DPOOL_DEFAULT, &buffer, {share})));
    CHECK(SUCCEEDED(d3d->UpdateTexture(staging, buffer)));
    staging->Release();"""
    create = f"""\
    IDirect3DDevice9 *d3d = (IDirect3DDevice9 *)device;{other * _elsewhere(buffer)}
    IDirect3DTexture9 *buffer{", *staging" * default};{handle}
    CHECK(SUCCEEDED(d3d->CreateTexture(WIDTH, HEIGHT, {levels}, 0, {format}, {pool}, &{filled}, NULL)));
    D3DLOCKED_RECT locked;
    CHECK(SUCCEEDED({filled}->LockRect(0, &locked, NULL, 0)));
    for (int y = 0; y < HEIGHT; y++)
        memcpy((char *)locked.pBits + y * locked.Pitch, data + y * {row}, {row});
    {filled}->UnlockRect(0);{upload * default}"""
    if buffer.format.unmodelled:
        create = (
            create[: create.index("    IDirect3DTexture9")]
            + f"""\
    IDirect3DTexture9 *buffer;{handle}
    CHECK(SUCCEEDED(d3d->CreateTexture(WIDTH, HEIGHT, {levels}, 0, (D3DFORMAT){buffer.format.number},  // {format}
                                       {POOL.of(buffer)}, &buffer, {share})));"""
        )
    release = "    buffer->Release();" + "\n    d3d->Release();" * _elsewhere(buffer)
    return Platform("import.cpp", _MINGW.format("d3d9"), "#include <d3d9.h>", create, release)


def iosurface(request: Request) -> Platform:
    buffer = request.buffer
    elements = f"(id)kIOSurfaceBytesPerElement : @{buffer.planes[0].layout.size},"
    if len(buffer.planes) > 1:
        entries = "".join(
            f"\n            @{{(id)kIOSurfacePlaneWidth : @{plane.width}, (id)kIOSurfacePlaneHeight : @{plane.height},"
            f" (id)kIOSurfacePlaneBytesPerElement : @{plane.layout.size}}},"
            for plane in buffer.planes
        )
        elements = f"(id)kIOSurfacePlaneInfo : @[{entries}\n        ],"
    create = f"""\
    IOSurfaceRef buffer = IOSurfaceCreate((__bridge CFDictionaryRef) @{{
        (id)kIOSurfaceWidth : @(WIDTH),
        (id)kIOSurfaceHeight : @(HEIGHT),
        (id)kIOSurfacePixelFormat : @(0x{buffer.format.number:08X}),  // '{buffer.format.fourcc}'
        {elements}
    }});
    CHECK(buffer && IOSurfaceLock(buffer, 0, NULL) == 0);
    const unsigned char *next = data;
    for (size_t plane = 0; plane < {len(buffer.planes)}; plane++) {{
        size_t row = IOSurfaceGetWidthOfPlane(buffer, plane) * IOSurfaceGetBytesPerElementOfPlane(buffer, plane);
        size_t pitch = IOSurfaceGetBytesPerRowOfPlane(buffer, plane);  // rows are padded, so always ask
        for (size_t y = 0; y < IOSurfaceGetHeightOfPlane(buffer, plane); y++, next += row)
            memcpy((char *)IOSurfaceGetBaseAddressOfPlane(buffer, plane) + y * pitch, next, row);
    }}
    IOSurfaceUnlock(buffer, 0, NULL);"""
    if buffer.format.unmodelled or on_iosurface.PASSED.of(buffer) != "surface":
        passed = on_iosurface.PASSED.of(buffer)
        backing = "(id)kCVPixelBufferIOSurfacePropertiesKey : @{}" * (passed != "null")
        create = f"""\
    CVPixelBufferRef pixels;  // CoreVideo lays it out, and nothing is copied in
    CHECK(CVPixelBufferCreate(NULL, WIDTH, HEIGHT, 0x{buffer.format.number:08X},  // '{buffer.format.fourcc}'
        (__bridge CFDictionaryRef) @{{{backing}}}, &pixels) == 0);
    void *buffer = {"pixels" if passed == "pixel buffer" else "CVPixelBufferGetIOSurface(pixels)"};"""
        build = _CLANG.format("IOSurface -framework CoreVideo")
        return Platform("import.m", build, "#import <CoreVideo/CoreVideo.h>", create, "    CFRelease(pixels);")
    includes = "#import <Foundation/Foundation.h>\n#import <IOSurface/IOSurface.h>"
    return Platform("import.m", _CLANG.format("IOSurface"), includes, create, "    CFRelease(buffer);")


def metal(request: Request) -> Platform:
    buffer = request.buffer
    other = """
    gpu = nil;
    for (id<MTLDevice> other in MTLCopyAllDevices())  // not the display's device, but a second one
        if ((__bridge void *)other != (void *)device) gpu = other;
    CHECK(gpu);"""
    row, kind = buffer.planes[0].row, on_metal.TYPE.of(buffer)
    fill = f"""
    for (NSUInteger i = 0; i < desc.arrayLength; i++)
        [made replaceRegion:MTLRegionMake2D(0, 0, WIDTH, HEIGHT) mipmapLevel:0 slice:i
                  withBytes:data + i * HEIGHT * {row} bytesPerRow:{row} bytesPerImage:0];"""
    fill *= kind in (on_metal.FLAT, on_metal.ARRAY) and not buffer.format.unmodelled
    create = f"""\
    id<MTLDevice> gpu = (__bridge id<MTLDevice>)(void *)device;{other * _elsewhere(buffer)}
    MTLTextureDescriptor *desc = [MTLTextureDescriptor texture2DDescriptorWithPixelFormat:{buffer.format.name}
        width:WIDTH height:HEIGHT mipmapped:NO];
    desc.usage = {" | ".join(on_metal.USAGE.of(buffer)) or "MTLTextureUsageUnknown"};
    desc.textureType = {kind};
    desc.arrayLength = {buffer.layers};
    desc.sampleCount = {SAMPLES.of(buffer)};
    desc.mipmapLevelCount = {LEVELS.of(buffer) or max(buffer.size).bit_length()};
    id<MTLTexture> made = [gpu newTextureWithDescriptor:desc];
    CHECK(made);{fill}
    void *buffer = (__bridge_retained void *)made;"""
    return Platform("import.m", _CLANG.format("Metal"), "#import <Metal/Metal.h>", create, "    CFRelease(buffer);")


def webgpu(request: Request) -> Platform:
    buffer = request.buffer
    other = """
    // Not the display's device, but a second one.
    wgpuDeviceRelease(gpu);
    dawn::native::Instance instance;
    CHECK(gpu = instance.EnumerateAdapters().at(0).CreateDevice());"""
    layout = buffer.planes[0].layout
    needs = "\n    // The format needs an optional feature, so give ANGLE a device of your own that has it."
    optional = layout == RG11B10F or (layout.bits == 16 and layout.kind.endswith("norm"))
    usage = " | ".join(f"WGPUTextureUsage_{name.title().replace('_', '')}" for name in on_webgpu.USAGE.of(buffer))
    fill = f"""
    WGPUTexelCopyTextureInfo place = WGPU_TEXEL_COPY_TEXTURE_INFO_INIT;
    place.texture = buffer;
    WGPUTexelCopyBufferLayout rows = {{0, {buffer.planes[0].row}, HEIGHT}};
    WGPUQueue queue = wgpuDeviceGetQueue(gpu);
    wgpuQueueWriteTexture(queue, &place, data, sizeof data, &rows, &desc.size);
    wgpuQueueRelease(queue);"""
    fill *= "COPY_DST" in on_webgpu.USAGE.of(buffer) and SAMPLES.of(buffer) == 1 and not buffer.format.unmodelled
    create = f"""\
    dawnProcSetProcs(&dawn::native::GetProcs());{needs * optional}
    WGPUDevice gpu = (WGPUDevice)device;  // the query added a reference{other * _elsewhere(buffer)}
    WGPUTextureDescriptor desc = WGPU_TEXTURE_DESCRIPTOR_INIT;
    desc.size = {{WIDTH, HEIGHT, 1}};
    desc.format = {dawn_name(buffer.format.name)};
    desc.usage = {usage or 0};
    desc.sampleCount = {SAMPLES.of(buffer)};
    desc.mipLevelCount = {LEVELS.of(buffer) or max(buffer.size).bit_length()};
    WGPUTexture buffer = wgpuDeviceCreateTexture(gpu, &desc);
    CHECK(buffer);{fill}"""
    build = (
        "inside an ANGLE checkout with angle_enable_wgpu=true, linked to the same Dawn. No shipped ANGLE can run it."
    )
    return Platform(
        "import.cpp",
        build,
        "#include <dawn/dawn_proc.h>\n#include <dawn/native/DawnNative.h>\n#include <webgpu/webgpu.h>",
        create,
        "    wgpuTextureRelease(buffer);\n    wgpuDeviceRelease(gpu);",
    )


PLATFORMS = {function.__name__: function for function in (d3d11, d3d9, iosurface, metal, webgpu)}
