"""The order in which removed fields go back. No one order is best, so each ruin draws its own."""

from solver.compiling import inline
from solver.mwoa.kernels.chance import below, uniform
from solver.mwoa.kernels.layout import REMOVED, SAVED_ROUTES, Network, Whale
from solver.mwoa.kernels.legs import leg_s
from solver.mwoa.kernels.routes import start_node

RANDOM, LARGEST, FARTHEST, NEAREST, MOST_REWARDING, LATEST_RIPE, SOONEST_DUE = range(7)


@inline
def order_removed(network: Network, whale: Whale) -> None:
    state = whale.states[0]
    removed = whale.lists[REMOVED]
    for entry in range(1, state.removed):
        other = below(state, entry + 1)
        removed[entry], removed[other] = removed[other], removed[entry]
    order = _draw_order(network, whale)
    for entry in range(0 if order == RANDOM else state.removed):
        field = removed[entry]
        key = whale.times[field].sort_key = _key(network, whale, field, order)
        while entry > 0 and whale.times[removed[entry - 1]].sort_key > key:
            removed[entry] = removed[entry - 1]
            entry -= 1
        removed[entry] = field


@inline
def _draw_order(network: Network, whale: Whale) -> int:
    state = whale.states[0]
    if state.checks:
        draw = uniform(state)
        if state.old_left_out > 0 and draw > 0.6:
            return MOST_REWARDING
        if draw < 0.3:
            return SOONEST_DUE if network.has_due_times and draw < 0.15 else LATEST_RIPE
    draw = uniform(state)
    return RANDOM if draw < 0.4 else LARGEST if draw < 0.8 else FARTHEST if draw < 0.93 else NEAREST


@inline
def _key(network: Network, whale: Whale, field: int, order: int) -> float:
    harvester = whale.lists[SAVED_ROUTES, 0] if whale.states[0].saved_routes > 0 else 0
    route, terms = whale.routes[harvester], network.terms[field]
    if order == LARGEST:
        return float(-network.cut_s[field, harvester])
    if order == MOST_REWARDING:
        return float((network.cut_s[field, harvester] + route.setup_s + 1.0) / terms.priority)
    if order == LATEST_RIPE:
        return float(-terms.ready_s)
    if order == SOONEST_DUE:
        return float(terms.due_s)
    drive_s = leg_s(network, route, start_node(whale, harvester), field)
    return -drive_s if order == FARTHEST else drive_s
