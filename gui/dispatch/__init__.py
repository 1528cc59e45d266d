"""Dispatch mode: the running day, its orders, their reasons, pins, and how fragile a plan is."""

from .tab import DispatchTab

__all__ = ["DispatchTab"]
