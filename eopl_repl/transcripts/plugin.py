"""The pytest plugin, which collects transcripts as tests."""
