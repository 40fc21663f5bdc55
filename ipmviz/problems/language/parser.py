"""One statement's tokens through the LALR grammar."""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any

from lark import Lark, UnexpectedInput
from lark.lexer import Lexer

from ipmviz.problems.language.diagnosis import require_sound_tokens, syntax_error
from ipmviz.problems.language.scanner import Token
from ipmviz.problems.language.source import Source
from ipmviz.problems.language.trees import FUNCTIONS, Builder, Chain, Refusal


class _Scanned(Lexer):
    """Tokens are fed to the parser one by one, so Lark's lexer has nothing to do."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, *state: Any) -> Iterator[Any]:
        return iter(())


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    builder: Any = Builder()
    return Lark(grammar, start="chains", parser="lalr", lexer=_Scanned, transformer=builder)


def parse_chains(source: Source, tokens: list[Token]) -> list[Chain]:
    """The comma-separated parts of a statement, each a chain of sides and relations."""
    tokens = _for_grammar(tokens)
    require_sound_tokens(source, tokens)
    state: Any = _parser().parse_interactive("").parser_state
    fed = 0
    try:
        for token in tokens:
            state.feed_token(token._replace(type="_COMMA") if token.type == "COMMA" else token)
            fed += 1
        return state.feed_token(Token("$END", "", 0, 0), is_end=True)
    except UnexpectedInput:
        raise syntax_error(source, tokens, fed) from None
    except Refusal as refusal:
        cause = refusal.cause.format(source.quote(refusal.start, refusal.end))
        raise source.error(cause, refusal.start) from None


def _for_grammar(tokens: list[Token]) -> list[Token]:
    """Marks function names, and square brackets that only group, as in 2[x + y]."""
    kinds = {token.type for token in tokens}
    is_matrix = "SUCC" in kinds or "PREC" in kinds
    grouping = {} if is_matrix else {"OPEN_ROW": "OPEN", "CLOSE_ROW": "CLOSE"}
    marked = []
    for token, following in zip(tokens, [*tokens[1:], tokens[-1]], strict=True):
        if token.type in grouping:
            token = token._replace(type=grouping[token.type])
        elif following.type == "OPEN" and token.word in FUNCTIONS:
            token = token._replace(type="FUNCTION")
        marked.append(token)
    return marked
