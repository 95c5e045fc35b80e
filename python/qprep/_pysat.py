"""Turns PySAT's atoms and connectives (And, Or, Implies and so on) into gates.

PySAT is not imported. Its objects are recognised by their attributes.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ._formula import blocks_and_clauses
from ._handle import Handle
from ._library import Gate

# Returns the solver's variable for an atom, or for a variable number in a clause.
VariableOf = Callable[[Any], int]

# The attributes that hold a connective's operands. The other connectives have "subformulas".
_OPERAND_ATTRIBUTES = {
    "NEG": ["subformula"],
    "IMPL": ["left", "right"],
    "ITE": ["cond", "cons1", "cons2"],
}


def _kind(formula: object) -> str:
    return str(getattr(getattr(formula, "type", None), "name", ""))


def is_connective(formula: object) -> bool:
    """Tell whether an object is one of PySAT's atoms or connectives."""
    return hasattr(formula, "clausify") and _kind(formula) not in ("CNF", "")


def _operands(formula: Any) -> list[Any]:
    attributes = _OPERAND_ATTRIBUTES.get(_kind(formula))
    if attributes is None:
        return list(getattr(formula, "subformulas", []))
    return [getattr(formula, attribute) for attribute in attributes]


def build_gates(formula: Any, handle: Handle, variable_of: VariableOf) -> int:
    """Add the gates of a formula, and return its literal. It does not recurse: any depth works."""
    literals: dict[int, int] = {}  # by the id of a subformula
    stack = [formula]
    while stack:
        top = stack[-1]
        if id(top) in literals:
            stack.pop()
            continue
        operands = _operands(top)
        unbuilt = [operand for operand in operands if id(operand) not in literals]
        if unbuilt:
            stack.extend(unbuilt)
        else:
            inputs = [literals[id(operand)] for operand in operands]
            literals[id(top)] = _build_one(top, inputs, handle, variable_of)
    return literals[id(formula)]


def _build_one(formula: Any, inputs: list[int], handle: Handle, variable_of: VariableOf) -> int:
    """Return the literal of a formula whose operands have the literals in inputs."""
    match _kind(formula):
        case "ATOM" if isinstance(formula.object, bool):
            return handle.gate(Gate.AND if formula.object else Gate.OR, [])
        case "ATOM":
            return variable_of(formula)
        case "NEG":
            return -inputs[0]
        case "IMPL":
            return handle.gate(Gate.OR, [-inputs[0], inputs[1]])
        case "EQ":
            equalities = [-handle.gate(Gate.XOR, [inputs[0], other]) for other in inputs[1:]]
            return handle.gate(Gate.AND, equalities)
        case "AND" | "OR" | "XOR" | "ITE" as kind:
            return handle.gate(Gate[kind], inputs)
    _, clauses = blocks_and_clauses(formula)
    disjunctions = []
    for clause in clauses:
        literals = [variable_of(v) if v > 0 else -variable_of(-v) for v in clause]
        disjunctions.append(handle.gate(Gate.OR, literals))
    return handle.gate(Gate.AND, disjunctions)
