"""Small real runs to report on, and ways to read a report."""

import base64
import html
import re
from fractions import Fraction
from xml.etree import ElementTree

from cmfo_ref import maximize


def peak(x, _):
    return -sum(abs(value - Fraction(1, 3)) for value in x)


def run(dimension=1, **options):
    options = {"lipschitz": [1] * dimension, "epsilon": "1/2"} | options
    return maximize(peak, [(0, 1)] * dimension, **options)


def words(page):
    """The text that a reader sees, outside the pictures."""
    return " ".join(html.unescape(re.sub(r"(?s)<head>.*</head>|<[^>]*>", "", page)).split())


def labels(svg):
    texts = ElementTree.fromstring(svg).iterfind(".//{*}text")
    return ["".join(text.itertext()) for text in texts]


def pictures(page):
    """The labels of each picture on a page, by its title."""
    found = re.findall(r'<img src="data:image/svg\+xml;base64,([^"]*)" alt="Chart: ([^"]*)"', page)
    return {html.unescape(title): labels(base64.b64decode(data)) for data, title in found}
