"""Reads a list of functions. Only names, numbers and a few signs pass, so no code can."""
import codecs
import re
from dataclasses import dataclass, field

MOST_BYTES = 1 << 16
MOST_FUNCTIONS = 256
MOST_PARAMETERS = 16
NAME = r"[A-Za-z_][A-Za-z0-9_]{0,199}"
MARKS = ("in", "out", "inout")
TYPE_WORDS = {"void", "char", "short", "int", "long", "float", "double", "signed", "unsigned",
              "_Bool", "bool", "_Complex", "complex"}
QUALIFIERS = {"const", "restrict", "__restrict"}
TAGS = {"struct", "union", "enum"}
DIRECTIVE = r"#[ \t]*(?:include|define|undef|if|ifdef|ifndef|pragma)\b"
# One pattern, so that a /* within another comment opens none. A path may hold // and #.
COMMENT = re.compile(rf"(?:(?<![^\s;,)>])//|^[ \t]*(?!{DIRECTIVE})#|(?<=\S)[ \t]+#(?=\s))[^\n]*"
                     r"|/\*.*?(\*/|\Z)", re.M | re.S)


class Refusal(Exception):
    def __init__(self, line: int, cause: str) -> None:
        """Line 0 stands for the whole file."""
        super().__init__(cause)
        self.line = line


@dataclass
class Parameter:
    label: str
    type: str  # of what it points to, if it has a count
    mark: str
    count: int  # 0 unless it is a pointer


@dataclass
class Function:
    line: int
    name: str
    result: str
    parameters: list[Parameter]


@dataclass
class Library:
    line: int
    name: str
    functions: list[Function] = field(default_factory=list)


@dataclass
class FunctionList:
    declarations: list[tuple[int, str]] = field(default_factory=list)
    libraries: list[Library] = field(default_factory=list)


def decode(content: bytes) -> str:
    if len(content) > MOST_BYTES:
        raise Refusal(0, f"the file is larger than {MOST_BYTES} bytes")
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    if "\0" in text:
        raise Refusal(0, "the file is not text in UTF-8, or in UTF-16 with a byte order mark")
    # Lists that were joined keep each one's byte order mark.
    return re.sub("[\xa0\ufeff]", " ", re.sub(r"\r\n?", "\n", text))


def read_parameter(line: int, text: str, position: int) -> Parameter:
    text = text.strip()
    if text == "...":
        raise Refusal(line, "a variable number of arguments cannot make a key")
    match = re.fullmatch(r"([\w\s*]+?)\s*(?:\[\s*(\d{0,6})\s*\])?", text, re.A)
    words = re.findall(r"\w+|\*", match[1]) if match else []
    mark = words.pop(0).lower() if len(words) > 1 and words[0].lower() in MARKS else ""
    plain = [word for word in words if word not in QUALIFIERS and word != "*"]
    if not match or not plain or not all(re.fullmatch(NAME, word) for word in plain):
        raise Refusal(line, f"cannot read parameter {position}, {text[:60]!r}")
    label = f"parameter {position}"
    if len(plain) > 1 and plain[-1] not in TYPE_WORDS and plain[-2] not in TAGS:
        label = f"'{plain.pop()}'"
    depth = words.count("*") + (match[2] is not None)
    constant = "const" in words[:words.index("*") if "*" in words else None]
    if depth > 1:
        raise Refusal(line, f"{label} points to a pointer, whose target may change between calls")
    if depth and not mark:
        raise Refusal(line, f"{label} is a pointer, and what it points to may change between "
                      "calls: mark it 'in', 'out' or 'inout'")
    if depth and (plain == ["void"] or match[2] is not None and not int(match[2] or 0)
                  or plain == ["char"] and match[2] is None):
        raise Refusal(line, f"{label} has no known size: write it as 'TYPE name[COUNT]'")
    if mark.endswith("out") and (not depth or constant):
        raise Refusal(line, f"{label} is marked '{mark}', but cannot be written through")
    return Parameter(label, " ".join(["const"] * (constant and depth) + plain), mark,
                     int(match[2] or 1) if depth else 0)


