"""Two ways to the least cost that share no code with the solvers. Each returns inf where no plan exists.

`cheapest_by_enumeration` is exact, in rational numbers, whatever the range of the costs. It takes every rule, but
single sourcing only for a handful of customers. `cheapest_by_plain_mip` reaches larger networks, and is only as
exact as HiGHS on an unscaled model: do not use it where costs span many orders of magnitude.
"""

from fractions import Fraction
from itertools import product
from math import inf, isfinite, isnan

import highspy

# Sums of floats that are meant to be equal, such as capacity and demand, may differ by this share.
_ROUNDING = Fraction(1, 10**11)


def cheapest_by_enumeration(network):
    """Try every set of open sites, and under single sourcing every choice of sources."""
    lanes = _lanes(network)
    candidates = []
    for plants, dcs in product(_open_sets(network, "Plant"), _open_sets(network, "DC")):
        sites = [("Plant", i) for i in plants] + [("DC", j) for j in dcs]
        candidates.append((sum(network.sites(tier).fixed_cost[n] for tier, n in sites), sites))
    best = inf
    for fixed_cost, sites in sorted(candidates):
        if fixed_cost >= best:
            break
        usable = {(a, b): cost for (a, b), cost in lanes.items() if a in sites and (b in sites or b[0] == "Customer")}
        best = _cheapest_sourcing(network, sites, usable, best)
    return best


def _cheapest_sourcing(network, sites, lanes, best):
    """Under single sourcing, branch on the source of a customer whom the cheapest flow splits."""
    cost, used = _cheapest_flow(network, sites, lanes)
    if cost >= best:
        return best
    ends = [end for _, end in used if end[0] == "Customer"]
    split = next((end for end in ends if ends.count(end) > 1), None)
    if split is None or not network.rules.single_sourcing:
        return cost
    for source in [origin for origin, end in lanes if end == split]:
        kept = {lane: price for lane, price in lanes.items() if lane[1] != split or lane[0] == source}
        best = _cheapest_sourcing(network, sites, kept, best)
    return best


def _open_sets(network, tier):
    sites = network.sites(tier)
    least, most = network.rules.counts(tier)
    choices = [[1] if sites.forced_open[n] else [0] if sites.forced_closed[n] else [0, 1] for n in range(len(sites))]
    return [[n for n, bit in enumerate(bits) if bit] for bits in product(*choices) if least <= sum(bits) <= most]


def _lanes(network):
    """Return the cost of each lane that may be used, by its two ends."""
    legs = [("Plant", "DC", network.plant_dc), ("DC", "Customer", network.dc_customer)]
    if network.rules.direct_shipment:
        legs.append(("Plant", "Customer", network.plant_customer))
    lanes = {}
    for origin, end, leg in legs:
        for a, b in product(*map(range, leg.cost.shape)):
            limit = network.customers.max_time[b] if end == "Customer" else inf
            if not isnan(leg.cost[a, b]) and (limit == inf or leg.time[a, b] <= limit):
                lanes[(origin, a), (end, b)] = float(leg.cost[a, b])
    return lanes


def _cheapest_flow(network, sites, lanes):
    """Return the total cost with these sites open, and the lanes used. A reward fills the minimum throughputs."""
    customers = network.customers
    demand = sum(map(_exact, customers.demand))
    reward = 10**40 * _ONE
    arcs = [((a, "out"), (b, "in"), demand, _exact(cost)) for (a, b), cost in lanes.items()]
    total, minimum_arcs = 0, []
    for site in sites:
        tier, n = network.sites(site[0]), site[1]
        capacity = _exact(tier.capacity[n]) if isfinite(tier.capacity[n]) else demand
        least, idle_cost = _exact(tier.min_throughput[n]), _exact(tier.idle_cost[n])
        if least > capacity:
            return inf, []
        total += _exact(tier.fixed_cost[n]) * _ONE + idle_cost * capacity
        entry, unit_cost = "source" if site[0] == "Plant" else (site, "in"), _exact(tier.unit_cost[n]) - idle_cost
        minimum_arcs.append(len(arcs))
        arcs.append((entry, (site, "out"), least, unit_cost - reward))
        arcs.append((entry, (site, "out"), capacity - least, unit_cost))
    for k, quantity in enumerate(customers.demand):
        arcs.append(((("Customer", k), "in"), "sink", _exact(quantity), 0))
        if isfinite(customers.shortage_cost[k]):
            arcs.append(("source", (("Customer", k), "in"), demand, _exact(customers.shortage_cost[k])))
    flow = _cheapest_maximum_flow(arcs)
    missing = demand - sum(sent for arc, sent in zip(arcs, flow, strict=True) if arc[1] == "sink")
    if missing + sum(arcs[n][2] - flow[n] for n in minimum_arcs) > _ROUNDING * demand:
        return inf, []
    total += sum(arc[3] * sent for arc, sent in zip(arcs, flow, strict=True))
    total += reward * sum(flow[n] for n in minimum_arcs)
    return total / _ONE**2, [lane for lane, sent in zip(lanes, flow, strict=False) if sent > _ROUNDING * demand]


