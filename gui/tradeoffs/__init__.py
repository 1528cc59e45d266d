"""Trade-offs: the front of delay against connections, and plans ranked over many indicators."""

from .page import TradeOffsPage

__all__ = ["TradeOffsPage"]