def read_function(line: int, text: str) -> Function:
    match = re.fullmatch(rf"(?:extern )?([\w *]+[ *])({NAME}) ?\(([^()]*)\)", text, re.A)
    if not match:
        raise Refusal(line, "expected 'library NAME', '#include <FILE>', a typedef or a prototype "
                      f"such as 'double f(double x);', not {text[:60]!r}")
    result, name, inside = match[1].strip(), match[2], match[3].strip()
    if "*" in result:
        raise Refusal(line, f"{name} returns a pointer, whose target may change or be freed")
    if inside in ("", "void"):
        raise Refusal(line, f"{name} has no argument to make a key of")
    if inside.count(",") >= MOST_PARAMETERS:
        raise Refusal(line, f"{name} has more than {MOST_PARAMETERS} parameters")
    parameters = [read_parameter(line, part, position)
                  for position, part in enumerate(inside.split(","), 1)]
    if all(parameter.mark == "out" for parameter in parameters):
        raise Refusal(line, f"{name} has no argument to make a key of")
    if result == "void" and not any(parameter.mark.endswith("out") for parameter in parameters):
        raise Refusal(line, f"{name} has no result to remember")
    return Function(line, name, result, parameters)


def add_statement(found: FunctionList, line: int, text: str) -> None:
    if text.startswith("typedef "):
        if not re.fullmatch(r"[\w ,;{}\[\]]+", text, re.A):
            raise Refusal(line, "a typedef may hold only numbers, and arrays and structs of them")
        found.declarations.append((line, f"{text};"))
        return
    function = read_function(line, text)
    if not found.libraries:
        raise Refusal(line, f"a line such as 'library libgsl.so' must come before {function.name}")
    earlier = {other.name: other.line for library in found.libraries for other in library.functions}
    if function.name in earlier:
        raise Refusal(line, f"{function.name} is already on line {earlier[function.name]}")
    if len(earlier) == MOST_FUNCTIONS:
        raise Refusal(line, f"a list may have at most {MOST_FUNCTIONS} functions")
    found.libraries[-1].functions.append(function)


def is_title(pending: str, row: str) -> bool:
    """A result's type may stand on a line of its own, so only the next `row` shows a title."""
    beginning = pending[:200]  # so that a long statement is not searched again for each line
    if not pending or re.match(r"\s*typedef\b|[^(]*\(", beginning):
        return False
    if re.match(r"(?i)library\b|#\s*include", row):
        return True
    words = set(re.findall(r"\w+", beginning)) - TYPE_WORDS - QUALIFIERS - TAGS - {"extern"}
    return len(words) > 1 and row.split(" ")[0] in TYPE_WORDS


def read_list(content: bytes) -> FunctionList:
    text = COMMENT.sub(lambda note: ("/*" if note[1] == "" else " ") + "\n" * note[0].count("\n"),
                       decode(content))
    found = FunctionList()
    pending, start, open_braces = "", 0, 0
    for line, row in enumerate(text.split("\n"), 1):
        row = row.strip()
        if "/*" in row:
            raise Refusal(line, "this comment is never closed")
        if row and is_title(pending, row):
            raise Refusal(start, f"{pending.strip()[:60]!r} is no prototype; start a title with #")
        if include := re.fullmatch(r'#\s*include\s*(<[\w ./+-]+>|"[\w ./+-]+")', row):
            found.declarations.append((line, f"#include {include[1]}"))
        elif re.match(DIRECTIVE, row):
            raise Refusal(line, "the only directive allowed is #include, with a plain file name; "
                          "if this is a comment, start it with //")
        elif not pending and (library := re.fullmatch(r"(?i)library[\s:=]+(.+?);?", row)):
            found.libraries.append(Library(line, library[1].strip('"')))
        elif not row.startswith("#"):
            # A prototype may end with its line, in place of a semicolon.
            for piece in re.findall(r";|[^;]+", row + ";" * row.endswith(")")):
                if piece == ";" and open_braces <= 0:
                    if pending:
                        add_statement(found, start, " ".join(pending.split()))
                    pending, open_braces = "", 0
                elif piece.strip():
                    start = start if pending else line
                    pending += f" {piece}"
                    open_braces += piece.count("{") - piece.count("}")
    if pending:
        add_statement(found, start, " ".join(pending.split()))
    if not any(library.functions for library in found.libraries):
        raise Refusal(0, "the file lists no function")
    return found
