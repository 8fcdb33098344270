"""A JSON recognizer behind the batch protocol, with faults that its arguments switch on.

The first argument says what a rejection tells: `silent`, `syntax` (what a real parser would say of
any error there), or `telling` (each fault has a message of its own).
"""

import sys

MODE: str = sys.argv[1]
FAULTS: set[str] = set(sys.argv[2:])
DIGITS: str = "0123456789"


class Rejected(Exception):
    pass


class Parser:
    def __init__(self, text: str) -> None:
        self.text: str = text
        self.at: int = 0

    def fail(self, message: str, fault: str = "") -> None:
        if MODE == "telling" and fault:
            raise Rejected(f"{fault} is not supported, at {self.at}")
        raise Rejected("" if MODE == "silent" else f"{message} at {self.at}: {self.peek()!r}")

    def plant(self, fault: str, holds: bool, message: str) -> None:
        if holds and fault in FAULTS:
            self.fail(message, fault)

    def peek(self) -> str:
        return self.text[self.at : self.at + 1]

    def sees(self, characters: str) -> bool:
        return self.peek() != "" and self.peek() in characters

    def eat(self, characters: str) -> bool:
        found = self.sees(characters)
        self.at += found
        return found

    def run(self, characters: str, most: int = 10**9) -> int:
        count = 0
        while count < most and self.eat(characters):
            count += 1
        return count

    def blanks(self) -> None:
        while self.sees(" \t\n\r") or ("form-feed" in FAULTS and self.sees("\f")):
            self.plant("no-return", self.sees("\r"), "unexpected character")
            self.at += 1

    def document(self) -> None:
        self.value(0)
        if self.peek() and "trailing-text" not in FAULTS:
            self.fail("text after the value")

    def value(self, depth: int) -> str:
        self.blanks()
        start = self.at
        words = ["true", "false", "null"] + ["NaN"] * ("nan" in FAULTS)
        word = next((word for word in words if self.text.startswith(word, start)), "")
        if self.sees("[{"):
            self.plant("shallow", depth == 40, "unexpected character")
            self.items("]" if self.sees("[") else "}", depth)
        elif self.sees('"'):
            self.string()
        elif word:
            self.at += len(word)
        else:
            self.number()
        own = self.text[start : self.at]
        self.blanks()
        return own

    def items(self, close: str, depth: int) -> None:
        self.at += 1
        self.blanks()
        before = ""
        while not (before == "" and self.eat(close)):
            if close == "}":
                self.string()
                self.blanks()
                if not self.eat(":") and "missing-colon" not in FAULTS:
                    self.fail("expected a colon")
            own = self.value(depth + 1)
            self.plant("null-member", close == "}" and own == "null", "unexpected character")
            self.plant("neighbours", before == "true" and own == "false" and close == "]", "expected a value")
            before = own
            more = self.eat(",")
            self.blanks()
            lax = ("array-comma" if close == "]" else "object-comma") in FAULTS
            if (lax or not more) and self.eat(close):
                return
            if not more:
                self.fail("expected a comma")

    def string(self) -> None:
        if not self.eat('"'):
            self.fail("expected a string")
        while not self.eat('"'):
            if self.eat("\\"):
                self.escape()
                continue
            if self.peek() == "" or (self.peek() < " " and "raw-control" not in FAULTS):
                self.fail("bad character in a string")
            self.plant("no-astral", self.peek() > "\uffff", "bad character in a string")
            self.at += 1

    def escape(self) -> None:
        self.plant("no-slash", self.sees("/"), "bad escape")
        self.plant("no-backspace", self.sees("b"), "bad escape")
        if self.eat("u"):
            if self.run(DIGITS + "abcdefABCDEF", 4) < (1 if "short-escape" in FAULTS else 4):
                self.fail("bad escape")
        elif not self.eat('"\\/bfnrt'):
            self.fail("bad escape")

    def number(self) -> None:
        self.eat("-+" if "plus-sign" in FAULTS else "-")
        if not (("leading-zero" not in FAULTS and self.eat("0")) or self.run(DIGITS)):
            self.fail("expected a value")
        if self.eat(".") and not self.run(DIGITS) and "bare-dot" not in FAULTS:
            self.fail("expected a digit")
        self.plant("no-capital", self.sees("E"), "unexpected character")
        if self.eat("eE"):
            self.eat("+-")
            if not self.run(DIGITS):
                self.fail("expected a digit")


def judge(text: str) -> str:
    try:
        Parser(text).document()
    except Rejected as error:
        return f"reject {error}"
    return "accept"


sys.setrecursionlimit(10_000)
while length := sys.stdin.buffer.readline():
    print(judge(sys.stdin.buffer.read(int(length)).decode()), flush=True)
