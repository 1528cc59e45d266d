"""Solving in the window, and comparing the alternatives."""

from .feature import SolutionsFeature

__all__ = ["SolutionsFeature"]
