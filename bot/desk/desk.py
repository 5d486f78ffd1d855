"""The use cases of one municipality's duty desk, one transaction each.

Slack, the console, drills and replay all work this same desk. Each act gives back the log entries
that it wrote, its own first, or raises Refused or StoreFailure having changed nothing.
"""

from bot.desk.deciding import Deciding
from bot.desk.looking import Looking
from bot.desk.ordering import Ordering
from bot.desk.shift import Shift
from bot.desk.watching import Watching


class Desk(Watching, Deciding, Ordering, Shift, Looking):
    """Each base holds one kind of use case."""
