"""Finds the mutants of a source file in its syntax tree, and writes them all into its text."""
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from clang import cindex  # type: ignore

Cursor = Any
K = cindex.CursorKind

FUNCTIONS = {K.FUNCTION_DECL, K.CXX_METHOD, K.CONSTRUCTOR, K.FUNCTION_TEMPLATE}
SCOPES = {K.NAMESPACE, K.CLASS_DECL, K.STRUCT_DECL, K.CLASS_TEMPLATE}
LOOPS = {K.FOR_STMT, K.WHILE_STMT, K.CXX_FOR_RANGE_STMT}
JUMPS = {K.BREAK_STMT, K.CONTINUE_STMT}
NUMBER = re.compile("U?(INT|LONG|LONGLONG|SHORT|CHAR|CHAR_S)|DOUBLE")
BOUNDARIES = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
NEGATIONS = {"==": "!=", "!=": "=="}
CONNECTIVES = {"&&": "||", "||": "&&"}
ARITHMETIC = {"+": "-", "-": "+", "*": "+", "/": "*", "%": "/", "&": "|", "|": "&", "^": "&",
              "<<": ">>", ">>": "<<"}
REFUSAL = re.compile(r"(\w+\.)?throw[ _]")
# An error's text, what only the compiler evaluates, and what changes only speed or a progress bar.
LEFT_ALONE = re.compile(r"(\w+\.)?throw[ _]|(static )?constexpr |static_assert|sizeof"
                        r"|[\w.]+\.(reserve|report)\(")


class Mutant(NamedTuple):
    file: str
    line: int
    rule: str
    change: str
    code: str  # its line, without any comment
    start: int
    end: int
    # What goes before and after the code, and in place of its operator. @ stands for its number.
    before: str
    after: str = ""
    operator: tuple[int, int, str] | None = None

    @property
    def name(self) -> str:
        """It stays the same when other lines change."""
        return f"{self.file.removeprefix('src/')}: {self.change}, in `{self.code}`"


class Finder:
    def __init__(self, root: Path, file: str):
        self.file = file
        self.text = (root / file).read_bytes()

    def source(self, start: int, end: int) -> str:
        return self.text[start:end].decode()

    def mutant(self, rule: str, change: str, span: tuple[int, int], before: str, after: str = "",
               operator: tuple[int, int, str] | None = None) -> Mutant:
        at = operator[0] if operator else span[0]
        begin = self.text.rfind(b"\n", 0, at) + 1
        code = self.source(begin, self.text.index(b"\n", at)).split("  //")[0]
        column = len(self.source(begin, at).lstrip()) + 1
        return Mutant(self.file, self.text.count(b"\n", 0, at) + 1, rule, f"{change} at {column}",
                      code.strip(), *span, before, after, operator)

    def in_body(self, cursor: Cursor, is_statement: bool,
                is_branch: bool = False) -> Iterator[Mutant]:
        span = span_of(cursor)
        code = self.source(*span)
        skip = "if (mutation::on(@)) {} else "
        if is_branch and REFUSAL.match(code):
            yield self.mutant("guard", "no refusal", span, skip)
        if LEFT_ALONE.match(code):
            return
        if is_statement and (cursor.kind.is_expression() or cursor.kind in JUMPS
                             or code == "return"):
            yield self.mutant("statement", "dropped", span, skip)
        yield from self.in_expression(cursor, span, code)
        children = list(cursor.get_children())
        is_constant = cursor.kind == K.CASE_STMT or code.startswith("if constexpr")
        for number, child in enumerate(children):
            if is_constant and number == 0:
                continue
            follows = self.source(span[0], span_of(child)[0])
            in_if = cursor.kind == K.IF_STMT and bool(re.search(r"(\)|else)\s*$", follows))
            is_last = number == len(children) - 1
            is_block = cursor.kind == K.COMPOUND_STMT
            yield from self.in_body(
                child, is_block or in_if or (cursor.kind in LOOPS and is_last),
                in_if or (is_branch and is_block))

    def in_expression(self, cursor: Cursor, span: tuple[int, int], code: str) -> Iterator[Mutant]:
        flip = "(mutation::on(@) != ("
        if cursor.kind == K.CXX_BOOL_LITERAL_EXPR and code in ("true", "false"):
            yield self.mutant("constant", f"not {code}", span, flip, "))")
        elif cursor.kind == K.UNARY_OPERATOR and re.match("![^=]", code):
            yield self.mutant("operator", "no !", span, flip, "))")
        elif is_number(cursor) and self.is_run_time_constant(cursor, span, code):
            yield self.mutant("constant", f"{code} + 1", span, "mutation::one_more(@, ", ")")
        elif cursor.kind in (K.BINARY_OPERATOR, K.CALL_EXPR):
            operands = sorted(cursor.get_arguments() if cursor.kind == K.CALL_EXPR
                              else cursor.get_children(), key=span_of)
            if len(operands) == 2:
                yield from self.in_operation(*operands)

    def is_run_time_constant(self, cursor: Cursor, span: tuple[int, int], code: str) -> bool:
        is_literal = cursor.kind in (K.INTEGER_LITERAL, K.FLOATING_LITERAL) and code[:1].isdigit()
        is_named = cursor.kind == K.DECL_REF_EXPR and re.fullmatch(r"(\w+::)*k[A-Z]\w*", code)
        is_template_argument = self.text[span[1]:span[1] + 1] == b">"
        return bool(is_literal or is_named) and not is_template_argument

    def in_operation(self, left: Cursor, right: Cursor) -> Iterator[Mutant]:
        span = (span_of(left)[0], span_of(right)[1])
        gap = (span_of(left)[1], span_of(right)[0])
        old = self.source(*gap).strip()

        def found(rule: str, new: str, before: str, middle: str, after: str) -> Mutant:
            at = self.text.index(old.encode(), gap[0])
            return self.mutant(rule, f"{old} to {new}", span, before, after,
                               (at, at + len(old), middle))

        if old in BOUNDARIES:
            call = f"mutation::compare<'{old[0]}', {str(len(old) == 1).lower()}>(@, "
            yield found("comparison", BOUNDARIES[old], call, ",", ")")
        elif old in NEGATIONS:
            yield found("comparison", NEGATIONS[old], "(mutation::on(@) != (", old, "))")
        elif old in CONNECTIVES:
            # The right side is evaluated just when the operator in force would evaluate it.
            test, otherwise = ("!=", "") if old == "&&" else ("==", "!")
            yield found("operator", CONNECTIVES[old], "(static_cast<bool>(",
                        f") {test} mutation::on(@) ? static_cast<bool>(",
                        f") : {otherwise}mutation::on(@))")
        elif old in ARITHMETIC and is_number(left) and is_number(right):
            yield found("operator", ARITHMETIC[old], f"mutation::compute<'{old[0]}'>(@, ", ",", ")")


