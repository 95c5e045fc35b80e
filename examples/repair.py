"""Repair a faulty adder by replacing as few of its gates as possible."""

import qprep

BITS = 8
# Bit 2x + y of a truth table is a gate's output for the inputs x and y.
TABLES = {"and": 0b1000, "or": 0b1110, "xor": 0b0110}
FAULTS = {"propagate2": "or", "generate4": "or"}
ROLES = {"propagate": "xor", "generate": "and", "sum": "xor", "pass": "and", "carry": "or"}

# The solver chooses a truth table for each gate, and the choice must work for all inputs.
solver = qprep.Solver()
built = {f"{role}{i}": kind for i in range(BITS) for role, kind in ROLES.items()} | FAULTS
tables = {name: solver.exists(name, bits=4) for name in built}
a = solver.forall("a", bits=BITS)
b = solver.forall("b", bits=BITS)
carry_in = solver.forall("carry_in")


def gate(name: str, x: qprep.Expression, y: qprep.Expression) -> qprep.Expression:
    return (tables[name] >> qprep.concat(x, y).extend(2))[0]


outputs = []
carry = carry_in
for i in range(BITS):
    propagate = gate(f"propagate{i}", a[i], b[i])
    outputs.append(gate(f"sum{i}", propagate, carry))
    passed = gate(f"pass{i}", propagate, carry)
    carry = gate(f"carry{i}", gate(f"generate{i}", a[i], b[i]), passed)
total = a.extend(1) + b.extend(1) + qprep.extend(carry_in, BITS)
solver.require(qprep.word([*outputs, carry]) == total)

replaced = {name: tables[name] != TABLES[kind] for name, kind in built.items()}
print(solver.minimize(replaced.values()), "of", len(built), "gates must change")
for name in built:
    if solver.value(replaced[name]):
        print(f"{name}: {TABLES[built[name]]:04b} becomes {solver.value(tables[name]):04b}")
