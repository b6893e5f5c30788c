"""Model names as people type them, and the makers' order codes that wrap a name in options."""

import re
import unicodedata
from collections.abc import Iterator

# What may follow a THK name before "+length": a count of blocks, seals, lubricator, clearance, material.
_THK_OPTIONS = re.compile(
    r"(?:\d\d?(?![\d.]))?"
    r"(?:QZ|UU|SS|DD|ZZ|KK|GG|PP|RR|LL|WW|HH|JJ|TT|C[01LM]|CC0|G[0-3T]|PE?\d$|E$|[MKIUF])*+"
)
# What follows a TBI name: for splines the grooves and grades, then fields that each start with a dash.
_TBI_OPTIONS = re.compile(r"(?:T[24][A-Z]{0,3}|S)?(?:-(?:[A-Z\d()]*-)*(?:[A-Z\d()]*))?")
_TBI_SCREW = re.compile(r"([A-Z]+?)([RL]?)(\d{4,6}(?:\.\d|T)?)([TABCDE])(\d)[NSD]?(?:[GF]C\d+)?(-.*)?")
_TBI_TURNS = {"T": (1,), "A": (1.5, 1.7, 1.8), "B": (2.5, 2.8), "C": (3.5, 3.8), "D": (4.8,), "E": (5.8,)}
# A HIWIN block, then its count on a rail, the rail, the preload class, the accuracy and further options.
_HIWIN = re.compile(
    r"((?:HG|EG|RG)[HLW]\d\d[CHS][ABC]|MG[NW]\d\d?[CH])E?\d?(?:[RTU]\d+E?)?-?(Z[0ABF1])?"
    r"-?(?:[SU]?P|[CH])?M?(?:I{1,3}|IV|\d)?(?:[-/]?(?:ZZ|DD|KK|U|RC|E2|SE))*"
)
# Ball nuts to DIN 69051 that many makers sell under one name. TBI now has an N in most of them.
COMMON_NUT = re.compile(r"(SFU|SFI|DFU|DFI|RM)[RL]?-?(\d{4,5}(?:-\d(?!\d))?)(?:-?L?\d+(?:MM)?)?(?:-?C\d+)?")
_GRADES = {"P": "precision", "H": "high", "N": "normal"}
_TYPOGRAPHY = str.maketrans("×–—−\u2010_,", "X-----.")
_LEADING_ZEROS = re.compile(r"([A-Z]+)0+(\d.*)")


def spelling(name: str) -> str:
    """The name without case or spaces."""
    plain = unicodedata.normalize("NFKC", name).upper().translate(_TYPOGRAPHY)
    return "".join(plain.split())


def key(name: str) -> str:
    """The name without dashes or leading zeros either, which the makers print both ways."""
    plain = spelling(name).replace("-", "")
    return match[1] + match[2] if (match := _LEADING_ZEROS.fullmatch(plain)) else plain


def short_names(model: str, maker: str | None, kind: str | None) -> Iterator[str]:
    """Other names of a part. Several parts may share one."""
    if kind == "screw":
        yield (stem := re.sub(r"-[\d.]+$", "", model))  # without the turns of balls
        if maker == "TBI":
            for name in (model, stem):
                yield from (re.sub(r"^([A-Z]+)", rf"\1{hand}", name) for hand in "RL")
    elif maker == "THK" and kind == "guide":
        yield re.sub(
            r"(?<=[A-Z])M?Y?$|(?<=\d)M$", "", model
        )  # material and rail codes come later in an order
    elif maker == "THK" and kind == "roller":
        yield model.partition("-")[0]
    elif maker == "THK" and kind == "cross-roller":
        yield model.partition("x")[0]
    elif maker == "HIWIN":
        yield re.sub(r"[A-Z]+$", "", model)
        yield re.sub(r"^(..)[HL](\d+)[A-Z]+$|^([HER]G)W(\d+)[A-Z]+$", r"\1\3R\2\4", model)  # the rail
    elif kind == "link-ball":
        yield model.removesuffix("D")  # without its boot
    elif kind == "bushing":
        yield model.replace("UU", "")


