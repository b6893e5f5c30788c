"""Reads recorded positions from files, as samples. Live sources are in `sources`. See docs/recordings.md."""

from axislife.recordings.blocks import Block
from axislife.recordings.choices import Choices
from axislife.recordings.recording import Recording
from axislife.recordings.text import TextRecording

__all__ = ["Block", "Choices", "Recording", "TextRecording"]
