"""The phrases that the terminal, the pages and the messages share. Templates call them `words`."""

from dartwatch.report.phrases.basic import *
from dartwatch.report.phrases.coast import *
from dartwatch.report.phrases.network import *
from dartwatch.report.phrases.repairs import *
from dartwatch.report.phrases.source import *
from dartwatch.report.phrases.watches import *
