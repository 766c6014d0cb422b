"""Makes mutants of a scheduler by rule: each is its source with one small change."""

import ast
import copy
import inspect
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

# A loop that runs this often raises an error, so that an endless one does not hang the benchmark.
MOST_ROUNDS = 10**6
# Bits, and whether there is a sign.
NARROW = [(16, True), (32, True), (32, False)]
SWAPS: dict[type[ast.cmpop], list[type[ast.cmpop]]] = {
    ast.Lt: [ast.Gt, ast.LtE],
    ast.LtE: [ast.GtE, ast.Lt],
    ast.Gt: [ast.Lt, ast.GtE],
    ast.GtE: [ast.LtE, ast.Gt],
    ast.Eq: [ast.NotEq],
}


@dataclass(frozen=True)
class Mutant:
    rule: str
    change: str
    source: str


def swapped_comparison(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.Compare(left, [operator], right):
            for other in SWAPS.get(type(operator), []):
                yield ast.unparse(ast.Compare(left, [other()], right))
        case ast.Name("min" | "max" as name):
            yield "max" if name == "min" else "min"
        case ast.UnaryOp(ast.USub(), ast.Subscript() as key):
            yield ast.unparse(key)


def off_by_one(node: ast.AST) -> Iterator[str]:
    for step in ("+ 1", "- 1"):
        match node:
            case ast.Subscript(value, index, ast.Load()):
                yield f"{ast.unparse(value)}[{ast.unparse(index)} {step}]"
            case ast.Call(ast.Name("len")) | ast.Constant(int()):
                yield f"({ast.unparse(node)} {step})"


def narrow_integer(node: ast.AST) -> Iterator[str]:
    for bits, is_signed in NARROW:
        match node:
            case ast.AugAssign(target, ast.Add(), value):
                name = ast.unparse(target)
                yield f"{name} = narrow({name} + {ast.unparse(value)}, {bits}, {is_signed})"
            case (
                ast.BinOp(
                    ast.Name() | ast.Subscript() | ast.BinOp(), ast.Add() | ast.Sub() | ast.Mult()
                )
                | ast.Call(ast.Name("sum"))
                | ast.Subscript(ast.Name("sizes" | "speeds" | "loads"), _, ast.Load())
            ):
                yield f"narrow({ast.unparse(node)}, {bits}, {is_signed})"


def dropped_update(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.AugAssign() | ast.Assign() | ast.Expr(ast.Call()):
            yield "pass"


def kept_state(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.Assign([target], ast.List() | ast.ListComp() | ast.BinOp(ast.List()) as value):
            yield f"{ast.unparse(target)} = kept(len, {ast.unparse(value)})"
        case ast.AnnAssign(target, _, ast.List() as value):
            yield f"{ast.unparse(target)} = kept(len, {ast.unparse(value)})"
        case ast.Return(ast.Name("chosen" | "best") as value):
            for key in ("sorted", "sum"):
                yield f"return cached({key}, locals(), {value.id})"


RULES = [swapped_comparison, off_by_one, narrow_integer, dropped_update, kept_state]


def mutants_of(code: Any) -> list[Mutant]:
    tree = ast.parse(inspect.getsource(code))
    hints = [
        getattr(node, "annotation", None) or getattr(node, "returns", None)
        for node in ast.walk(tree)
    ]
    in_hints = {id(node) for hint in hints if hint for node in ast.walk(hint)}
    found = {}
    for (place, node), rule in itertools.product(enumerate(ast.walk(tree)), RULES):
        for new in () if id(node) in in_hints else rule(node):
            source = _replaced(tree, place, new)
            change = f"line {getattr(node, 'lineno', 0)}: `{ast.unparse(node)}` to `{new}`"
            found[source] = Mutant(rule.__name__.replace("_", " "), change, source)
    return list(found.values())


def _replaced(tree: ast.Module, place: int, new: str) -> str:
    tree = copy.deepcopy(tree)
    old = list(ast.walk(tree))[place]
    parsed = ast.parse(new).body[0]
    replacement = (
        parsed.value if isinstance(old, ast.expr) and isinstance(parsed, ast.Expr) else parsed
    )

    class Replace(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            if isinstance(node, ast.While):
                node.body.append(ast.parse("next(rounds)").body[0])
                start = ast.parse(f"rounds = iter(range({MOST_ROUNDS}))").body
                return ast.If(ast.Constant(True), [*start, self.generic_visit(node)], [])  # type: ignore[list-item]
            return replacement if node is old else self.generic_visit(node)

    return ast.unparse(Replace().visit(tree))


def compiled(source: str, original: Any) -> Any:
    """A new copy of the mutant, which remembers nothing yet."""
    memory: dict[object, Any] = {}

    def narrow(number: int, bits: int, is_signed: bool) -> int:
        half = is_signed << bits - 1
        return (number + half) % (1 << bits) - half

    def kept(key: Callable[[Any], int], fresh: list[Any]) -> Any:
        return memory.setdefault(key(fresh), fresh)

    def cached(key: Callable[[Any], object], names: dict[str, Any], answer: object) -> Any:
        given = names.get("sizes") or names["loads"]
        facts = [names.get(name) for name in ("machines", "speeds", "size")]
        return memory.setdefault(repr((len(given), key(given), facts)), answer)

    names = {**vars(inspect.getmodule(original)), "narrow": narrow, "kept": kept, "cached": cached}
    exec(source, names)  # noqa: S102 - it is this folder's own code
    return names[original.__name__]
