"""Text: sources and places in them, the PEG driver, and layout by structure."""
