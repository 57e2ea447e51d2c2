# Our transcripts are replayed exactly, but these keep the wording of the release that saved them.
collect_ignore = ["frozen"]
