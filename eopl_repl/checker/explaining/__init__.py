"""Why a step is wrong, in the student's own names."""
