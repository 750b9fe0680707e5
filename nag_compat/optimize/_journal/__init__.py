"""Journals: files of evaluations, from which a run resumes."""

from .format import JournalError
from .journal import Journal

__all__ = ["Journal", "JournalError"]