def span_of(cursor: Cursor) -> tuple[int, int]:
    return cursor.extent.start.offset, cursor.extent.end.offset


def is_number(cursor: Cursor) -> bool:
    try:
        return bool(NUMBER.fullmatch(cursor.type.get_canonical().kind.name))
    except ValueError:  # a kind of type that the bindings have no name for
        return False


def find_mutants(root: Path, unit: str, arguments: list[str], files: set[str]) -> set[Mutant]:
    """Those of `files`, in the functions that one translation unit has."""
    tree = cindex.Index.create().parse(unit, arguments)
    for diagnostic in tree.diagnostics:
        if diagnostic.severity >= cindex.Diagnostic.Error:
            raise RuntimeError(str(diagnostic))
    by_path = {str(root / file): file for file in files}
    mutants: set[Mutant] = set()
    pending = list(tree.cursor.get_children())
    while pending:
        cursor = pending.pop()
        file = by_path.get(cursor.location.file.name) if cursor.location.file else None
        if file and cursor.kind in SCOPES:
            pending += cursor.get_children()
        elif file and cursor.kind in FUNCTIONS and not cursor.is_default_method():
            for body in cursor.get_children():
                if body.kind in (K.COMPOUND_STMT, K.CXX_TRY_STMT):
                    mutants.update(Finder(root, file).in_body(body, False))
    return mutants


def with_mutants(text: bytes, mutants: dict[int, Mutant]) -> bytes:
    # At one place, what ends comes first, from the inside, and then what starts, from the outside.
    edits = []
    for number, mutant in mutants.items():
        size = mutant.end - mutant.start + (mutant.rule in ("statement", "guard"))
        edits.append((mutant.start, 2, -size, mutant.start, mutant.before, number))
        edits.append((mutant.end, 0, size, mutant.end, mutant.after, number))
        if mutant.operator:
            start, end, middle = mutant.operator
            edits.append((start, 1, 0, end, middle, number))
    result, done = b"", 0
    for start, _, _, end, new, number in sorted(edits):
        result += text[done:start] + new.replace("@", str(number)).encode()
        done = max(done, end)
    return result + text[done:]