def readings(typed: str) -> Iterator[tuple[str, str | None, dict[str, str]]]:
    """Each way to read an order code: a name, the maker whose code it is, and what else the code says.

    The longest name comes first.
    """
    code = re.sub(r"^\d+(?=[A-Z]{2})", "", spelling(typed))  # THK puts a count in front
    code = re.sub(r"\(GK\)|(?<=-A)B$|BLOCK$", "", code)  # sold singly, or with a second hexagon socket
    head, _, tail = code.partition("+")
    if match := re.fullmatch(r"(VR\d+-\d+)[HP]?X(\d+)Z", head):
        yield f"{match[1]}X{match[2]}Z", "THK", {}
        yield match[1], "THK", {"rolling_elements": match[2]}
    if match := re.fullmatch(r"(FTW?[\d.]+V?)(?:P\d)?-(\d+)L", head):
        yield match[1], "THK", {"loaded_length": f"{match[2]} mm"}
    if match := re.fullmatch(r"(KP\d+)[KV]?([NS])(?:-([12]))?(?:-\d+)?(?:-([PHN])(?:\(?D\)?)?)?", head):
        fields = {"blocks": match[3], "grade": _GRADES.get(match[4])}
        yield match[1] + match[2], "TBI", {name: value for name, value in fields.items() if value}
    if match := _TBI_SCREW.fullmatch(head):
        said = {"preloaded": "yes"} if re.search(r"-P[2-4]", match[6] or "") else {}
        for turns in _TBI_TURNS[match[4]]:
            yield f"{match[1]}{match[3]}-{turns * int(match[5]):g}", "TBI", said
    if match := _HIWIN.fullmatch(head):
        yield match[1], "HIWIN", {"preload": match[2]} if match[2] else {}
    if match := COMMON_NUT.fullmatch(head):
        series = match[1].replace("RM", "SFU")
        yield from ((name + match[2], "TBI", {}) for name in (series, f"{series[:2]}N{series[2]}"))
    if match := re.fullmatch(r"(R[ABE]\d+C?)U{0,2}(CC0|C[01])?(USP)?(?:PE?\d)?", head):
        yield match[1] + (match[3] or ""), "THK", {"preloaded": "yes"} if match[2] == "CC0" else {}
    if match := re.fullmatch(r"((?:PHS|RBH|NHS|HS|POS|NOS|AL|R?BL|RBI)\d+B?[TD]?)L", head):
        yield match[1], "THK", {}  # with a left-hand thread
    if match := re.match(r"SRJ-?\d\dC", head):
        yield match[0], "TBI", {}
    if head.startswith("KR") and (match := re.match(r"\d+L([PH])?", tail)):
        yield head, "THK", {"grade": _GRADES[match[1] or "N"]}
    if re.match(r"LM|CF|R?NA", head):  # seals and material stand inside these names
        yield re.sub(r"UU|(?<=\d)U(?=-|$)", "", head), "THK", {}
        yield re.sub(r"M?UU|M(?=R?(-A)?$)", "", head), "THK", {}
    for cut in range(len(head), 2, -1):
        name, options = head[:cut], head[cut:]
        if name[-1] == "-" or (name[-1] in "0123456789." and options[:1] in tuple("0123456789.")):
            continue
        if _THK_OPTIONS.fullmatch(options):
            curve = f"+{tail.partition('R')[0]}R" if name.startswith("HCR") else ""
            yield name + curve, "THK", {"preloaded": "yes"} if re.search("C[01LM]|G0", options) else {}
        if _TBI_OPTIONS.fullmatch(options) and not re.fullmatch(
            r"-\d", options if name[-1].isdigit() else ""
        ):
            preload = re.search(r"-(Z[F0-3])(?![A-Z\d])", options)
            spline = {"preloaded": "yes"} if re.search(r"-P[12]", options) else {}
            yield name, "TBI", {"preload": preload[1]} if preload else spline
