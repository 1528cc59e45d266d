"""Following the running day: what to do, why, and how well a plan will stand up.

The names in `__all__` are public; see docs/python-api.md.
"""

from meetpass.dispatch.day import Day
from meetpass.dispatch.meetings import Meeting, find_meetings
from meetpass.dispatch.moving import Move, price_moves
from meetpass.dispatch.orders import Order, list_orders
from meetpass.dispatch.paths import Slot, find_path
from meetpass.dispatch.proposing import Choice, Proposal
from meetpass.dispatch.stability import Stability, study_stability
from meetpass.dispatch.why import Link, explain_delay

__all__ = [
    "Choice",
    "Day",
    "Link",
    "Meeting",
    "Move",
    "Order",
    "Proposal",
    "Slot",
    "Stability",
    "explain_delay",
    "find_meetings",
    "find_path",
    "list_orders",
    "price_moves",
    "study_stability",
]