# Floats are held as whole multiples of 2**-120, which is exact for them and far quicker than Fraction.
_ONE = 2**120


def _exact(number):
    return int(float(number) * _ONE)


def _cheapest_maximum_flow(arcs):
    """Successive shortest paths, each by Bellman and Ford. An arc is (tail, head, capacity, cost)."""
    flow = [0] * len(arcs)
    while True:
        residual = [(a, b, cost, n, 1) for n, (a, b, room, cost) in enumerate(arcs) if flow[n] < room]
        residual += [(b, a, -cost, n, -1) for n, (a, b, _, cost) in enumerate(arcs) if flow[n] > 0]
        distance, reached_by, changed = {"source": 0}, {}, True
        while changed:
            changed = False
            for a, b, cost, n, sign in residual:
                if a in distance and (b not in distance or distance[a] + cost < distance[b]):
                    distance[b], reached_by[b], changed = distance[a] + cost, (a, n, sign), True
        if "sink" not in distance:
            return flow
        path, node = [], "sink"
        while node != "source":
            node, n, sign = reached_by[node]
            path.append((n, sign))
        step = min(arcs[n][2] - flow[n] if sign > 0 else flow[n] for n, sign in path)
        for n, sign in path:
            flow[n] += sign * step


def cheapest_by_plain_mip(network):
    """The paper's model (1)-(9) as it is written, and each rule in its most obvious form."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "mip_rel_gap": 1e-9, "mip_abs_gap": 0.0, "presolve": "off"}.items():
        highs.setOptionValue(name, value)
    highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)
    customers, lanes = network.customers, _lanes(network)
    flow = {lane: highs.addVariable() for lane in lanes}
    nothing = highs.addVariable(0, 0)

    def total(terms):
        return highs.qsum([nothing, *terms])

    costs = [cost * flow[lane] for lane, cost in lanes.items()]
    for tier in ("Plant", "DC"):
        sites, opened = network.sites(tier), []
        for n in range(len(sites)):
            is_open = highs.addIntegral(int(sites.forced_open[n]), int(not sites.forced_closed[n]))
            shipped = total(quantity for (origin, _), quantity in flow.items() if origin == (tier, n))
            highs.addConstr(shipped <= float(min(sites.capacity[n], customers.demand.sum())) * is_open)
            highs.addConstr(shipped >= float(sites.min_throughput[n]) * is_open)
            if tier == "DC":
                highs.addConstr(shipped == total(quantity for (_, end), quantity in flow.items() if end == (tier, n)))
            costs.append(float(sites.fixed_cost[n]) * is_open + float(sites.unit_cost[n]) * shipped)
            if isfinite(sites.capacity[n]):
                costs.append(float(sites.idle_cost[n]) * (float(sites.capacity[n]) * is_open - shipped))
            opened.append(is_open)
        least, most = network.rules.counts(tier)
        highs.addConstr(total(opened) >= least)
        highs.addConstr(total(opened) <= min(most, len(sites)))
    for k, demand in enumerate(map(float, customers.demand)):
        received = [quantity for (_, end), quantity in flow.items() if end == ("Customer", k)]
        if network.rules.single_sourcing:
            chosen = [highs.addBinary() for _ in received]
            highs.addConstr(total(chosen) <= 1)
            for quantity, is_chosen in zip(received, chosen, strict=True):
                highs.addConstr(quantity <= demand * is_chosen)
        if isfinite(customers.shortage_cost[k]):
            received.append(highs.addVariable())
            costs.append(float(customers.shortage_cost[k]) * received[-1])
        highs.addConstr(total(received) == demand)
    highs.minimize(total(costs))
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return inf
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()
