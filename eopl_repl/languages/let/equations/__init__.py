"""From the text of an equation to a form that parses, runs and shows itself.

`reading` splits a rules file into statements. `patterns` reads a left side, and `analysis` makes a
right side into `templates`, with the `special` heads. `rulebook` gathers a language's statements
into `productions`, and `forms` are what its grammar builds.
"""
