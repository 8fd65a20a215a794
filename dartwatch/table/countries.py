"""Countries and their territories. A table holds one name for a site, such as Guam or Chile."""

from collections.abc import Iterable

from dartwatch.reading.names import key

_TERRITORIES = {
    "Australia": ("Christmas Island", "Cocos Islands", "Norfolk Island"),
    "Denmark": ("Faroe Islands", "Greenland"),
    "France": (
        *("French Guiana", "French Polynesia", "Guadeloupe", "Martinique", "Mayotte"),
        *("New Caledonia", "Réunion", "Saint Barthélemy", "Saint Martin"),
        *("Saint Pierre and Miquelon", "Wallis and Futuna"),
    ),
    "Netherlands": ("Aruba", "Bonaire", "Curaçao", "Saba", "Sint Eustatius", "Sint Maarten"),
    "New Zealand": ("Tokelau",),
    "United Kingdom": (
        *("Anguilla", "Bermuda", "British Virgin Islands", "Cayman Islands", "Falkland Islands"),
        *("Gibraltar", "Montserrat", "Pitcairn Islands", "Saint Helena"),
        "Turks and Caicos Islands",
    ),
    "United States": (
        *("American Samoa", "Guam", "Midway Islands", "Northern Mariana Islands", "Puerto Rico"),
        *("US Virgin Islands", "Wake Island"),
    ),
}
_SOVEREIGNS = {key(name): country for country, names in _TERRITORIES.items() for name in names}
_OTHER_NAMES = {
    **dict.fromkeys(("us", "usa", "u-s", "u-s-a", "united-states-of-america"), "united-states"),
    **dict.fromkeys(("uk", "u-k"), "united-kingdom"),
    **dict.fromkeys(("usvi", "u-s-virgin-islands"), "us-virgin-islands"),
    "nz": "new-zealand",
}


def country_key(name: str) -> str:
    """Return the one spelling of a country's name: `USA` is `united-states`."""
    plain = key(name).removeprefix("the-")
    return _OTHER_NAMES.get(plain, plain)


def sovereign(name: str) -> str:
    """Return the country that a territory belongs to. Any other name is returned unchanged."""
    return _SOVEREIGNS.get(country_key(name), name)


def is_in(place: str, country: str) -> bool:
    """Return whether `place` is this country, or one of its territories."""
    return country_key(country) in (country_key(place), country_key(sovereign(place)))


def countries_of(places: Iterable[str]) -> dict[str, str]:
    """Return these names, and the countries of the territories among them, by `country_key`."""
    named = [place for place in places if place]
    return {country_key(name): name for name in (*map(sovereign, named), *named)}
