"""Writes a claim in unknowns, with the customs that a document would state and a claim does not."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial

import sympy as sp

from derivant.auditing.claims.trees import bound_in, names_in, nodes_in
from derivant.auditing.claims.typed.means import Means
from derivant.auditing.claims.typed.rewriting import ENTRY
from derivant.auditing.claims.typed.shaping import is_axis
from derivant.auditing.claims.typed.varying import Varying, stem_of
from derivant.checking import terms
from derivant.following.atoms import Atoms
from derivant.following.calculus import CHANCE
from derivant.following.flattening import Flattener, Notation
from derivant.letters import Role
from derivant.lowering import arrays
from derivant.lowering.arrays import ShapeError, Value
from derivant.lowering.declaration import Declarations, Rank
from derivant.lowering.lowering import component_name
from derivant.lowering.sizes import SPACE
from derivant.lowering.subscripts import symbol
from derivant.names import is_bold, underived, unstyled
from derivant.reading.errors import BeyondReader
from derivant.reading.tree import Node

_HAT, _BAR = "\u0302", "\u0304"
_LAYOUTS = ("the denominator's layout", "the numerator's layout")
_MOMENTS = {"μ": ("E", "mean"), "σ": ("Var", "standard deviation")}
_TIME = symbol(Role.TIME.value)
_PLACES = str.maketrans(Role.COORDINATE.value, "123")


class Components(Flattener):
    """With `is_turned`, the derivative of a vector by a vector is laid out the other way.

    `notes` are the customs that were used, and `doubts` those that are too unsure to refute.
    """

    def __init__(
        self,
        links: Sequence[Node],
        declarations: Declarations,
        varying: Varying,
        arguments: Mapping[str, tuple[str, ...]],
        independent: Collection[frozenset[str]],
        is_indexed: bool,
        is_turned: bool,
    ) -> None:
        self.calculus = Means(Atoms(), self._dependence, independent)
        super().__init__(Notation(declarations, {}, frozenset(), is_indexed), self.calculus)
        self._varying, self._arguments, self._is_turned = varying, arguments, is_turned
        self.sums_indices = is_indexed
        self._names = names = names_in(*links)
        self._subjects = {stem_of(n) for link in links[:-1] for n in names_in(link.children[0])}
        self._drawn = dict(_definitions(links[:-1], varying.random))
        self._taken = self._subjects | bound_in(links)
        self._given = names_in(*links[:-1])
        self.notes: dict[str, None] = {}
        self.doubts: dict[str, None] = {}
        self._arrays = {unstyled(name): name for name in names if declarations[name].shape}
        self._has_nabla = declarations[SPACE].rank is not None
        by = varying.by
        self._has_space = self._has_nabla or (
            is_indexed and any(stem_of(n) in "xijklmnpq" or "," in n for n in (*by, *names))
        )
        self.sizes = {
            axis: size
            for known in declarations.values()
            for axis, size in zip(known.axes, known.shape, strict=False)
            if not axis.isdigit()
        }
        for known in declarations.values():
            if len(set(known.axes)) == 2 and len(set(known.shape)) == 1:
                self.notes[" = ".join(known.axes)] = None
        marks = {node.text for node in nodes_in(links, "transpose", "accent")}
        self._conjugates = bool(marks & {"†", "conjugate"})
        self._conjugated = names_in(*(n for n in nodes_in(links, "accent") if not n.core.joint))
        signs = {rate.text for rate in varying.rates if names_in(*rate.children[1:]) == ["t"]}
        self._material = {"D", "d"} if self._has_nabla and signs >= {"d", "∂"} else {"D"}
        self.variables: list[sp.Symbol] = []
        self.variables = self._variables(by, signs)

    def _variables(self, by: Collection[str], signs: Collection[str]) -> list[sp.Symbol]:
        found = self.coordinates() if self._has_space else []
        if self._has_nabla and {"x", "y"} <= set(by) and not any("z" in n for n in self._names):
            self.notes["nothing varies with z"] = None
            found = found[:2]
        for name in sorted(by):
            if not (self._has_space and stem_of(name) in "xijklmnpq"):
                own = arrays.entries(self(Node("name", name)))
                found += [one for one in own if one.is_Symbol]
                if self._has_nabla and name not in "xyzt":
                    self.doubts[f"nothing says how {name} is related to the place"] = None
        is_timed = signs or any(underived(n)[1] or n.endswith("_t") for n in self._names)
        return list(dict.fromkeys([*found, *[_TIME] * bool(is_timed)]))

    def _dependence(self, name: str) -> frozenset[sp.Symbol]:
        name = name.removeprefix("Re ").removeprefix("Im ")
        key = self._varying.key(name)
        chance = {CHANCE} if key in self._varying.random else set()
        is_variable = any(self.calculus.atoms[one].name == name for one in self.variables)
        if key not in self._varying.fields or is_variable:
            return frozenset(chance)
        listed = (self(Node("name", one)) for one in self._arguments.get(key, ()))
        own = [entry for value in listed for entry in arrays.entries(value)]
        return frozenset(own or self.variables).union(chance)

    def _lowered(self, node: Node) -> Value:
        try:
            return self._with_customs(node)
        except ShapeError as error:
            raise BeyondReader(str(error), node.span[0]) from None

    def _with_customs(self, node: Node) -> Value:
        if node.kind == "apply" and node.text.startswith(f"{ENTRY}_"):
            return _entry(self(node.children[0]), node.text.partition("_")[2])
        if (node.kind, node.text) == ("accent", "conjugate"):
            return arrays.each(self(node.children[0]), _conjugate)
        if node.kind == "transpose" and node.text != "T":
            value = self(node.children[0])
            if node.text == "⟨" and any(map(_is_complex, arrays.entries(value))):
                self.doubts["its inner product may be linear in either vector"] = None
            return arrays.each(arrays.transpose(value), _conjugate)
        if node.kind == "name" and (value := self._customary(node.text)) is not None:
            return value
        return super()._lowered(node)

    def _customary(self, name: str) -> Value | None:
        known, (stem, order) = self.declarations[name], underived(name)
        if name in self._drawn:
            return self(self._drawn[name])
        if order and (stem in self._names or stem in self._arguments or "'" not in name):
            return self._marked_rate(name, stem, order)
        if known.rank is Rank.VECTOR:
            return self._customary_vector(name, known.shape[0])
        if known.shape:
            return None
        if _BAR in name and self._varying.random and name not in self._given:
            self.doubts[f"nothing says what {name} is the mean of"] = None
        if name in self.sizes:
            return sp.Integer(self.sizes[name])
        if name in Role.IMAGINARY_UNIT and name not in self._taken and not self._has_space:
            self.notes[f"{name} is the imaginary unit"] = None
            return sp.I
        return self._customary_scalar(name)

    def _marked_rate(self, name: str, stem: str, order: int) -> Value:
        if stem not in self._names:
            self.declarations[stem] = self.declarations[name]
        own = self._arguments.get(stem, ())
        along = symbol(own[0]) if "'" in name and len(own) == 1 else _TIME
        if "'" in name and len(own) != 1:
            self.doubts[f"it is not clear what the prime of {name} means"] = None
            if not self._varying.rates:
                return super()._lowered(Node("name", name))
        value = self(Node("name", stem))
        for _ in range(order):
            value = arrays.each(value, partial(self.derivative, variable=along))
        return value

    def _customary_vector(self, name: str, size: int) -> Value | None:
        if (axis := is_axis(name, self._names)) is not None:
            return arrays.built((size,), lambda i: terms.ONE if i == axis else terms.ZERO)
        letter = unstyled(name)
        if letter in ("r", "x") and self._has_nabla and stem_of(name) not in self._subjects:
            self.notes[f"{name} is the position"] = None
            return arrays.built((3,), lambda i: self.coordinates()[i])
        if _HAT not in name:
            return None
        whole = name.replace(_HAT, "")
        if sum(_HAT in other for other in self._names) > 1 or whole not in self._names:
            self.doubts[f"nothing says where {name} points"] = None
        if self._arrays.get(unstyled(whole)) is None:
            self.declarations[whole] = self.declarations[name]
            self._varying.fields |= {whole} if name in self._varying.fields else set()
        elif nodes := self._arrays.get(unstyled(whole)):
            whole = nodes
            self.doubts[f"{name} need not be the direction of {whole}"] = None
        self.notes[f"{name} is a unit vector"] = None
        vector = self(Node("name", whole))
        return arrays.product(vector, terms.power(self._size(Node("norm"), vector), -1))

    def _customary_scalar(self, name: str) -> sp.Expr | None:
        stem, _, subscript = name.partition("_")
        array = self._arrays.get(stem)
        if array and re.fullmatch(r"[xyz123]{1,2}", subscript):
            is_plane = not any(other[-2:] in ("_z", "_3") for other in self._names)
            if name in self._names and is_plane and not self.sums_indices:
                self.doubts[f"{array} may have two components"] = None
            return _entry(self(Node("name", array)), subscript)
        if array and not subscript and is_bold(array) and not self.declarations[array].shape[1:]:
            if stem not in "xyz" and not {"v", "w"} & set(self._names) - set(self._arrays):
                self.notes[f"{name} is the length of {array}"] = None
                return self._size(Node("norm"), self(Node("name", array)))
            self.doubts[f"{name} may be a component of {array}"] = None
        if stem in ("μ", "σ") and name not in self._given and (of := self._random_of(subscript)):
            self.notes[f"{name} is the {_MOMENTS[stem][1]} of {of}"] = None
            moment = self(Node("moment", _MOMENTS[stem][0], (Node("name", of),)))
            return moment if stem == "μ" else terms.power(moment, sp.S.Half)
        if self._has_space and stem == "x" and subscript in ("1", "2", "3"):
            return self.coordinates()[int(subscript) - 1]
        if name == "r" and self._has_nabla and not {name} & {*self._subjects, *self._varying.by}:
            self.notes["r is the distance from the origin"] = None
            self.doubts["r may be the distance from an axis"] = None
            return self._size(Node("norm"), arrays.built((3,), lambda i: self.coordinates()[i]))
        if self._has_nabla and stem in self._names and re.fullmatch(r"[xyzt]+", subscript):
            value = self(Node("name", stem))
            for letter in subscript:
                value = self.derivative(value, symbol(letter))
            return value
        return None

    def _random_of(self, subscript: str) -> str:
        """The variable that a μ or a σ belongs to: the one that it names, or the only one."""
        random = [one for one in self._varying.random if not self.declarations[one].shape]
        own = [one for one in random if subscript.lower() in ("", one.lower())]
        return own[0] if len(own) == 1 and own[0][0] not in "μσ" else ""

    def quantity(self, node: Node, name: str, arguments: list[sp.Expr]) -> sp.Expr:
        known = self.declarations[node.text]
        is_open = self._conjugates and not known.axes and "is_complex" not in known.learnt
        is_complex = known.is_complex or (
            is_open and (known.shape or node.text in self._conjugated)
        )
        if arguments or not is_complex:
            return super().quantity(node, name, arguments)
        return terms.add(symbol(f"Re {name}"), terms.multiply(sp.I, symbol(f"Im {name}")))

    def _rate(self, node: Node, body: Value, variable: Value) -> Value:
        if node.text in self._material and arrays.is_scalar(variable) and variable == _TIME:
            return arrays.each(body, self._following_the_flow)
        value = super()._rate(node, body, variable)
        is_jacobian = all(getattr(part, "ndim", 0) == 1 for part in (body, variable))
        if not (is_jacobian or getattr(variable, "ndim", 0) == 2):
            return value
        self.notes[f"a derivative by an array is in {_LAYOUTS[is_jacobian != self._is_turned]}"] = (
            None
        )
        return arrays.transpose(value) if self._is_turned and is_jacobian else value

    def _of_field(self, name: str, label: str, field: Value) -> Value:
        if label:
            self.doubts[f"it is not clear what ∇{label} is taken along"] = None
        rank = getattr(field, "ndim", 0)
        if self._is_turned and (name, rank) in (("div", 2), ("grad", 1)):
            self.notes["the index of ∇ is the last of a tensor's"] = None
            if name == "grad":
                return arrays.transpose(super()._of_field(name, label, field))
            field = arrays.transpose(field)
        return super()._of_field(name, label, field)

    def _following_the_flow(self, body: sp.Expr) -> sp.Expr:
        rates = (self.derivative(body, along) for along in self.coordinates())
        carried = map(terms.multiply, self._velocity(), rates)
        return terms.add(self.derivative(body, _TIME), *carried)

    def _velocity(self) -> list[sp.Expr]:
        indexed = {stem_of(name) for name in self._names if stem_of(name) != name}
        letters = [letter for letter in "uvVU" if letter in self._arrays or letter in indexed]
        if len(letters) != 1:
            self.doubts["it is not clear what the velocity is"] = None
        if letters:
            self.notes[f"{self._arrays.get(letters[0], letters[0])} is the velocity"] = None
            return [self(Node("name", f"{letters[0]}_{axis}")) for axis in "123"]
        if "u" in self._names:
            self.notes["u, v and w are the components of the velocity"] = None
            return [symbol(one) if one in self._names else terms.ZERO for one in "uvw"]
        self._varying.fields.add("velocity")
        return [symbol(component_name("velocity", (axis,))) for axis in range(3)]


def _definitions(givens: Sequence[Node], random: Collection[str]) -> Iterator[tuple[str, Node]]:
    """The random variables that are given in others. They must be put in before a mean is taken."""
    used: set[str] = set()
    for given in reversed(givens):
        subject, value = given.children[0].core, given.children[1]
        if given.text == "=" and subject.kind == "name" and subject.text in random:
            own = names_in(value)
            if subject.text not in own and used.isdisjoint(own):
                used.add(subject.text)
                yield subject.text, value


def _is_complex(entry: sp.Expr) -> bool:
    return type(sp.I) in terms.kinds_in(entry)


def _conjugate(entry: sp.Expr) -> sp.Expr:
    return sp.conjugate(entry, evaluate=False) if _is_complex(entry) else entry


def _entry(array: Value, subscript: str) -> sp.Expr:
    digits = subscript.translate(_PLACES)
    shape = getattr(array, "shape", ())
    if isinstance(array, arrays.Scaling) and len(digits) == 2 and digits.isdigit():
        return array.factor if digits[0] == digits[1] else terms.ZERO
    if not digits.isdigit() or len(digits) != len(shape):
        raise ShapeError(f"it takes the entry {subscript} of {arrays.described(array)}")
    if any(int(digit) > size for digit, size in zip(digits, shape, strict=True)):
        raise ShapeError(f"there is no entry {subscript} at the sizes that were tried")
    return array[tuple(int(digit) - 1 for digit in digits)]
