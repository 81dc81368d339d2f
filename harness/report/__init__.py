"""Draws summarised runs as one page. It computes no figure and no verdict of its own."""
