"""Regenerate the lists of sensors that ship with dartwatch.

python scripts/derive_sensors.py ../shared
"""

import sys
from pathlib import Path

import pandas as pd

TABLES = Path(__file__).parent.parent / "tables"
JAPANESE = ["S-net", "DONET1", "DONET2", "N-net", "Sagami"]
CABLE_CREDIT = """\
# Written by scripts/derive_sensors.py: the cabled sea-floor sensors off Japan. Positions: Japan's
# National Research Institute for Earth Science and Disaster Resilience (NIED). Those of DONET are
# model-transcribed. Not all six sites of Sagami are known to carry a pressure gauge.
"""
GAUGE_CREDIT = """\
# Written by scripts/derive_sensors.py: the stations of March 2024, less DART buoys and tests.
# A dormant station was marked as down in that list, or had sent nothing for a month.
# Data: VLIZ and IOC, Sea Level Station Monitoring Facility, doi:10.14284/482.
"""
# The list's spellings of countries, where they are not those of the sites of `world`.
COUNTRIES = {
    "USA": "United States",
    "Hawaii": "United States",
    "UK": "United Kingdom",
    "Perú": "Peru",
    "Haïti": "Haiti",
    "Bermudas": "Bermuda",
    "Fiji Islands": "Fiji",
    "Maldive Islands": "Maldives",
    "Polynésie Française": "French Polynesia",
    "South-Africa": "South Africa",
    "Tonga Island": "Tonga",
}


def cables(shared):
    rows = pd.read_csv(shared / "sensors/offshore_pressure_sensors.csv")
    rows = rows[rows.network.isin(JAPANESE)]
    names = rows.network + " " + rows.id.str.split(".").str[-1]
    rows = rows.assign(name=names, kind="cable", country="Japan")
    return rows[["id", "name", "kind", "lon", "lat", "country"]]


def gauges(shared):
    rows = pd.read_csv(shared / "sensors/ioc_stations_2024.csv")
    rows = rows[~rows.name.str.contains(r"^DART|(?i:\btest\b)")]
    rows = rows.assign(id=rows.code, kind="gauge", country=rows.country.replace(COUNTRIES))
    heard_that_day = rows.last_observation.str.fullmatch(r"\d\d:\d\d", na=False)
    silent = (rows.percent_received_month == 0) & ~heard_that_day
    rows["dormant"] = (silent | (rows.last_observation == "-down-")).map({True: "true", False: ""})
    return rows[["id", "name", "kind", "lon", "lat", "country", "transmit_min", "dormant"]]


if __name__ == "__main__":
    lists = {"japan-cables": (CABLE_CREDIT, cables), "ioc-gauges": (GAUGE_CREDIT, gauges)}
    for name, (credit, read) in lists.items():
        text = read(Path(sys.argv[1])).to_csv(index=False, lineterminator="\n", float_format="%.7g")
        (TABLES / f"{name}.csv").write_text(credit + text, "utf-8")
