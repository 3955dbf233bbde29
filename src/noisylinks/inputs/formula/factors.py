"""One column or expression of a formula, and what it may contain. A formula never runs code."""

import ast
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

import numpy as np

from noisylinks.errors import InputError
from noisylinks.inputs.limits import check_limit
from noisylinks.method.terms import KINDS

ELEMENTWISE: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("log", "log2", "log10", "exp")},
    **{f"np.{n}": getattr(np, n) for n in ("log", "log1p", "exp", "sqrt", "abs", "arcsinh")},
}
# The settings that each function takes after its variable.
SETTINGS: dict[str, tuple[str, ...]] = {
    "C": ("contrasts", "levels", "spans_intercept"),
    "I": (),
    "center": (),
    "scale": ("center", "scale", "ddof"),
    "poly": ("degree", "raw"),
    **dict.fromkeys(ELEMENTWISE, ()),
}
PEER_FUNCTIONS = {
    "peer_sum": KINDS["sum"],
    "peer_mean": KINDS["mean"],
    "peer_any": KINDS["any"],
    "peer_count": KINDS["sum"],
}
ARITHMETIC: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
COMPARISONS: dict[type, Callable[..., Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_LOGIC = (ast.BitAnd, ast.BitOr, ast.BitXor, ast.Invert)
USE_LOGIC = "Join comparisons with & or |, each in parentheses, as in I((a == 1) | (b > 2))."
_NESTED = (
    "A peer term can be adjusted only as it is, or times a node's own variables, as in "
    "treated:peer_mean(age). It cannot stand inside a function or another peer term."
)
_ALLOWED = (
    f"A formula may use columns, arithmetic, comparisons, {', '.join(SETTINGS)}, and the peer "
    f"terms {', '.join(PEER_FUNCTIONS)}. Put a name with dots, spaces or signs in `backticks`, and "
    "compute anything else as a column first."
)


@dataclass(frozen=True)
class Reference:
    """The level that `contr.treatment` names."""

    level: Any


@dataclass(frozen=True)
class Factor:
    """Two factors are equal if they say the same, however they are spaced or quoted."""

    key: str
    text: str = field(compare=False)
    tree: ast.expr = field(compare=False)
    of_peers: "Factor | None" = field(default=None, compare=False)  # x, in peer_mean(x)

    @classmethod
    def of(cls, source: str, quoted: Mapping[str, str], is_name: bool) -> "Factor":
        """`quoted` gives the columns for which names in `source` stand in."""
        tree = ast.Name(source, ast.Load()) if is_name else ast.parse(source, mode="eval").body
        # Before the stand-ins give way to names that could not be parsed again.
        arguments = list(map(ast.unparse, tree.args)) if isinstance(tree, ast.Call) else []
        for node in ast.walk(tree):
            if isinstance(node, ast.Name):
                node.id = quoted.get(node.id, node.id)
            elif isinstance(node, ast.Constant) and isinstance(node.value, int):
                float(node.value)  # an OverflowError is better now than in the arithmetic
            elif isinstance(node, ast.Call) and not node.args:
                node.args = [each.value for each in node.keywords if each.arg in ("data", "x")]
                node.keywords = [each for each in node.keywords if each.arg not in ("data", "x")]
        tree = _ColumnsInScale().visit(tree)
        text = re.sub(r"\w+", lambda m: f"`{quoted[m[0]]}`" if m[0] in quoted else m[0], source)
        name = tree.id if isinstance(tree, ast.Name) else text
        factor = cls(ast.dump(tree), name, _unwrapped(tree))
        if factor.is_peer_function:
            factor._check_peer_call(len(arguments))
            inner = cls.of(arguments[0], quoted, is_name=False) if arguments else None
            return replace(factor, of_peers=inner)
        if not factor.uses:
            factor.refuse("It uses no column. Leave it out.")
        if factor.polynomial:
            check_limit("degrees", factor.width, f"The term {text!r}", "Use a lower degree.")
        return factor

    @property
    def uses(self) -> list[tuple[str, bool]]:
        """Each column, and whether as C(column)."""
        if self.is_peer_function:
            return self.of_peers.uses if self.of_peers else []
        tree = self.polynomial or self.tree
        if isinstance(tree, ast.Call) and function_of(tree) in ("C", "poly"):
            self.settings(tree)
            as_category = function_of(tree) == "C" and isinstance(tree.args[0], ast.Name)
            return [(name, as_category) for name in self._columns(tree.args[0])]
        return [(name, False) for name in self._columns(tree)]

    @property
    def variable(self) -> str:
        """What its dummies are of: caste, for C(caste, contr.treatment('obc'))."""
        if isinstance(self.tree, ast.Call) and function_of(self.tree) == "C":
            return ast.unparse(self.tree.args[0])
        return self.text

    @property
    def is_column(self) -> bool:
        return isinstance(self.tree, ast.Name)

    @property
    def bare_column(self) -> str | None:
        """The column that it is, alone or as C(column) with no settings."""
        match self.tree:
            case ast.Name(name) | ast.Call(ast.Name("C"), [ast.Name(name)], []):
                return name
        return None

    @property
    def is_peer_function(self) -> bool:
        return function_of(self.tree) in PEER_FUNCTIONS

    @property
    def is_peer_any(self) -> bool:
        return function_of(self.tree) == "peer_any"

    @property
    def quotes_text(self) -> bool:
        """As I(status == 'employed') does."""
        constants = (node for node in ast.walk(self.tree) if isinstance(node, ast.Constant))
        return any(isinstance(node.value, str) for node in constants)

    @property
    def polynomial(self) -> ast.Call | None:
        """The call of `poly` that this factor is, or that it centres or scales."""
        node = self.tree
        while isinstance(node, ast.Call) and function_of(node) in ("center", "scale") and node.args:
            node = node.args[0]
        return node if isinstance(node, ast.Call) and function_of(node) == "poly" else None

    @property
    def width(self) -> int:
        """The number of columns, unless it is a category."""
        if not self.polynomial:
            return 1
        degree = self.settings(self.polynomial).get("degree", 1)
        if type(degree) is not int or degree < 1:
            self.refuse("The degree must be a whole number, 1 or more.")
        return degree

    def settings(self, call: ast.Call) -> dict[str, Any]:
        """A call's arguments after the first. They are constants."""
        function = function_of(call)
        names = SETTINGS[function]
        given = dict(zip(names, call.args[1:], strict=False))
        given |= {keyword.arg or "": keyword.value for keyword in call.keywords}
        if len(given) != len(call.args) - 1 + len(call.keywords) or given.keys() - set(names):
            more = f", then {', '.join(names)}" if names else ""
            self.refuse(f"{function} takes one variable{more}.")
        return {name: self._constant(node) for name, node in given.items()}

    def refuse(self, reason: str = _ALLOWED) -> NoReturn:
        raise InputError(f"The term {self.text!r} is not allowed. {reason}")

    def _check_peer_call(self, arguments: int) -> None:
        call, function = self.tree, function_of(self.tree)
        assert isinstance(call, ast.Call)
        if function == "peer_count":
            if call.args or call.keywords:
                self.refuse("peer_count() counts all peers. Count some as in peer_sum(treated).")
            return
        if arguments != 1 or call.keywords or isinstance(call.args[0], ast.Starred):
            self.refuse(f"{function} takes one variable. Write a term for each.")
        if function_of(inner := call.args[0]) in PEER_FUNCTIONS:
            self.refuse(_NESTED)
        if isinstance(inner, ast.BinOp) and not is_logical(inner):
            self.refuse(
                f"{function} takes one variable. Write a term for each, or put arithmetic in I(), "
                f"as in {function}(I(a + b))."
            )

    def _constant(self, node: ast.expr) -> Any:
        if isinstance(node, ast.Call) and function_of(node) == "contr.treatment":
            given = [*node.args, *(keyword.value for keyword in node.keywords)]
            if len(given) > 1 or any(keyword.arg != "base" for keyword in node.keywords):
                self.refuse("contr.treatment takes the reference level alone.")
            return Reference(self._constant(given[0])) if given else None
        try:
            if isinstance(node, ast.BinOp):  # in floats, where no power can run away
                left, right = (float(self._constant(side)) for side in (node.left, node.right))
                number = float(ARITHMETIC[type(node.op)](left, right))
                return int(number) if number.is_integer() else number
            return ast.literal_eval(node)
        except (ValueError, TypeError, KeyError, ArithmeticError):
            self.refuse(f"{ast.unparse(node)} stands where a number or quoted text is expected.")

    def _columns(self, node: ast.expr) -> Iterator[str]:
        if isinstance(node, ast.Name):
            yield node.id
        else:
            for operand in self._operands(node):
                yield from self._columns(operand)

    def _operands(self, node: ast.expr) -> list[ast.expr]:
        operands = [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]
        match node:
            case ast.Constant(int() | float() | str()):
                return []
            case ast.Call() if function_of(node) in PEER_FUNCTIONS:
                self.refuse(_NESTED)
            case ast.Call() if function_of(node) in ("C", "poly"):
                self.refuse(f"{function_of(node)} makes several columns, so nothing can hold it.")
            case ast.Call() if function_of(node) in SETTINGS:
                self.settings(node)
                return node.args[:1]
            case ast.Compare() if any(map(_joins_a_column, operands)):
                self.refuse(USE_LOGIC)  # a & b == 0 would be (a & b) == 0
            case ast.Compare(ops=signs) if all(type(sign) in COMPARISONS for sign in signs):
                return operands
            case ast.BinOp(op=sign) | ast.UnaryOp(op=sign) if type(sign) in ARITHMETIC:
                return operands
            case ast.BinOp(op=ast.BitXor()) if not any(map(is_logical, operands)):
                self.refuse("Write a power with **, as in I(age**2).")
            case ast.BinOp() | ast.UnaryOp() if is_logical(node) and not any(
                isinstance(each, ast.Constant) for each in operands
            ):
                return operands
            case ast.BoolOp() | ast.BinOp() | ast.UnaryOp() if is_logical(node):
                self.refuse(USE_LOGIC)
        self.refuse()


class _ColumnsInScale(ast.NodeTransformer):
    """scale(a, center=b, scale=c) may centre on a column and divide by one, which is arithmetic."""

    def visit_Call(self, call: ast.Call) -> ast.expr:
        self.generic_visit(call)
        if function_of(call) != "scale" or not call.args:
            return call

        def taken(setting: str) -> ast.expr | None:
            """The setting's value if it uses a column. False takes its place."""
            place, off = 1 + SETTINGS["scale"].index(setting), ast.Constant(False)
            keyword = next((each for each in call.keywords if each.arg == setting), None)
            value = keyword.value if keyword else next(iter(call.args[place:]), off)
            if not any(isinstance(node, ast.Name) for node in ast.walk(value)):
                return None
            if keyword:
                keyword.value = off
            else:
                call.args[place] = off
            return value

        if centre := taken("center"):
            call.args[0] = ast.BinOp(call.args[0], ast.Sub(), centre)
        return ast.BinOp(call, ast.Div(), divisor) if (divisor := taken("scale")) else call


def function_of(node: ast.expr) -> str:
    return ast.unparse(node.func) if isinstance(node, ast.Call) else ""


def _joins_a_column(node: ast.expr) -> bool:
    if not (isinstance(node, ast.BinOp) and is_logical(node)):
        return False
    return not (is_logical(node.left) and is_logical(node.right))


def _unwrapped(tree: ast.expr) -> ast.expr:
    """Without calls that change nothing, as the outer ones of I(poly(a, 2)) and C(C(a))."""
    match tree:
        case ast.Call(ast.Name("I"), [inner], []) if function_of(inner) in ("C", "poly"):
            return _unwrapped(inner)
        case ast.Call(ast.Name("C"), [inner], []) if function_of(inner) == "C":
            return _unwrapped(inner)
    return tree


def is_logical(node: ast.expr) -> bool:
    """Whether an expression is true or false."""
    if isinstance(node, ast.Call):
        return function_of(node) == "I" and len(node.args) == 1 and is_logical(node.args[0])
    if isinstance(node, ast.BinOp | ast.UnaryOp):
        return isinstance(node.op, _LOGIC)
    return isinstance(node, ast.Compare | ast.BoolOp)
