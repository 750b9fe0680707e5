"""What the name of a variable or a folder says of its being NAG's."""

import re

from .statements import REFERENCE, name_in

#: Stands for the layout's folder.
LAYOUT = "\0"
_VARIABLE = re.compile(r"(?<![A-Z])NAG(?:LIB|DIR|ROOT|HOME|PATH|INC|MOD|(?![A-Z]|_COMPAT))")
_ROOT = re.compile(r"(?:\w+:|\w+__)?NAG(?:_?LIB)?_?(?:DIR|ROOT|HOME|PATH|BASE\w*)?")
_GENERAL = re.compile(r"(?:ENV:)?(?:HOME|PWD|CURDIR|(?:CMAKE|PROJECT)_\w+|\w*PREFIX)")
_OF_NAGVARS = re.compile(r"NAGLIB_(?:CC|CXX|F77|(?:C|CXX|F)FLAGS|[CF]?INCLUDE|[CF]?LINK|BASEDIR)")
# NAG's name with perhaps a Mark, or one of its product codes, such as fll6a24dfl.
_FOLDER = re.compile(
    r"nag(?:[-_]?(?:libs?|library|fortran|fl|mark|mk|\d)[\d.]*)*|[fcn][ls]l[6u]\w+"
)


def is_nags_variable(name: str) -> bool:
    """Say whether a variable is named after NAG."""
    return bool(_VARIABLE.search(name.upper()))


def is_root_variable(name: str) -> bool:
    """Say whether it is named as one for the root of an installation would be."""
    return bool(_ROOT.fullmatch(name.upper()))


def is_general_variable(name: str) -> bool:
    """Say whether it leads to a folder that has much else in it."""
    return bool(_GENERAL.fullmatch(name))


def is_of_nagvars(name: str) -> bool:
    """Say whether nagvars.sh sets it."""
    return bool(_OF_NAGVARS.fullmatch(name))


def is_named_after_nag(path: str) -> bool:
    """Say whether a variable or a folder in a path is."""
    variables = map(name_in, REFERENCE.findall(path))
    return any(map(is_nags_variable, variables)) or any(
        map(_FOLDER.fullmatch, path.lower().split("/"))
    )


def implied_value(variable: str, includes: str) -> str | None:
    """Give the value that a site's module would have given to a variable, but in a layout."""
    name = variable.upper()
    if not is_nags_variable(name) or re.search("FOUND|LICEN|KUSARI|USE|WITH|HAVE", name):
        return None
    if re.search("INC|MOD|FLAGS$", name) and "LDFLAGS" not in name:
        return f"-I{LAYOUT}/{includes}"
    if re.search(r"(LIB(S|RARY|RARIES)?|LINK|LDFLAGS)$", name):
        return f"{LAYOUT}/lib/libnag_nag.a"
    return LAYOUT if is_root_variable(name) else None
