"""Least-cost flows for a set of open sites, by successive shortest paths between sites.

Customers far outnumber sites, so they are not nodes. Each is always fully assigned, and `step[v, u]` is the
cheapest way for node v to get one unit from node u: between two sites, by handing a customer over. Opening or
closing a site only leaves some nodes in deficit or excess, which shortest paths then settle.

Nodes: the sites, shortage (a plant without limit), the root that feeds the plants, and each DC's inbound side.
Invariant: `step[v, u] + price[u] - price[v] >= 0` between active nodes, so the flow is optimal once balanced.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from scnd_desk.solvers.engine.kernels.jit import entry, inline, inner
from scnd_desk.solvers.engine.kernels.model import Flags, Floats, Ints, Model

DUST = 2e-13  # of total demand: what rounding may leave over
NODES, SERVERS = 0, 1  # entries of Flow.sizes
COST, WORK = 0, 1  # entries of Flow.totals


class Flow(NamedTuple):
    is_open: Flags  # by site, and shortage
    is_active: Flags  # open, or closed and not yet emptied
    nodes: Ints  # the active nodes, those that serve customers first
    sizes: Ints
    step: Floats
    handed: Ints  # site by site: the customer behind `step`
    served: Ints  # each site's customers; `count` of them
    amount: Floats
    count: Ints
    supply: Floats  # plant by DC
    load: Floats
    price: Floats
    deficit: Floats
    totals: Floats
    rent: Floats  # by site: a guess at what a unit of its capacity is worth, for a fresh start
    distance: Floats  # this and the rest are scratch
    towards: Ints
    queue: Ints


def new_flow(model: Model) -> Flow:
    servers, dcs = model.sites + 1, model.sites - model.plants
    nodes = servers + 1 + dcs
    return Flow(
        is_open=np.zeros(servers, bool),
        is_active=np.zeros(servers, bool),
        nodes=np.zeros(nodes, np.int32),
        sizes=np.zeros(2, np.int32),
        step=np.zeros((nodes, nodes)),
        handed=np.zeros((servers, servers), np.int32),
        served=np.empty((servers, model.customers), np.int32),
        amount=np.empty((servers, model.customers)),
        count=np.zeros(servers, np.int32),
        supply=np.zeros((model.plants, dcs)),
        load=np.zeros(servers),
        price=np.zeros(nodes),
        deficit=np.zeros(nodes),
        totals=np.zeros(2),
        rent=np.zeros(servers),
        distance=np.zeros(nodes),
        towards=np.zeros(nodes, np.int32),
        queue=np.zeros(nodes, np.int32),
    )


@entry
def solve_flow(model: Model, flow: Flow, is_open: Flags, cutoff: float, afresh: bool) -> float:
    """Return the total cost with these sites open: inf if they cannot serve, cost `cutoff` or more, or on a halt."""
    if not _could_serve(model, is_open):
        return np.inf
    if afresh or flow.sizes[NODES] == 0:
        if not _restart(model, flow, is_open):
            flow.sizes[NODES] = 0
            return np.inf
    else:
        _switch(model, flow, is_open, afresh)
    opening = 0.0
    for site in range(model.sites):
        opening += model.opening[site] if is_open[site] else 0.0
    if not _balance(model, flow, cutoff - opening):
        return np.inf
    return opening + _finish(model, flow)


@entry
def copy_flow(model: Model, source: Flow, target: Flow) -> None:
    for site in range(model.sites + 1):
        target.is_open[site], target.is_active[site] = source.is_open[site], source.is_active[site]
        target.count[site], target.load[site] = source.count[site], source.load[site]
    nodes, servers = source.sizes[NODES], source.sizes[SERVERS]
    target.sizes[NODES], target.sizes[SERVERS], target.totals[COST] = nodes, servers, source.totals[COST]
    target.totals[WORK] += nodes * nodes + model.customers
    for n in range(nodes):
        v = source.nodes[n]
        target.nodes[n], target.price[v], target.deficit[v] = v, source.price[v], source.deficit[v]
        _copy(source.step[v], target.step[v], source.step.shape[1])
        if n < servers:
            _copy(source.handed[v], target.handed[v], model.sites + 1)
            _copy(source.served[v], target.served[v], source.count[v])
            _copy(source.amount[v], target.amount[v], source.count[v])
        if v < model.plants:
            _copy(source.supply[v], target.supply[v], source.supply.shape[1])


@inline
def _copy(source: Floats | Ints, target: Floats | Ints, length: int) -> None:
    for n in range(length):
        target[n] = source[n]


@inline
def feeder(model: Model, site: int) -> int:
    """The node that a site's throughput comes from: a DC's inbound side, or else the root."""
    return model.sites + 2 + site - model.plants if model.plants <= site < model.sites else model.sites + 1


@inline
def _limits(model: Model, flow: Flow, site: int) -> tuple[float, float]:
    if site == model.sites:
        return 0.0, 2 * model.total_demand
    return (model.minimum[site], model.capacity[site]) if flow.is_open[site] else (0.0, 0.0)


@inline
def _inbound_cost(model: Model, plant: int, dc: int) -> float:
    return model.cost[plant, model.customers + dc - model.plants]


@inline
def _set_load(model: Model, flow: Flow, site: int, load: float) -> None:
    least, most = _limits(model, flow, site)
    load, tail, dust = min(max(load, least), most), feeder(model, site), DUST * model.total_demand
    flow.deficit[site] -= load - flow.load[site]
    flow.deficit[tail] += load - flow.load[site]
    flow.load[site] = load
    flow.step[site, tail] = 0.0 if load < most - dust / 16 else np.inf
    flow.step[tail, site] = 0.0 if load > least + dust / 16 else np.inf


@inline
def _add_supply(model: Model, flow: Flow, plant: int, dc: int, quantity: float) -> None:
    column, inbound, cost = dc - model.plants, feeder(model, dc), _inbound_cost(model, plant, dc)
    if flow.supply[plant, column] + quantity <= DUST / 16 * model.total_demand and quantity < 0:
        quantity = -flow.supply[plant, column]
    flow.supply[plant, column] += quantity
    flow.deficit[plant] += quantity
    flow.deficit[inbound] -= quantity
    flow.totals[COST] += quantity * cost
    flow.step[plant, inbound] = -cost if flow.supply[plant, column] > 0 else np.inf


@inline
def _position(flow: Flow, site: int, customer: int) -> int:
    for n in range(flow.count[site]):
        if flow.served[site, n] == customer:
            return n
    return -1


@inline
def _find_handover(model: Model, flow: Flow, giver: int, taker: int) -> None:
    best, who = np.inf, -1
    for n in range(flow.count[giver]):
        customer = flow.served[giver, n]
        extra = model.cost[taker, customer] if taker < model.sites else model.shortage[customer]
        extra -= model.cost[giver, customer] if giver < model.sites else model.shortage[customer]
        if extra < best:
            best, who = extra, customer
    flow.step[giver, taker], flow.handed[giver, taker] = best, who
    flow.totals[WORK] += flow.count[giver]


@inline
def _give(model: Model, flow: Flow, site: int, customer: int, quantity: float) -> None:
    own = model.serving[customer, site]
    flow.deficit[site] += quantity
    flow.totals[COST] += quantity * own
    position = _position(flow, site, customer)
    if position >= 0:
        flow.amount[site, position] += quantity
        return
    flow.served[site, flow.count[site]], flow.amount[site, flow.count[site]] = customer, quantity
    flow.count[site] += 1
    for n in range(flow.sizes[SERVERS]):
        other = flow.nodes[n]
        if model.serving[customer, other] - own < flow.step[site, other]:
            flow.step[site, other], flow.handed[site, other] = model.serving[customer, other] - own, customer


@inline
def _take(model: Model, flow: Flow, site: int, customer: int, quantity: float) -> float:
    """Take a quantity of a customer off a site, and any dust with it. Return what was taken."""
    position = _position(flow, site, customer)
    if flow.amount[site, position] - quantity <= DUST / 16 * model.total_demand:
        quantity = flow.amount[site, position]
    flow.amount[site, position] -= quantity
    flow.deficit[site] -= quantity
    flow.totals[COST] -= quantity * model.serving[customer, site]
    if flow.amount[site, position] <= 0:
        flow.count[site] -= 1
        last = flow.count[site]
        flow.served[site, position], flow.amount[site, position] = flow.served[site, last], flow.amount[site, last]
        for n in range(flow.sizes[SERVERS]):
            if flow.handed[site, flow.nodes[n]] == customer:
                _find_handover(model, flow, site, flow.nodes[n])
    return quantity


@inner
def _list_nodes(model: Model, flow: Flow) -> None:
    count = 0
    for site in range(model.sites + 1):
        if flow.is_active[site]:
            flow.nodes[count] = site
            count += 1
    flow.sizes[SERVERS] = count
    flow.nodes[count] = model.sites + 1
    for dc in range(model.plants, model.sites):
        if flow.is_active[dc]:
            count += 1
            flow.nodes[count] = feeder(model, dc)
    flow.sizes[NODES] = count + 1


@inline
def _isolate(flow: Flow, node: int) -> None:
    flow.deficit[node] = 0.0
    for n in range(flow.sizes[NODES]):
        flow.step[node, flow.nodes[n]] = flow.step[flow.nodes[n], node] = np.inf


@inner
def _activate(model: Model, flow: Flow, site: int) -> None:
    """Bring an empty site into the graph, at the lowest price at which nothing would move to it."""
    flow.is_active[site], flow.count[site], flow.load[site] = True, 0, 0.0
    _list_nodes(model, flow)
    _isolate(flow, site)
    tail = feeder(model, site)
    is_dc = tail != model.sites + 1
    wanted, offered = -np.inf, np.inf if is_dc else flow.price[tail]
    if is_dc:
        _isolate(flow, tail)
    for n in range(flow.sizes[SERVERS]):
        other = flow.nodes[n]
        flow.handed[site, other] = -1
        _find_handover(model, flow, other, site)
        wanted = max(wanted, flow.price[other] - flow.step[other, site])
        if is_dc and other < model.plants:
            flow.supply[other, site - model.plants] = 0.0
            flow.step[tail, other] = _inbound_cost(model, other, site)
            offered = min(offered, flow.price[other] + flow.step[tail, other])
        elif site < model.plants <= other < model.sites:
            inbound = feeder(model, other)
            flow.supply[site, other - model.plants] = 0.0
            flow.step[inbound, site] = _inbound_cost(model, site, other)
            wanted = max(wanted, flow.price[inbound] - flow.step[inbound, site])
    if offered == np.inf:
        offered = max(wanted, flow.price[model.sites + 1])
    flow.price[tail], flow.price[site] = offered, max(wanted, offered)


@inner
def _could_serve(model: Model, is_open: Flags) -> bool:
    """A quick test, since the paths find a lack of capacity only after they have used all there is."""
    direct = indirect = made = handled = 0.0
    for site in range(model.sites):
        if is_open[site] and site < model.plants:
            made += model.capacity[site]
        elif is_open[site]:
            handled += model.capacity[site]
    for customer in range(model.customers):
        if model.shortage[customer] == np.inf:
            for plant in range(model.plants):
                if is_open[plant] and model.serving[customer, plant] < np.inf:
                    direct += model.size[customer]
                    break
            else:
                indirect += model.size[customer]
    dust = 1e-11 * model.total_demand
    return made + dust >= direct + indirect and handled + dust >= indirect


@inner
def _switch(model: Model, flow: Flow, is_open: Flags, afresh: bool) -> None:
    for site in range(model.sites):
        if is_open[site] != flow.is_open[site]:
            flow.is_open[site] = is_open[site]
            if not flow.is_active[site]:
                _activate(model, flow, site)
                flow.price[site] += flow.rent[site] if afresh else 0.0
            earns_rent = flow.price[site] > flow.price[feeder(model, site)]
            _set_load(model, flow, site, np.inf if earns_rent else 0.0)


@inner
def _restart(model: Model, flow: Flow, is_open: Flags) -> bool:
    """Give each customer its cheapest site at the guessed rents. Return whether each has one."""
    root = model.sites + 1
    for site in range(root):
        flow.is_open[site] = flow.is_active[site] = False
        flow.count[site], flow.load[site] = 0, 0.0
    flow.price[root] = flow.deficit[root] = flow.totals[COST] = 0.0
    _switch(model, flow, is_open, np.bool_(True))
    _activate(model, flow, model.sites)
    _set_load(model, flow, model.sites, 0.0)
    for customer in range(model.customers):
        best, cheapest = np.inf, -1
        for n in range(flow.sizes[SERVERS]):
            site = flow.nodes[n]
            if flow.price[site] + model.serving[customer, site] < best:
                best, cheapest = flow.price[site] + model.serving[customer, site], site
        if cheapest < 0:
            return False
        _give(model, flow, cheapest, customer, model.size[customer])
        flow.deficit[root] -= model.size[customer]
    for n in range(flow.sizes[SERVERS]):
        site = flow.nodes[n]
        if flow.price[site] <= flow.price[feeder(model, site)]:
            _set_load(model, flow, site, flow.load[site] + flow.deficit[site])
    flow.totals[WORK] += 3.0 * model.customers * flow.sizes[SERVERS]
    return True


@inline
def _nearest_excess(flow: Flow, start: int, dust: float) -> int:
    """Dijkstra from a node in deficit. Reprice so that the path found is free, and return its end, or -1."""
    waiting = flow.sizes[NODES]
    distance, queue, price = flow.distance, flow.queue, flow.price
    at = 0
    for n in range(waiting):
        queue[n], distance[n] = flow.nodes[n], np.inf
        at = n if flow.nodes[n] == start else at
    nearest = 0.0
    while True:
        node = queue[at]
        waiting -= 1
        queue[at], distance[at] = queue[waiting], distance[waiting]
        queue[waiting], distance[waiting] = node, nearest
        if flow.deficit[node] < -dust:
            break
        base, floor, steps = nearest - price[node], nearest, flow.step[node]
        nearest = np.inf
        for n in range(waiting):
            other = np.uint32(queue[n])
            through = max(base + steps[other] + price[other], floor)
            if through < distance[n]:
                distance[n], flow.towards[other] = through, node
            if distance[n] < nearest:
                nearest, at = distance[n], n
        flow.totals[WORK] += 2 * waiting
        if nearest == np.inf:
            return -1
    for n in range(waiting, flow.sizes[NODES]):
        price[queue[n]] += nearest - distance[n]
    return node


@inline
def _room(model: Model, flow: Flow, giver: int, receiver: int) -> float:
    """How much the step from `giver` to `receiver` can carry."""
    if giver <= model.sites and receiver <= model.sites:
        return flow.amount[receiver, _position(flow, receiver, flow.handed[receiver, giver])]
    if receiver <= model.sites and giver == feeder(model, receiver):
        return _limits(model, flow, receiver)[1] - flow.load[receiver]
    if giver <= model.sites and receiver == feeder(model, giver):
        return flow.load[giver] - _limits(model, flow, giver)[0]
    return np.inf if giver < model.plants else flow.supply[receiver, giver - model.sites - 2]


@inline
def _push(model: Model, flow: Flow, giver: int, receiver: int, quantity: float) -> None:
    if giver <= model.sites and receiver <= model.sites:
        customer = flow.handed[receiver, giver]
        _give(model, flow, giver, customer, _take(model, flow, receiver, customer, quantity))
    elif receiver <= model.sites and giver == feeder(model, receiver):
        _set_load(model, flow, receiver, flow.load[receiver] + quantity)
    elif giver <= model.sites and receiver == feeder(model, giver):
        _set_load(model, flow, giver, flow.load[giver] - quantity)
    elif giver < model.plants:
        _add_supply(model, flow, giver, receiver - model.sites - 2 + model.plants, quantity)
    else:
        _add_supply(model, flow, receiver, giver - model.sites - 2 + model.plants, -quantity)


@inner
def _balance(model: Model, flow: Flow, cutoff: float) -> bool:
    """Settle every deficit. Give up where none can be, or once the dual value reaches the cutoff."""
    dust = DUST * model.total_demand
    while not model.halt[0]:
        start, largest, value = -1, dust, flow.totals[COST]
        for n in range(flow.sizes[NODES]):
            node = flow.nodes[n]
            value += flow.price[node] * flow.deficit[node]
            if flow.deficit[node] > largest:
                start, largest = node, flow.deficit[node]
        if value >= cutoff:
            return False
        if start < 0:
            return True
        end = _nearest_excess(flow, start, dust / 16)
        if end < 0:
            return largest <= 4 * dust
        quantity, node = min(largest, -flow.deficit[end]), end
        while node != start:
            quantity = min(quantity, _room(model, flow, node, flow.towards[node]))
            node = flow.towards[node]
        # From the far end, so that a site hands its customer over before it is given another.
        node = end
        while node != start:
            _push(model, flow, node, flow.towards[node], quantity)
            node = flow.towards[node]
            flow.totals[WORK] += 40 + 3 * flow.sizes[SERVERS]
        flow.totals[WORK] += 3 * flow.sizes[NODES]
    return False


@inner
def _finish(model: Model, flow: Flow) -> float:
    """Drop the emptied sites, set the root's price to zero, and add up the cost anew, free of drift."""
    for site in range(model.sites):
        flow.is_active[site] = flow.is_open[site]
    _list_nodes(model, flow)
    level, total = flow.price[model.sites + 1], 0.0
    for n in range(flow.sizes[NODES]):
        flow.price[flow.nodes[n]] -= level
    for n in range(flow.sizes[SERVERS]):
        site = flow.nodes[n]
        costs = model.cost[site] if site < model.sites else model.shortage
        for position in range(flow.count[site]):
            total += flow.amount[site, position] * costs[flow.served[site, position]]
        for dc in range(model.plants, model.sites if site < model.plants else 0):
            if flow.is_open[dc] and flow.supply[site, dc - model.plants] > 0:
                total += flow.supply[site, dc - model.plants] * _inbound_cost(model, site, dc)
    flow.totals[COST] = total
    flow.totals[WORK] += model.customers
    return total
