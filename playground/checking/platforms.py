"""How each platform's API describes a buffer, as data. Names are squeezed: in lower case, and without underscores."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..formats.buffer import Setting
from ..formats.tables import PathName


@dataclass(frozen=True)
class Order:
    """The members that a constructor or an aggregate takes by position."""

    pattern: str  # of its name
    members: str
    defaults: Mapping[str, Setting]  # of the facts that it leaves out
    as_written: str = ""  # the defaults as C++ arguments, for a patch that has to reach a later one


@dataclass(frozen=True)
class Api:
    path: PathName
    makers: str  # the calls that make a buffer
    types: str  # the types of its description
    members: Mapping[str, str]  # each with the fact that it gives
    orders: tuple[Order, ...] = ()
    spelled: Mapping[str, str] = field(default_factory=dict)  # the member that a patch adds for a fact


_SIZE = {"width": "width", "height": "height"}
_ZEROED: dict[str, Setting] = {"levels": 0, "usage": "D3D11_USAGE_DEFAULT", "bind": (), "misc": (), "samples": 1}
_METAL: dict[str, Setting] = {"usage": ("MTLTextureUsageShaderRead",), "texture_type": "MTLTextureType2D", "layers": 1}
_METAL |= {"samples": 1, "format": "MTLPixelFormatRGBA8Unorm"}
_D3D11_HELPER = "format width height arraysize miplevels bindflags usage cpuaccessflags samplecount quality miscflags"
_D3D11_DEFAULTS = "- - - 1 0 D3D11_BIND_SHADER_RESOURCE D3D11_USAGE_DEFAULT 0 1 0 0"

D3D11 = Api(
    "d3d11",
    r"createtexture2d1?$|^texture2d$",
    r"texture2ddesc",
    {
        **_SIZE,
        **{"format": "format", "miplevels": "levels", "arraysize": "layers", "usage": "usage", "bindflags": "bind"},
        **dict.fromkeys(("miscflags", "optionflags"), "misc"),
        **dict.fromkeys(("sampledesc.count", "sampledescription.count", "samplecount"), "samples"),
        **dict.fromkeys(("sampledesc.0", "sampledescription.0"), "samples"),
    },
    (
        Order(
            r"^cd3d11|description\(",
            _D3D11_HELPER,
            _ZEROED | {"bind": ("D3D11_BIND_SHADER_RESOURCE",), "layers": 1},
            _D3D11_DEFAULTS,
        ),
        Order(
            "",
            "width height miplevels arraysize format sampledesc usage bindflags cpuaccessflags miscflags",
            _ZEROED | {"layers": 1},
            "- - 0 1 - {1,0} D3D11_USAGE_DEFAULT 0 0 0",
        ),
    ),
    {"levels": "MipLevels", "bind": "BindFlags", "misc": "MiscFlags", "layers": "ArraySize", "usage": "Usage"},
)
D3D9 = Api(
    "d3d9",
    r"createtexture$|^texture$",
    r"(?!)",
    {**_SIZE, "levels": "levels", "format": "format", "pool": "pool", "sharedhandle": "shared"},
    (Order("", "width height levels usage format pool texture sharedhandle", {}),),
)
METAL = Api(
    "metal",
    r"^(?:new|make|create)(?:shared)?texture(?:withdescriptor)?$|texturecachecreatetexturefromimage",
    r"mtltexturedescriptor|texture(?:2d|cube)descriptor",
    {
        **_SIZE,
        **{"pixelformat": "format", "usage": "usage", "texturetype": "texture_type", "arraylength": "layers"},
        **{"samplecount": "samples", "mipmaplevelcount": "levels", "mipmapped": "levels"},
    },
    (
        Order("texturefromimage", "allocator cache image attributes pixelformat width height", {}),
        Order("texturecube", "pixelformat width", _METAL | {"texture_type": "MTLTextureTypeCube"}),
        Order("", "pixelformat width height", _METAL),
    ),
    {"usage": "usage", "layers": "arrayLength", "format": "pixelFormat", "texture_type": "textureType"},
)
WEBGPU = Api(
    "webgpu",
    r"createtexture$",
    r"(?<!mtl)texturedescriptor",
    {
        **{"size.width": "width", "size.height": "height", "size.0": "width", "size.1": "height"},
        **{"format": "format", "usage": "usage", "samplecount": "samples", "miplevelcount": "levels"},
    },
    (Order("", "", {"samples": 1, "usage": ()}),),
)
IOSURFACE = Api(
    "iosurface",
    r"iosurfacecreate$|^iosurface$|initwithproperties|cvpixelbuffer(?:pool)?create(?:with(?:planar)?bytes)?$",
    r"(?!)",
    {
        **_SIZE,
        "pixelformat": "format",
        "pixelformattype": "format",
        "attributes": "attributes",
        "bytesperelement": "element",
    },
    (
        Order("pixelbuffercreate\\(", "allocator width height pixelformat attributes", {}),
        Order("pixelbuffercreatewith", "allocator width height pixelformat", {}),
    ),
)
APIS = (D3D11, D3D9, METAL, WEBGPU, IOSURFACE)
KEY_AFFIXES = r"^k?(?:iosurface(?:propertykey)?(?!properties)|cvpixelbuffer)|key$"

# What a name in the text says of the path, where nothing makes the buffer.
SIGNS: dict[PathName, str] = {
    "iosurface": r"IOSURFACE|IOSurface|CVPixel",
    "metal": r"\bMTL|METAL_TEXTURE",
    "webgpu": r"WGPU|wgpu|WEBGPU",
    "d3d11": r"ID3D11|DXGI|D3D11",
    "d3d9": r"IDirect3D|D3DFMT|D3D9",
}
OWN_DEVICE = r"d3d11createdevice|(?<!egl)createdevice(?:ex)?$|requestdevice|^device$|mtlcopyalldevices"
