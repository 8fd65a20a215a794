"""The vertical movement of the sea floor over a slipping fault.

Okada (1985), Bull. Seismol. Soc. Am. 75, 1135–1154, equations 24 to 30, for a Poisson solid.
"""

import math

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.geo import KM_PER_DEGREE
from dartwatch.simulation.sources import Fault

_RIGIDITY_SHARE = 0.5  # mu / (lambda + mu)


def uplift_m(fault: Fault, lon: Floats, lat: Floats) -> Floats:
    """Return the uplift in metres at points near the fault. The arguments broadcast."""
    scale = np.cos(np.radians((lat + fault.lat) / 2))
    east = ((lon - fault.lon + 180) % 360 - 180) * KM_PER_DEGREE * scale
    north = (lat - fault.lat) * KM_PER_DEGREE
    strike, rake = math.radians(fault.strike), math.radians(fault.rake)
    dip = math.radians(min(fault.dip, 89.999))  # the terms below divide by cos(dip)
    sin, cos = math.sin(dip), math.cos(dip)
    along = east * math.sin(strike) + north * math.cos(strike) + fault.length_km / 2
    across = north * math.sin(strike) - east * math.cos(strike)
    bottom_km = fault.top_km + fault.width_km * sin
    p = across * cos + bottom_km * sin
    q = _off_zero(across * sin - bottom_km * cos)

    def corner(xi: Floats, eta: Floats) -> Floats:
        xi = _off_zero(xi)
        r, x, d = np.sqrt(xi**2 + eta**2 + q**2), np.hypot(xi, q), eta * sin - q * cos
        i4 = _RIGIDITY_SHARE / cos * (np.log(r + d) - sin * np.log(r + eta))
        angle = np.arctan((eta * (x + q * cos) + x * (r + x) * sin) / (xi * (r + x) * cos))
        i5 = _RIGIDITY_SHARE * 2 / cos * angle
        strike_slip = d * q / (r * (r + eta)) + q * sin / (r + eta) + i4 * sin
        dip_slip = d * q / (r * (r + xi)) + sin * np.arctan(xi * eta / (q * r)) - i5 * sin * cos
        return np.asarray(math.cos(rake) * strike_slip + math.sin(rake) * dip_slip)

    far, top = along - fault.length_km, p - fault.width_km
    corners = corner(along, p) - corner(along, top) - corner(far, p) + corner(far, top)
    return -fault.slip_m / (2 * math.pi) * corners


def _off_zero(km: Floats) -> Floats:
    """Step a millimetre aside from the lines on which single terms are singular."""
    return np.where(np.abs(km) < 1e-6, 1e-6, km)
