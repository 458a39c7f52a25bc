"""The calls that languages and their libraries use to convert a value, to take an address or to fill a list."""

import re

from . import forms as F
from .forms import Form
from .values import Known, Placed, Symbol, Thing, Value, squeezed

_NUMBERS = (
    r"e?gl(?:u?int|enum|sizei|attrib|boolean|clientbuffer)|c?[un]*(?:int|long|size)(?:\d+|ptr)?t?|[iu]\d+|unsigned"
)
# These give their first argument,
CONVERTS = re.compile(
    rf"{_NUMBERS}|\w*cast|some|ok|from|tryfrom|move|transmute|key|cvoidp|ostype|fourcharcode|from\w*(?:bytes|pairs|raw\w*)"
    r"|(?:ns|cf)(?:number|str|string)|numberwith\w+|wrapunder\w+|unsafe\w*pointer|pass(?:un)?retained|adopt\w*|acquire"
    r"|retainptr|cfretain|cfbridging\w+|dictionarywithdictionary|toarray|span|dxgiformat|mtl(?:pixelformat|textureusage)"
)
# and these the object that they are called on.
UNWRAPS = re.compile(
    r"get|data|as(?:mut)?(?:ptr|ref|slice|raw|span)|as(?:concrete)?(?:cf)?type(?:ref)?|span|toarray|to(?:u?int\d*|long|opaque)"
    r"|tovec|into|tryinto|unwrap|expect|ok|clone|copy|mutablecopy|value|rawvalue|raw|bits|cast|0|begin|constdata|handle"
    r"|take(?:un)?retainedvalue|baseaddress|nativepointer|detach|autorelease|toint|ptr|p|cvoidp|contents|pointee|typed"
    r"|tocvalues"
)
UNWRAPS_WITH_ARGUMENT = re.compile(r"expect|(?:with)?context|okor(?:else)?|maperr|refto")
POINTS_TO_OBJECT = re.compile(
    r"put|putvoid|(?:releaseand)?getaddressof|receive|asoutparam|initializeinto|getinitreference"
)
POINTS_TO_ARGUMENT = re.compile(r"byref|pointer|addressof|getteraddrefs|iidppvargs|addrofmut")
MAKES_LIST = re.compile(r"\w*(?:array|list)of|aslist|makearray|vec")
APPENDS = re.compile(r"pushback|emplaceback|push|add|append\w*|put|insert|extend\w*|add(?:range|all|object)|set")
EXTREMES = ("min", "max")


def dictionary_entry(
    name: str, receiver: Value | None, arguments: tuple[Placed, ...]
) -> tuple[Thing, Value, Placed] | None:
    """The dictionary, key and value of `CFDictionarySetValue(d, k, v)`, of a helper like it, or of a setter."""
    if isinstance(receiver, Thing) and len(arguments) == 2 and arguments[1].label == "forKey":
        return receiver, arguments[1].value, arguments[0]
    if isinstance(receiver, Thing) and len(arguments) == 1 and re.fullmatch(r"set\w+", squeezed(name)):
        return receiver, Known(squeezed(name)[3:], arguments[0].site), arguments[0]
    if (
        len(arguments) == 3
        and isinstance(owner := arguments[0].value, Thing)
        and isinstance(key := arguments[1].value, Symbol)
    ):
        return (owner, key, arguments[2]) if re.match("k(?:IOSurface|CV)", key.name) else None
    return None


def appended(name: str, owner: Thing, arguments: tuple[Placed, ...]) -> tuple[Placed, ...]:
    """What a call adds to a list. `insert(list.end(), ...)` begins with a place, which is no item."""
    first = arguments[0].value
    is_place = first is owner or (isinstance(first, Thing) and first.origin and first.origin.name in ("end", "cend"))
    return arguments[1:] if name == "insert" and is_place else arguments


def is_platforms(name: str) -> bool:
    """Whether a method is likelier a platform's than the one of that name in the text."""
    return bool(re.search(r"^(?:create|get|query|release|bind|make|new|open|init)|e?gl", squeezed(name)))


def is_list(value: Value) -> bool:
    return isinstance(value, Thing | Symbol) and bool(re.match("Q(?:Vector|List|VarLengthArray)", value.type))


def macro(definition: F.Assign) -> F.Function | None:
    """`#define ALIGN(x) ...`, which was parsed as an assignment to a call."""
    match definition:
        case F.Assign(span, F.Call(_, F.Name(_, name), entries), F.Form() as body):
            names = (entry.value.text for entry in entries if isinstance(entry.value, F.Name))
            return F.Function(span, name, tuple(F.Parameter(each, "") for each in names), body)
    return None


def place_of(form: Form) -> Form | None:
    """The variable that an argument points to."""
    match form:
        case F.Operation(_, "&", (F.Index(_, place, F.Constant(_, 0)),)) | F.Operation(_, "&", (place,)):
            return place
        case F.Call(_, F.Index(_, place, str(name)), ()) if POINTS_TO_OBJECT.fullmatch(squeezed(name)):
            return place
        case F.Call(_, F.Name(_, name) | F.Index(_, _, str(name)), (entry,)):
            if POINTS_TO_ARGUMENT.fullmatch(squeezed(name)):
                return place_of(entry.value) or entry.value
            return place_of(entry.value) if CONVERTS.fullmatch(squeezed(name)) else None
    return None
