"""rdata's parser, taught what it lacks.

It stops at some things that fitted models hold, wraps every string in objects that take a hundred
times its room, and recurses once for each object of a workspace.
"""

import importlib
import struct
from typing import Any

from rdata.parser import RObject, RObjectType
from rdata.parser._parser import BYTECODE_SPECIAL_SET, parse_r_object_info

# By the letter with which a file says how it writes numbers.
_PARSERS = {
    b"X": ("_xdr", "ParserXDR"),
    b"A": ("_ascii", "ParserASCII"),
    b"B": ("_binary", "ParserBinary"),
}
_LIST, _STRINGS, _WEAK_REFERENCE, _RAW, _NO_BODY = 2, 16, 23, 24, 25
# An unbound value and the base namespace are stored as NULL is, a package as a namespace is, and
# in byte code a list with attributes as a call is.
_STORED_AS = {252: 254, 250: 254, 248: 249, 247: 249, 239: 240}
_IN_BYTE_CODE = {kind.value for kind in BYTECODE_SPECIAL_SET}
_LATIN1 = 4 << 12  # among the flags of a string
_FLAGS_AND_LENGTH = struct.Struct(">ii")


def parse(form: bytes, body: memoryview) -> Any:
    """The tree of a file, in which a vector of strings is a list of bytes, with None for NA."""
    module, name = _PARSERS[form]
    base = getattr(importlib.import_module(f"rdata.parser.{module}"), name)
    reader = type(name, (_Lenient, base), {})(form, body)
    tree = reader.parse_all()
    reader.check_complete()
    return tree


class _Lenient:
    """Looks at each object's flags first, and hands on what rdata can read."""

    def __init__(self: Any, form: bytes, body: memoryview) -> None:
        self.form, self._put_back = form, list[int]()
        super().__init__(body, expand_altrep=False, altrep_constructor_dict={})  # type: ignore

    def parse_int(self: Any) -> Any:
        return self._put_back.pop() if self._put_back else super().parse_int()  # type: ignore

    def parse_R_object(
        self: Any, references: Any = None, repeats: Any = None, info_int: int | None = None
    ) -> Any:
        """`repeats` and `info_int` mean something only within one piece of byte code."""
        references = [] if references is None else references
        read = super().parse_R_object  # type: ignore
        if info_int == RObjectType.BCREPDEF.value:
            place, kind = self.parse_int(), self.parse_int()
            self._put_back += [_STORED_AS.get(kind, kind), place]
        if info_int is not None and info_int in _IN_BYTE_CODE:
            return read(references, repeats, _STORED_AS.get(info_int, info_int))
        flags = self.parse_int()
        kind = flags & 0xFF
        if kind == _LIST:
            return self._pairlist(flags, references)
        if kind not in (_STRINGS, _RAW, _WEAK_REFERENCE):
            self._put_back.append(_STORED_AS.get(kind, flags))
            return read(references)
        value = self._strings() if kind == _STRINGS else self._skip(kind, references)
        self._put_back.append(flags - kind + _NO_BODY)  # which leaves the attributes to be read
        node = read(references)
        node.info.type, node.value = RObjectType(kind), value
        return node

    def _pairlist(self: Any, flags: int, references: Any) -> Any:
        cells = []
        while flags & 0xFF == _LIST:
            info = parse_r_object_info(flags)
            attributes, tag, value = [
                self.parse_R_object(references) if is_there else None
                for is_there in (info.attributes, info.tag, True)
            ]
            cells.append(RObject(info=info, tag=tag, attributes=attributes, value=value))
            flags = self.parse_int()
        self._put_back.append(flags)
        rest = self.parse_R_object(references)
        for cell in reversed(cells):
            cell.value, rest = (cell.value, rest), cell
        return rest

    def _strings(self: Any) -> list[bytes | None]:
        """By Latin-1, R means Windows-1252."""
        cells = []
        for _ in range(self.parse_int()):
            if self.form == b"X":
                flags, length = _FLAGS_AND_LENGTH.unpack(self.file.read(8))
            else:
                flags, length = self.parse_int(), self.parse_int()
            cell = None if length < 0 else self.parse_string(length)
            if cell and flags & _LATIN1:
                cell = cell.decode("cp1252", "replace").encode()
            cells.append(cell)
        return cells

    def _skip(self: Any, kind: int, references: list[Any]) -> None:
        if kind == _WEAK_REFERENCE:
            references.append(None)
        elif self.form == b"A":  # a line for each byte
            for _ in range(self.parse_int()):
                self.parse_string(2)
        else:
            self.parse_string(self.parse_int())
