"""The model as a nonlinear program, scaled so that a general solver is at its best."""

from dataclasses import replace
from math import inf

import casadi
import numpy as np

from . import model
from .algebra import Monthly
from .case import Case, Item, Vector
from .model import Limit, Schedule
from .program import Program

# How far each kink of a tailrace is rounded, in m. A point lies near one in the flow and one in
# the lake's level at most, which keeps the head within the model's centimetre.
ROUNDING = 0.003

POWER_UNIT = 1000.0

# Some limits leave a single point: a withdrawal that takes the whole river, a sum of one-way flows
# capped at zero. With no interior Ipopt's multipliers diverge, and as its stopping test is relative
# to them it stops early. This much room (m³/s or MW) is a fifth of what the checker allows.
_ROOM = 2e-4


def _units(case: Case, plant: Item) -> dict[str, float]:
    """The usual size of each of a plant's quantities."""
    flow = max(plant["max_turbined"].max(), case.natural_inflow[plant.name].mean(), 10.0)
    volume = max(plant["max_volume"].max() - plant["min_volume"].min(), 1.0)
    capacity = float(np.clip(plant["max_generation"].max(), 10.0, POWER_UNIT))
    return {"volume": volume, "turbined": flow, "outflow": flow, "generation": capacity}


def _range(case: Case, plant: Item, quantity: str) -> tuple[Vector, Vector]:
    """What the bounds of the variables allow; hard limits on one variable are among them."""
    if quantity == "generation":
        return np.full(case.months, -inf), np.full(case.months, inf)
    if quantity == "outflow":
        low, high = _range(case, plant, "turbined")
        return low, high + plant["max_spill"]
    low, high = plant[f"min_{quantity}"], plant[f"max_{quantity}"]
    for limit in model.plant_limits(case, plant):
        if limit.quantity == quantity:
            hard = np.isinf(limit.price)
            if limit.is_floor:
                low = np.where(hard, np.maximum(low, limit.bound), low)
            else:
                high = np.where(hard, np.minimum(high, limit.bound), high)
    return low, high


class Formulation:
    """`program`, and the `schedule` in terms of its symbols."""

    def __init__(self, case: Case, rounding: float = ROUNDING):
        self.case = case
        self.program = Program()
        self.schedule = schedule = Schedule()
        self._zero = np.zeros(case.months)
        self._unlimited = np.full(case.months, inf)

        for plant in case.hydro.values():
            self._add_water(plant)
        self._add_power()
        schedule.net_head = model.net_heads(case, schedule, rounding)
        schedule.generation = {n: model.generation(schedule, p) for n, p in case.hydro.items()}
        schedule.stored_energy = model.stored_energies(case, schedule)

        for plant in case.hydro.values():
            self._constrain_plant(plant)
        for imbalance in model.energy_imbalances(case, schedule).values():
            self.program.require(imbalance, self._zero, self._zero, POWER_UNIT)
        for constraint in case.constraints.values():
            total = model.constraint_sum(case, schedule, constraint)
            for limit in model.constraint_limits(case, constraint):
                sizes = np.abs(limit.bound[np.isfinite(limit.bound)])
                unit = max(float(np.median(sizes)), POWER_UNIT) if sizes.size else POWER_UNIT
                room = np.where(np.isinf(limit.price), -_ROOM if limit.is_floor else _ROOM, 0.0)
                widened = replace(limit, bound=limit.bound + room)
                self._impose(widened, total, np.isfinite(limit.bound), unit)

    def schedule_at(self, point: Vector) -> Schedule:
        fields = vars(self.schedule)
        columns = casadi.horzcat(*(value for field in fields.values() for value in field.values()))
        evaluate = casadi.Function("schedule", [casadi.vertcat(*self.program.symbols)], [columns])
        values = iter(evaluate(point).full().T)
        return Schedule(*({name: next(values) for name in field} for field in fields.values()))

    def _boxed(self, low: Vector, high: Vector) -> Monthly:
        return self.program.variable(low, high, np.maximum(high - low, 1), (low + high) / 2)

    def _relief(self, most: Vector, price: Vector, unit: float) -> Monthly:
        """A priced amount that is usually zero."""
        amount = self.program.variable(self._zero, most, unit, self._zero)
        self.program.pay(amount * price)
        return amount

    def _add_water(self, plant: Item) -> None:
        case, schedule, name = self.case, self.schedule, plant.name
        unit = _units(case, plant)["outflow"]
        schedule.volume[name] = self._boxed(*_range(case, plant, "volume"))
        schedule.turbined[name] = self._boxed(*_range(case, plant, "turbined"))
        start = self._zero + 0.1 * unit
        schedule.spill[name] = self.program.variable(self._zero, plant["max_spill"], unit, start)
        schedule.diverted[name] = self._boxed(self._zero, plant["max_diversion"])
        most, price = model.withdrawal_relief(case, plant, _ROOM)
        schedule.withdrawal_shortfall[name] = self._relief(most, price, unit)

    def _add_power(self) -> None:
        case, schedule, program = self.case, self.schedule, self.program
        for name, plant in case.thermal.items():
            schedule.thermal[name] = self._boxed(*model.thermal_range(plant))
            program.pay(model.thermal_cost(case, plant, schedule.thermal[name]))
        for name, line in case.lines.items():
            low, high = line["min_flow"], line["max_flow"]
            schedule.flow[name] = program.variable(low, high, POWER_UNIT, self._zero)
        for name, subsystem in case.subsystems.items():
            schedule.surplus[name] = self._relief(*model.surplus_relief(case), POWER_UNIT)
            schedule.deficit[name] = 0.0
            for band in model.deficit_bands(case, subsystem):
                unserved = program.variable(self._zero, band.depth, POWER_UNIT, self._zero)
                program.pay(band.cost(unserved))
                schedule.deficit[name] += unserved

    def _constrain_plant(self, plant: Item) -> None:
        case, schedule, program = self.case, self.schedule, self.program
        units = _units(case, plant)
        imbalance = model.water_imbalance(case, schedule, plant)
        program.require(imbalance, self._zero, self._zero, units["outflow"])
        output = schedule.generation[plant.name]
        cap = np.maximum(plant["max_generation"], _ROOM)
        program.require(output, -self._unlimited, cap, units["generation"])
        for limit in model.plant_limits(case, plant):
            low, high = _range(case, plant, limit.quantity)
            can_bind = limit.bound > low if limit.is_floor else limit.bound < high
            value = model.limited_quantity(schedule, plant, limit)
            self._impose(limit, value, can_bind, units[limit.quantity])

    def _miss(self, limit: Limit, months: Monthly, unit: float) -> Monthly:
        """What is paid for in each of those months."""
        priced = months & np.isfinite(limit.price)
        paying = priced
        if limit.charged_in is not None:
            paying = np.isin(np.arange(self.case.months), limit.charged_in[priced])
            paying &= np.isfinite(limit.price)
        paid = self._relief(np.where(paying, inf, 0.0), np.where(paying, limit.price, 0.0), unit)
        return (
            paid if limit.charged_in is None else paid[limit.charged_in.tolist()] * (1.0 * priced)
        )

    def _impose(self, limit: Limit, value: Monthly, months: Monthly, unit: float) -> None:
        miss = self._miss(limit, months, unit)
        if limit.is_floor:
            floor = np.where(months, limit.bound, -inf)
            self.program.require(miss + value, floor, self._unlimited, unit)
        else:
            cap = np.where(months, limit.bound, inf)
            self.program.require(-miss + value, -self._unlimited, cap, unit)
