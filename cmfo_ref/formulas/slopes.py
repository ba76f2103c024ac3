"""The tape of a formula's partial derivative, by the chain rule and with no simplification.

Take a box on which the formula is defined. If the new tape has a range there, then along every
line in that variable's direction the formula is Lipschitz, and its derivative lies in that range
almost everywhere. Each rule below keeps this true from a step's arguments to the step.
"""

from fractions import Fraction

from cmfo_ref.formulas.tape import Recorder, Span, Step, Tape, extract


class Differentiator:
    """Differentiates one tape, by one variable at a time."""

    def __init__(self, tape: Tape) -> None:
        self._tape = tape
        self._recorder = Recorder()
        self._users: list[list[int]] = [[] for _ in tape]
        for place, step in enumerate(tape):
            self._recorder.record(step)
            for argument in step.arguments:
                self._users[argument].append(place)
        self._variables = {step.axis: n for n, step in enumerate(tape) if step.axis >= 0}
        self._span: Span = (0, 0)
        self._zero, self._one, self._two = map(self._number, (0, 1, 2))
        self._slopes: dict[int, int] = {}
        self.steps_taken = 0

    def by(self, axis: int) -> Tape:
        """The derivative by a variable that the tape reads."""
        return extract(self._recorder.steps, self._place_of_slope(axis))

    def _place_of_slope(self, axis: int) -> int:
        variable = self._variables[axis]
        self._slopes = {variable: self._one}
        for place in self._reached_from(variable):
            step = self._tape[place]
            self._span = step.span
            rule = self._unary if len(step.arguments) == 1 else self._binary
            self._slopes[place] = rule(step.operation, place, *step.arguments)
            self.steps_taken += 1
        return self._slopes[len(self._tape) - 1]

    def _reached_from(self, variable: int) -> list[int]:
        reached: set[int] = set()
        waiting = [variable]
        while waiting:
            fresh = set(self._users[waiting.pop()]) - reached
            reached |= fresh
            waiting += fresh
        return sorted(reached)

    def _unary(self, operation: str, result: int, *arguments: int) -> int:
        (a,), do = arguments, self._do
        slope = self._slopes[a]
        match operation:
            case "negate":
                return do("negate", slope)
            case "abs":
                return do("choose", a, slope, do("negate", slope))
            case "sin":
                return self._times(do("cos", a), slope)
            case "cos":
                return do("negate", self._times(do("sin", a), slope))
            case "tan":
                return self._times(do("+", self._one, do("*", result, result)), slope)
            case "exp":
                return self._times(result, slope)
            case "log":
                return do("/", slope, a)
            case "sqrt":
                return self._as_length(a, do("/", slope, do("*", self._two, result)))
            case "sinh":
                return self._times(do("cosh", a), slope)
            case "cosh":
                return self._times(do("sinh", a), slope)
            case "tanh":
                return self._times(do("-", self._one, do("*", result, result)), slope)
        return do("/", slope, self._under_inverse(operation, do("*", a, a)))

    def _under_inverse(self, operation: str, square: int) -> int:
        """The derivative of an inverse function is 1 over this, given its argument's square."""
        do, one = self._do, self._one
        match operation:
            case "asin":
                return do("sqrt", do("-", one, square))
            case "acos":
                return do("negate", do("sqrt", do("-", one, square)))
            case "atan":
                return do("+", one, square)
            case "asinh":
                return do("sqrt", do("+", square, one))
            case "acosh":
                return do("sqrt", do("-", square, one))
            case "atanh":
                return do("-", one, square)
        raise AssertionError(operation)

    def _binary(self, operation: str, result: int, *arguments: int) -> int:
        (a, b), do = arguments, self._do
        da, db = (self._slopes.get(argument, self._zero) for argument in arguments)
        match operation:
            case "+":
                return self._plus(da, db)
            case "-":
                return da if db == self._zero else do("-", da, db)
            case "*":
                return self._plus(self._times(b, da), self._times(a, db))
            case "/":
                return do("/", da if db == self._zero else do("-", da, self._times(result, db)), b)
            case "max":
                return do("choose", do("-", a, b), da, db)
            case "min":
                return do("choose", do("-", b, a), da, db)
            case "**":
                return self._power(result, a, b, da, db)
        raise AssertionError(operation)

    def _power(self, result: int, a: int, b: int, da: int, db: int) -> int:
        do = self._do
        if self._is(b, 0):
            return self._zero
        by_base = self._times(do("*", b, do("**", a, do("-", b, self._one))), da)
        slope = self._plus(by_base, self._times(do("*", result, do("log", a)), db))
        return self._as_length(a, slope) if self._is(b, Fraction(1, 2)) else slope

    def _as_length(self, radicand: int, slope: int) -> int:
        """Add a second bound on the slope of √radicand, if that is a Euclidean length.

        The chain rule gives 0/0 where a length is 0. But by the triangle inequality, the slope of
        √(c + Σ wₖaₖ²) is at most √(Σ wₖa′ₖ²), if c and the wₖ are ≥ 0 and free of the variable.
        """
        do, total = self._do, self._zero
        waiting = [(radicand, self._one)]  # each part of the sum, with the root of its weight
        while waiting:
            place, root = waiting.pop()
            self.steps_taken += 1
            operation, (a, b, *_) = (
                self._tape[place].operation,
                (*self._tape[place].arguments, 0, 0),
            )
            if place not in self._slopes:
                # These square roots have no range unless what is under them is ≥ 0.
                total = do("+", total, do("*", root, do("*", self._zero, do("sqrt", place))))
            elif (operation == "*" and a == b) or (operation == "**" and self._is(b, 2)):
                term = do("*", root, self._slopes[a])
                total = do("+", total, do("*", term, term))
            elif operation == "+":
                waiting += [(a, root), (b, root)]
            elif operation in ("*", "/") and b not in self._slopes:
                waiting.append((a, do(operation, root, do("sqrt", b))))
            elif operation == "*" and a not in self._slopes:
                waiting.append((b, do("*", root, do("sqrt", a))))
            else:
                return slope
        return do("limit", slope, do("sqrt", total))

    def _is(self, place: int, number: Fraction | int) -> bool:
        """Whether the step is that number, written as one literal or a quotient of two."""
        step = self._tape[place]
        parts = [self._tape[a] for a in step.arguments] if step.operation == "/" else [step]
        if any(part.operation != "number" for part in parts):
            return False
        return parts[0].number == number * (parts[1].number if parts[1:] else 1)

    def _times(self, factor: int, slope: int) -> int:
        """A slope that is the literal 0 belongs to an argument that does not move at all."""
        if slope == self._zero:
            return slope
        return factor if slope == self._one else self._do("*", factor, slope)

    def _plus(self, a: int, b: int) -> int:
        return b if a == self._zero else a if b == self._zero else self._do("+", a, b)

    def _number(self, value: int) -> int:
        return self._recorder.record(Step("number", number=Fraction(value)))

    def _do(self, operation: str, *arguments: int) -> int:
        return self._recorder.record(Step(operation, arguments, self._span))
