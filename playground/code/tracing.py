"""Follows forms without running anything, and notes each call that leaves the text.

Both branches of an open condition are followed. What they write carries the condition, for a World to settle.
"""

import re
from collections.abc import Mapping
from dataclasses import replace

from . import forms as F
from . import library
from .forms import Form
from .source import Span
from .state import Frame, State, merged
from .values import (
    Combined,
    Either,
    Event,
    Guard,
    Known,
    Part,
    Placed,
    Symbol,
    Thing,
    Value,
    is_null,
    squeezed,
)
from .world import Unknown

_ROUNDS, _NESTED_CALLS = 8, 4


class Tracer(State):
    # Whole texts

    def define(self, directives: Form) -> None:
        forms = directives.forms if isinstance(directives, F.Block) else (directives,)
        self._conditions = {self.source.line(f.span.start): f for f in forms if not isinstance(f, F.Assign)}
        defined = [f for f in forms if isinstance(f, F.Assign)]
        for function in filter(None, map(library.macro, defined)):
            self._collect(function)
        constants = (replace(f, kind="constant") for f in defined if isinstance(f.target, F.Name))
        self.value(F.Block(directives.span, tuple(constants)))

    def follow(self, whole: Form, words: Mapping[str, int]) -> dict[str, Value]:
        """The top level, then each function that nothing calls. Gives what these leave for one another."""
        self._collect(whole)
        self.value(F.Block(whole.span, (whole,)))
        functions = sorted((f for named in self._functions.values() for f in named), key=lambda f: f.span)
        left: dict[str, list[Value]] = {}
        for function in sorted(functions, key=lambda f: words.get(f.name, 0) > len(self._functions[f.name])):
            if function.span not in self._entered:
                self._members = {}
                self._enter(function, ())
                for name, value in self._members.items():
                    left.setdefault(name, []).extend([] if is_null(value) else [value])
        return {name: values[0] for name, values in left.items() if len({self._world.name(v) for v in values}) == 1}

    def _collect(self, form: Form) -> None:
        waiting = [form]
        while waiting:
            if isinstance(form := waiting.pop(), F.Function) and form.name:
                self._functions.setdefault(form.name, []).append(form)
            waiting += form.forms if isinstance(form, F.Block) else ()

    def _enter(self, function: F.Function, arguments: tuple[Placed, ...]) -> Value:
        frame = Frame({} if function.name else dict(self._frames[-1].variables), len(self._guards))
        labelled = {argument.label: argument.value for argument in arguments}
        for i, (name, type_, default) in enumerate(function.parameters):
            given = labelled.get(name) or (arguments[i].value if i < len(arguments) else None)
            given = given or (self.value(default) if default and arguments else None)
            frame.variables[name] = (
                self._answer(name, function.span) or given or Symbol(name, function.span, type_, True)
            )
        self._entered.add(function.span)
        self._frames.append(frame)
        self._running.append(function)
        result: Value | None = self.value(function.body)
        self._left = self._frames.pop()
        self._running.pop()
        result = None if frame.returns else result
        for guards, value in reversed(frame.returns):
            result = merged(guards, value, result)
        return result or Symbol(function.name, function.span, local=True)

    # Conditions

    def _guard(self, test: Form, holds: bool = True) -> Guard | bool:
        while isinstance(test, F.Operation) and test.operator == "!":
            test, holds = test.operands[0], not holds
        guard = Guard(self.source.spelled(test.span), self.value(test), holds)
        try:
            return self._world.holds([guard])
        except Unknown:
            return guard

    def _kept(self, position: int) -> list[Guard] | None:
        """The open conditions of #if for a place, or None where the preprocessor drops it."""
        tests = (
            (self._conditions.get(self.source.line(line.start)), holds)
            for line, holds in self.source.conditions(position)
        )
        guards = [self._guard(test, holds) for test, holds in tests if test]
        return None if False in guards else [guard for guard in guards if isinstance(guard, Guard)]

    def _choice(self, form: F.Choice) -> Value:
        guard, nothing = self._guard(form.test), F.Block(form.span, ())
        if isinstance(guard, bool):
            return self.value(form.then if guard else form.otherwise or nothing)
        values: list[Value] = []
        for branch, holds in (form.then, guard.holds), (form.otherwise or nothing, not guard.holds):
            with self._under(guard._replace(holds=holds)):
                values.append(self.value(branch))
            self._frames[-1].ended = False
        return Either((guard,), values[0], values[1], form.span)

    def _loop(self, form: F.Loop) -> None:
        if form.over and form.variable:
            over = self.value(form.over)
            members = self._members_of(over) or [Thing(form.span, origin=self._event("each", over, (), form.span))]
            for member in members if self._budget > 0 else members[:1]:
                self._store(form.variable, Placed(member, form.over.span), "declare")
                self.value(form.body)
        else:
            for round_ in range(_ROUNDS):
                guard = self._guard(form.test) if form.test else None
                if guard is False or (round_ and (guard is not True or self._budget < 0)):
                    break
                self.value(form.body)
        self._frames[-1].ended = False

    def _members_of(self, over: Value) -> list[Value]:
        if isinstance(over, Combined) and over.operator in ("..<", "..."):
            start, end = (self._world.known(operand) for operand in over.operands)
            numbers = range(0) if start is None or end is None else range(start, end + (over.operator == "..."))
            return [Known(number, over.span) for number in numbers[:_ROUNDS]]
        return [write.placed.value for write in over.writes[: _ROUNDS * 4]] if isinstance(over, Thing) else []

    # Values

    def value(self, form: Form) -> Value:
        self._budget -= 1
        value = self._value(form)
        asked = self._answers and isinstance(form, F.Name | F.Index | F.Call | F.Operation)
        return (self._answer(self.source.spelled(form.span), form.span) if asked else None) or value

    def _value(self, form: Form) -> Value:
        match form:
            case F.Constant(span, constant):
                return Known(constant, span)
            case F.Name(span, text):
                return self._variable(text) or Symbol(text, span)
            case F.Index():
                return self._member(form)
            case F.Operation(_, "&", (F.Index(_, owner, F.Constant(_, 0)),)):
                return self.value(owner)
            case F.Operation(_, "&", (operand,)):
                return self.value(operand)
            case F.Operation(span, "++" | "--" as sign, (operand,)):
                old = self.value(operand)
                new = self._combined(sign[0], (old, Known(1, span)), span)
                self._store(operand, Placed(new, span))
                return new if operand.span.start > span.start else old
            case F.Operation(_, "<<", (_, _)):
                return self._shift(form)
            case F.Operation(span, sign, operands):
                return self._combined(sign, tuple(map(self.value, operands)), span)
            case F.Choice():
                return self._choice(form)
            case F.Call():
                return self._call(form)
            case F.Items():
                return self._items(form)
            case F.Assign():
                return self._assign(form)
            case F.Block(_, forms, gives_last) if (last := self._block(forms)) and gives_last:
                return last
            case F.Loop():
                self._loop(form)
            case F.Function():
                return form
            case F.Return(_, result):
                value, frame = self.value(result) if result else None, self._frames[-1]
                frame.returns += [(self._guards[frame.guards :], value)] if value else []
                frame.ended = len(self._frames) > 1
        return Symbol(self.source.spelled(form.span), form.span, local=True)

    def _shift(self, form: F.Operation) -> Value:
        """With which Qt appends."""
        left, right = map(self.value, form.operands)
        if not library.is_list(left):
            return self._combined("<<", (left, right), form.span)
        owner = left if isinstance(left, Thing) else self._owner(form.operands[0])
        self._write(owner, None, Placed(right, form.operands[1].span))
        return owner

    def _block(self, forms: tuple[Form, ...]) -> Value | None:
        last, outer, frame = None, self._statement, self._frames[-1]
        for form in forms:
            guards = [] if isinstance(form, F.Block) else self._kept(form.span.start)
            if guards is not None and not frame.ended:
                self._statement = form.span
                with self._under(*guards):
                    last = self.value(form)
                frame.ended &= not guards
        self._statement = outer
        return last

    def _key(self, key: Form | str, span: Span) -> tuple[Value, int | str | None]:
        value = Known(key, span) if isinstance(key, str) else self.value(key)
        return value, value.value if isinstance(value, Known) else value.name if isinstance(value, Symbol) else None

    def _member(self, form: F.Index) -> Value:
        owner = self.value(form.owner)
        _, key = self._key(form.key, form.span)
        if isinstance(owner, Thing) and key in owner.latest:
            return owner.latest[key]
        if (
            isinstance(form.key, str)
            and library.UNWRAPS.fullmatch(squeezed(form.key))
            and not self._is_open(owner, form.key)
        ):
            return owner
        if isinstance(owner, Thing) and not owner.name:
            return Part(owner, str(key), self.time, form.span)
        if isinstance(owner, Either):
            return Symbol(self.source.spelled(form.span), form.span)
        name = re.sub(r"^(?:self|this)\.", "", f"{self._world.name(owner)}.{key}")
        return self._variable(name) or Symbol(name, form.span)

    @staticmethod
    def _is_open(owner: Value, member: str) -> bool:
        """`frame.handle` is a member of its own, where `x.rawValue` is only x."""
        return squeezed(member) in ("handle", "data", "ptr", "raw", "bits") and not (
            isinstance(owner, Thing) and owner.origin
        )

    def _items(self, form: F.Items) -> Thing:
        base = self.value(form.base) if form.base else None
        thing = (
            self._copy(base)
            if isinstance(base, Thing)
            else self._thing(form.span, name=self._world.name(base) if base else "")
        )
        thing.span, thing.type = form.span, form.type or thing.type
        outer = self._guards
        for key, item in form.entries:
            if (guards := self._kept(item.span.start)) is not None:
                placed, index = (
                    Placed(self.value(item), item.span),
                    None if key is None else self._key(key, item.span)[0],
                )
                self._guards = tuple(guards)  # the literal exists only under the outer ones, so they need no asking
                self._write(thing, index, placed, literal=True)
                self._guards = outer
        return thing

    # Assignments

    def _assign(self, form: F.Assign) -> Value:
        if not form.value:
            value: Value = Symbol(
                self.source.spelled(form.target.span), form.target.span, form.type, len(self._frames) > 1
            )
            self._store(form.target, Placed(value, form.span), form.kind)
            return value
        value, site = self.value(form.value), form.value.span
        if self._answers and isinstance(form.target, F.Index):
            value = self._answer(self.source.spelled(form.target.span), site) or value
        if form.operator in ("+", "<<") and isinstance(value, Thing) and value.writes:
            self._write(self._owner(form.target), None, Placed(value, site))
            return value
        if form.operator:
            value = self._combined(form.operator, (self.value(form.target), value), site)
        if isinstance(value, Thing) and form.kind in ("declare", "constant"):
            value = self._copy(value) if isinstance(form.value, F.Name | F.Index) and "*" not in form.type else value
            value.type, value.declaration = value.type or form.type, value.declaration or form.span
        elif isinstance(value, Symbol) and form.type and not value.type:
            value = replace(value, type=form.type)
        self._store(form.target, Placed(value, site), form.kind)
        return value

    def _store(self, target: Form, placed: Placed, kind: str = "set") -> None:
        match target:
            case F.Items(_, entries) if isinstance(placed.value, Thing):
                for i, entry in enumerate(entries):
                    part = placed.value.latest.get(i) or Part(placed.value, str(i), self.time, entry.value.span)
                    self._store(entry.value, Placed(part, part.span), kind)
            case F.Index(_, F.Name(_, "self" | "this"), str(name)):
                self._set(name, placed.value, "member")
            case F.Index(span, owner, key):
                thing = self._owner(owner)
                index, member = self._key(key, span)
                self._write(thing, index, placed)
                if thing.name and isinstance(member, str):
                    self._set(f"{thing.name}.{member}", placed.value, "member")
            case F.Name(_, name):
                self._set(name, placed.value, kind)

    def _owner(self, form: Form) -> Thing:
        """What a place holds, made into something that can be written to."""
        if isinstance(value := self.value(form), Either):
            value = next((side for side in (value.then, value.otherwise) if isinstance(side, Thing)), value)
        if isinstance(value, Thing):
            return value
        is_part = isinstance(value, Part) or is_null(value)
        thing = self._thing(
            form.span, value.type if isinstance(value, Symbol) else "", None, "" if is_part else self._world.name(value)
        )
        guards, self._guards = self._guards, ()
        self._store(form, Placed(thing, form.span))
        self._guards = guards
        return thing

    # Calls

    def _callee(self, form: Form) -> tuple[str, Value | None, F.Function | None]:
        """The name, the object, and the definition if the text has just one."""
        if isinstance(form, F.Index) and isinstance(form.key, str):
            receiver: Value | None = self.value(form.owner)
            name, held = form.key, receiver.latest.get(form.key) if isinstance(receiver, Thing) else None
        else:
            receiver, held = None, self.value(form)
            name = held.name if isinstance(held, Symbol) else form.text if isinstance(form, F.Name) else ""
        if isinstance(held, Thing) and held.origin and held.origin.arguments:  # from eglGetProcAddress or the like
            last = held.origin.arguments[-1].value
            name = str(last.value) if isinstance(last, Known) else last.name if isinstance(last, Symbol) else name
        defined = self._functions.get(name.split("::")[-1], [])
        own = receiver is None or self._world.name(receiver) in ("self", "this") or not library.is_platforms(name)
        return (
            name,
            receiver,
            held if isinstance(held, F.Function) else defined[0] if len(defined) == 1 and own else None,
        )

    def _call(self, form: F.Call) -> Value:
        match form:
            case F.Call(span, F.Index(_, F.Index(_, owner, "lpVtbl"), method), (_, *rest)):  # COM, as C calls it
                form = F.Call(span, F.Index(form.function.span, owner, method), tuple(rest))
        name, receiver, function = self._callee(form.function)
        places = [library.place_of(entry.value) for entry in form.entries]
        arguments = tuple(
            Placed(self.value(place or item), item.span, key if isinstance(key, str) else "&" if place else None)
            for (key, item), place in zip(form.entries, places, strict=True)
        )
        if function and function not in self._running and len(self._running) <= _NESTED_CALLS and self._budget > 0:
            if not any(
                place and not isinstance(given.value, Thing) for place, given in zip(places, arguments, strict=True)
            ):
                return self._enter(function, arguments)
            return self._enter_with_places(function, arguments, places)
        if result := self._library(form, squeezed(name), receiver, arguments):
            return result
        event = self._event(name, receiver, arguments, form.span)
        for value in receiver, *(argument.value for argument in arguments):
            if isinstance(value, Thing):
                value.passed_to.append(event)
            elif isinstance(value, F.Function) and len(self._running) <= _NESTED_CALLS:
                self._enter(value, (Placed(receiver, form.span),) if receiver else arguments[:1])
        for i, place in enumerate(places):
            self._fill(place, arguments[i].value, event, i)
        return self._thing(form.span, origin=event)

    def _enter_with_places(
        self, function: F.Function, arguments: tuple[Placed, ...], places: list[Form | None]
    ) -> Value:
        """What the function leaves in a parameter that points to a variable goes back into the variable."""
        result = self._enter(function, arguments)
        for parameter, place in zip(function.parameters, places, strict=False):
            if place:
                self._store(place, Placed(self._left.variables[parameter.name], place.span))
        return result

    def _fill(self, place: Form | None, held: Value, event: Event, index: int) -> None:
        """A function that is given a variable's address may set it. A record that was filled in is only read."""
        made_by = held.origin.name if isinstance(held, Thing) and held.origin and held.out is None else ""
        is_record = isinstance(held, Thing) and (bool(held.writes) or "desc" in made_by.lower())
        is_input = is_record and not re.search("(?i)getdesc|zero|memset", event.name)
        is_input |= bool(re.search("(?i)delete|release|destroy|free", event.name))
        if place and not is_input and not (isinstance(place, F.Name) and place.text in self._fixed):
            type_ = held.type if isinstance(held, Thing | Symbol) else ""
            made = self._thing(place.span, type_, event)
            made.out = index
            self._store(place, Placed(made, place.span))

    def _library(self, form: F.Call, name: str, receiver: Value | None, arguments: tuple[Placed, ...]) -> Value | None:
        values = tuple(argument.value for argument in arguments)
        if receiver and (library.UNWRAPS_WITH_ARGUMENT if values else library.UNWRAPS).fullmatch(name):
            return receiver
        if values and (
            library.CONVERTS.fullmatch(name) or library.POINTS_TO_ARGUMENT.fullmatch(name) or name == "cfnumbercreate"
        ):
            return values[-1 if name == "cfnumbercreate" else 0]
        if name in library.EXTREMES and len(values) == 2:
            return self._combined(name, values, form.span)
        if name == "range" and 0 < len(values) < 3:
            return Combined("..<", (Known(0, form.span), *values)[-2:], form.span)
        if library.MAKES_LIST.fullmatch(name) or isinstance(form.function, F.Operation):
            thing = self._thing(form.span)
            for (_, item), argument in zip(form.entries, arguments, strict=True):
                if (guards := self._kept(item.span.start)) is not None:
                    with self._under(*guards):
                        self._write(thing, None, argument, literal=True)
            return thing
        if entry := library.dictionary_entry(name, receiver, arguments):
            self._write(*entry)
            return entry[0]
        if isinstance(form.function, F.Index) and receiver and values and library.APPENDS.fullmatch(name):
            owner = self._owner(form.function.owner)
            for argument in library.appended(name, owner, arguments):
                self._write(owner, None, argument)
            return owner
        if name in ("reset", "attach") and isinstance(form.function, F.Index) and len(arguments) == 1:
            self._store(form.function.owner, arguments[0])
            return values[0]
        return None
